import { type Body, MAX_TEXT } from '../../model/data-maps.ts';
import { type DateOrder, parseDate } from '../../model/dates.ts';
import { clip } from '../../model/text.ts';
import { fieldLine, printable } from '../reader/parsed-records.ts';
import type { Card } from './cards.ts';
import { decodedValue, type Property, splitValue, unescaped } from './properties.ts';

type Contact = Body<'contact'>;
type Texts = (string | undefined)[];

export const PLACES = ['home', 'work'];
/** Types that say nothing a person would miss. */
const PLAIN_TYPES = ['internet', 'pref', 'voice', 'postal', 'parcel', 'dom', 'intl'];

/** Properties that programs made up for what later had a standard one, and the type each means. */
const MESSENGER =
  /^impp$|^x-(?:ms-imaddress|(aim|icq|msn|yahoo|jabber|gtalk|skype|qq)(?:-username)?)$/;
const RELATION =
  /^(?:related|x-abrelatednames|(agent)|x-(?:ms-|evolution-)?(spouse|manager|assistant))$/;
const EVENT = /^(?:x-abdate|(?:x-(?:ms-|evolution-)?)?(anniversary))$/;

/** A card under Cozy's field names. Pictures, sounds and keys are left out. */
export function contactOf({ properties }: Card, dateOrder?: DateOrder): Contact {
  const version = properties.find(({ name }) => name === 'version')?.raw.trim();
  const plain = (value: string): string => unescaped(value, version);
  const text = (property: Property): string => plain(decodedValue(property));
  const pieces = (property: Property | undefined, separator: ';' | ','): string[] =>
    property ? splitValue(decodedValue(property), separator) : [];
  const all = (wanted: string): Property[] =>
    properties.filter(({ name, raw }) => name === wanted && /[^\s;]/.test(raw));
  const first = (name: string): string | undefined => fieldLine(all(name).map(text)[0]);
  const day = (property: Property): string | undefined =>
    dayOf(text(property), property.parameters.get('x-apple-omit-year'), dateOrder);

  const labels = new Map(all('x-ablabel').map((label) => [label.group, fieldLine(text(label))]));
  labels.delete(undefined);
  function list<Item extends object>(
    names: RegExp,
    read: (property: Property) => Item,
  ): Item[] | undefined {
    const items = properties.flatMap((property) => {
      const match = names.exec(property.name);
      const item = match && read(property);
      if (!item || !Object.values(item).some(Boolean)) return [];
      return {
        ...item,
        ...kindOf(property, labels.get(property.group), match.slice(1).find(Boolean)),
      };
    });
    return items.length > 0 ? items : undefined;
  }
  const valueIn = (property: Property, scheme: RegExp): string =>
    fieldLine(text(property).trim().replace(scheme, '')) ?? '';

  const [familyName, givenName, additionalName, namePrefix, nameSuffix] = pieces(
    all('n')[0],
    ';',
  ).map((part) => joined(splitValue(part, ',').map(plain), ' '));
  const spelled = joined([namePrefix, givenName, additionalName, familyName, nameSuffix], ' ');
  const groups = all('categories').flatMap((property) =>
    pieces(property, ',').flatMap((group) => fieldLine(plain(group)) ?? []),
  );
  const printedAddress = (label: string | undefined): Address => addressOf(['', '', label ?? '']);
  return {
    fullname: first('fn') ?? spelled,
    name: spelled ? { givenName, familyName, additionalName, namePrefix, nameSuffix } : undefined,
    nickname: joined(
      all('nickname').flatMap((name) => pieces(name, ',').map(plain)),
      ', ',
    ),
    email: list(/^email$/, (email) => ({ address: valueIn(email, /^mailto:/i) })),
    phone: list(/^tel$/, (phone) => ({ number: valueIn(phone, /^tel:/i) })),
    address:
      list(/^adr$/, (address) => {
        const parts = pieces(address, ';').map(plain);
        if (parts.some((part) => part.trim())) return addressOf(parts);
        return printedAddress(plain(address.parameters.get('label') ?? '').replaceAll('^n', '\n'));
      }) ?? list(/^label$/, (label) => printedAddress(text(label))),
    url: list(/^url$/, (url) => ({ address: fieldLine(text(url)) })),
    impp: list(MESSENGER, (account) => ({ address: fieldLine(text(account)) })),
    related: list(RELATION, (person) => ({ name: personIn(text(person), person.name) })),
    event: list(EVENT, (event) => ({ date: day(event) })),
    company: joined(pieces(all('org')[0], ';').map(plain), ', '),
    jobTitle: first('title'),
    role: first('role'),
    birthday: all('bday').map(day)[0],
    note: clip(printable(all('note').map(text).join('\n')).trim(), MAX_TEXT) || undefined,
    tag: groups.length > 0 ? [...new Set(groups)] : undefined,
  };
}

/** Apple stores a day without a year in 1604, and other programs pass that on without its mark. */
export function withoutAppleYear(contact: Contact): Contact {
  const day = (date: unknown): string | undefined =>
    typeof date === 'string' ? date.replace(/^1604(?=-\d\d-\d\d$)/, '-') : undefined;
  const events = contact.event as { date?: string }[] | undefined;
  return {
    ...contact,
    birthday: day(contact.birthday),
    event: events?.map((event) => ({ ...event, date: day(event.date) })),
  };
}

function joined(parts: Texts, glue: string): string | undefined {
  return fieldLine(parts.flatMap((part) => fieldLine(part) ?? []).join(glue));
}

/** As in Cozy, a fax at work has the type `fax` and the label `work`. */
function kindOf(
  { types, parameters }: Property,
  appleLabel: string | undefined,
  impliedType: string | undefined,
): { type?: string; label?: string; primary?: true } {
  const kinds = impliedType ? [impliedType, ...types] : types;
  const place = kinds.find((kind) => PLACES.includes(kind));
  const other = kinds.find((kind) => !PLACES.includes(kind) && !PLAIN_TYPES.includes(kind));
  // Apple wraps the labels that it translates: `_$!<HomePage>!$_`.
  const given = appleLabel?.replace(/^_\$!<(.*)>!\$_$/, '$1') ?? parameters.get('x-custom');
  return {
    type: fieldLine(other ?? place),
    label: fieldLine(given) ?? (other && place),
    primary: types.includes('pref') || parameters.get('pref') === '1' || undefined,
  };
}

const LAST_COMMAS = /(?<![\s,])[\s,]+$/;

type Address = NonNullable<Contact['address']>[number];

function addressOf(parts: string[]): Address {
  const [pobox, extended, line, city, region, postcode, country] = parts.map((part) =>
    joined(
      part.split('\n').map((row) => row.replace(LAST_COMMAS, '')),
      ', ',
    ),
  );
  const street = joined([line, extended], ', ');
  const town = joined([postcode, city], ' ');
  const formattedAddress = joined([pobox, street, town, region, country], ', ');
  return { pobox, street, city, region, postcode, country, formattedAddress };
}

/** In vCard 3.0 an agent is a whole card, escaped into one value. */
function personIn(text: string, property: string): string | undefined {
  if (property !== 'agent') return fieldLine(text);
  const name = /^begin:vcard/i.test(text) ? /^fn(?:;[^:\n]*)?:(.*)/im.exec(text)?.[1] : text;
  return joined(name?.split(';').reverse() ?? [], ' ');
}

/** `YYYY-MM-DD`, `--MM-DD` without a year, or the text itself where it is not one certain day. */
function dayOf(text: string, omittedYear?: string, order?: DateOrder): string | undefined {
  const printed = fieldLine(text);
  if (!printed) return undefined;
  const [, year, month, day] = /^(\d{4}|-)-?(\d\d)-?(\d\d)(?:[t ].*|z)?$/i.exec(printed) ?? [];
  if (year) return `${year === omittedYear ? '-' : year}-${month}-${day}`;
  // Two digits do not tell in which century someone was born.
  if (!/\d{4}/.test(printed)) return printed;
  try {
    return parseDate(printed, { order });
  } catch {
    return printed;
  }
}
