import type { Body } from '../model/data-maps.ts';
import type { JsonObject } from '../model/json.ts';
import type { PrimaryType } from '../model/service-types.ts';
import { fold } from '../model/text.ts';

/** Shorter numbers are extensions and service codes, which many people share. */
const MIN_PHONE_DIGITS = 7;
const TRACKING_PARAMETER = /^(?:utm_\w+|fbclid|gclid|dclid|msclkid|mc_[ce]id|igshid)$/i;

/** Letters and digits alone, without case or accents. */
export function compact(text: string): string {
  return /^[\w -]*$/.test(text)
    ? text.toLowerCase().replace(/[ _-]/g, '')
    : fold(text).replace(/[^\p{L}\p{N}]/gu, '');
}

/** Records that share one of these may be the same thing. Names are never among them. */
export function matchKeys(type: PrimaryType, body: JsonObject): string[] {
  switch (type) {
    case 'bill': {
      const { vendor, vendorRef = '', isRefund } = body as Body<'bill'>;
      const reference = compact(vendorRef);
      return reference ? [`${isRefund ? 'refund' : 'bill'} ${compact(vendor)} ${reference}`] : [];
    }
    case 'transaction': {
      // Without an account, the same fee on the same day may well be another bank's.
      const { account, date, amount, label } = body as Body<'transaction'>;
      if (!account) return [];
      return [`transaction ${compact(account)} ${date} ${amount} ${compact(label).slice(0, 80)}`];
    }
    case 'message': {
      // Some mailers give every message one id, so the date or the subject has to agree too.
      const { messageId, date, subject } = body as Body<'message'>;
      if (!messageId) return [];
      const bySubject = `message ${messageId} ${subject.slice(0, 80)}`;
      return date ? [`message ${messageId} ${Date.parse(date)}`, bySubject] : [bySubject];
    }
    case 'link':
      return [`link ${normalUrl((body as Body<'link'>).url)}`];
    case 'contact':
      return [
        ...emailsOf(body).map((address) => `email ${address}`),
        ...phonesOf(body).map((number) => `phone ${number.slice(-MIN_PHONE_DIGITS)}`),
      ];
    default:
      return [];
  }
}

function emailsOf({ email = [] }: Body<'contact'>): string[] {
  return email
    .map(({ address }) => address.trim().toLowerCase())
    .filter((text) => /.@./.test(text));
}

export function phonesOf({ phone = [] }: Body<'contact'>): string[] {
  const numbers = phone.map(({ number }) => normalPhone(number));
  // A row of one digit is a placeholder.
  return numbers.filter((text) => /\d{7}/.test(text) && !/^\+?(\d)\1*$/.test(text));
}

/** `+33612345678` with its country, or `612345678` without the trunk zero. */
export function normalPhone(printed: string): string {
  const number = printed.replace('(0)', '').replace(/(?!^)\+|[^\d+]/g, '');
  return number.replace(/^00/, '+').replace(/^0/, '');
}

/** Equal, or one is the other with a country code in front. */
export function samePhone(a: string, b: string): boolean {
  const [short, long] = a.length <= b.length ? [a, b] : [b, a];
  const country = long.slice(0, long.length - short.length);
  return (
    long.endsWith(short) && (country === '' || (short.length > 7 && /^\+\d{1,3}$/.test(country)))
  );
}

/** Without what does not change the page: scheme, `www.`, tracking, a closing slash, an anchor. */
function normalUrl(address: string): string {
  if (!/^https?:/i.test(address) || !URL.canParse(address)) return address;
  const { host, pathname, searchParams, hash } = new URL(address);
  const query = new URLSearchParams(
    [...searchParams].filter(([name]) => !TRACKING_PARAMETER.test(name)),
  );
  query.sort();
  const path = pathname.replace(/\/$/, '').replace(/%[\da-f]{2}/gi, (code) => code.toUpperCase());
  // In an application, the part after "#" is the page.
  const route = /[/!=]/.test(hash) ? hash : '';
  return `${host.replace(/^www\./, '')}${path}${query.size > 0 ? `?${query}` : ''}${route}`;
}
