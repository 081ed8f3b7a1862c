import type { Body } from '../model/data-maps.ts';
import type { JsonObject } from '../model/json.ts';
import type { PrimaryType } from '../model/service-types.ts';
import { fold } from '../model/text.ts';
import type { Normalisers } from '../record-types/record-type.ts';
import { recordType } from '../record-types/registry.ts';

/** Shorter numbers are extensions and service codes, which many people share. */
const MIN_PHONE_DIGITS = 7;
const TRACKING_PARAMETER = /^(?:utm_\w+|fbclid|gclid|dclid|msclkid|mc_[ce]id|igshid)$/i;

/** Letters and digits alone, without case or accents. */
export function compact(text: string): string {
  return /^[\w -]*$/.test(text)
    ? text.toLowerCase().replace(/[ _-]/g, '')
    : fold(text).replace(/[^\p{L}\p{N}]/gu, '');
}

const NORMALISERS: Normalisers = {
  compact,
  url: normalUrl,
  phoneEndings: (numbers) => realPhones(numbers).map((number) => number.slice(-MIN_PHONE_DIGITS)),
};

/** Records that share one of these may be the same thing. */
export function mergeKeysOf(type: PrimaryType, body: JsonObject): string[] {
  return recordType(type).mergeKeys?.(body, NORMALISERS) ?? [];
}

export function phonesOf({ phone = [] }: Body<'contact'>): string[] {
  return realPhones(phone.map(({ number }) => number));
}

function realPhones(printed: string[]): string[] {
  const numbers = printed.map(normalPhone);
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
