import type { Body } from '../../model/data-maps.ts';
import { isPlainObject } from '../../model/json.ts';
import { splitByUtf8Length } from '../encoding/byte-strings.ts';
import { PLACES } from './contact-fields.ts';

type Fields = Record<string, unknown>;

/** Begins the UID of a contact that came without one. */
export const EXPORT_UID_PREFIX = 'urn:garner:';

/** A line holds 75 bytes, and a continued one begins with a space. */
const FOLD_BYTES = 74;

/** A contact's lists: the field, its property, and the value of one item. */
const LISTS: [string, string, (item: Fields) => string][] = [
  ['email', 'EMAIL', ({ address }) => escaped(address)],
  ['phone', 'TEL', ({ number }) => escaped(number)],
  ['address', 'ADR', addressValue],
  // A URL is not text, so programs leave a backslash before its commas in place.
  ['url', 'URL', ({ address }) => escaped(address, /\\/g)],
  ['impp', 'IMPP', ({ address }) => escaped(address, /\\/g)],
  ['related', 'X-ABRELATEDNAMES', ({ name }) => escaped(name)],
  ['event', 'X-ABDATE', ({ date }) => escaped(date)],
];

const TEXTS = Object.entries({
  nickname: 'NICKNAME',
  company: 'ORG',
  jobTitle: 'TITLE',
  role: 'ROLE',
  birthday: 'BDAY',
  note: 'NOTE',
});

/** Contacts as vCard 3.0. Each string is one property, folded and ended with CRLF. */
export async function* vCardLines(
  contacts: AsyncIterable<{ id: string; body: Body<'contact'> }>,
): AsyncGenerator<string> {
  for await (const { id, body } of contacts) {
    for (const line of propertiesOf(id, body))
      yield `${splitByUtf8Length(line, FOLD_BYTES).join('\r\n ')}\r\n`;
  }
}

function* propertiesOf(id: string, contact: Body<'contact'>): Generator<string> {
  const { familyName, givenName, additionalName, namePrefix, nameSuffix } = contact.name ?? {};
  const spelled = [namePrefix, givenName, additionalName, familyName, nameSuffix].filter(Boolean);
  yield 'BEGIN:VCARD';
  yield 'VERSION:3.0';
  yield `UID:${escaped(contact.uid) || escaped(EXPORT_UID_PREFIX + id)}`;
  yield `FN:${escaped(contact.fullname || spelled.join(' '))}`;
  yield `N:${structured([familyName, givenName, additionalName, namePrefix, nameSuffix], ';')}`;

  let groups = 0;
  for (const [field, name, write] of LISTS) {
    for (const item of [contact[field]].flat().filter(isPlainObject)) {
      const { types, label } = describe(item);
      const group = label ? `item${++groups}.` : '';
      yield `${group}${name}${types.map((type) => `;TYPE=${type}`).join('')}:${write(item)}`;
      if (label) yield `${group}X-ABLabel:${label}`;
    }
  }
  for (const [field, name] of TEXTS) {
    const value = escaped(contact[field]);
    if (value) yield `${name}:${value}`;
  }
  if (Array.isArray(contact.tag) && contact.tag.length > 0) {
    yield `CATEGORIES:${structured(contact.tag, ',')}`;
  }
  yield 'END:VCARD';
}

function describe({ type, label, primary }: Fields): { types: string[]; label: string } {
  // A parameter has no escapes, so what could end it has to go.
  const kind = typeof type === 'string' ? type.replace(/[\p{Cc}\s",;:=]+/gu, ' ').trim() : '';
  const isPlace = kind && !PLACES.includes(kind) && PLACES.includes(`${label}`);
  const types = [isPlace && `${label}`, kind, primary === true && 'pref'].flatMap(
    (word) => word || [],
  );
  return {
    types: types.map((word) => (/^[a-z-]+$/i.test(word) ? word.toUpperCase() : `"${word}"`)),
    label: isPlace ? '' : escaped(label),
  };
}

function addressValue(address: Fields): string {
  const { pobox, number, street, city, region, postcode, country, formattedAddress } = address;
  const line = [number, street].filter(Boolean).join(' ');
  const parts = [pobox, '', line, city, region, postcode, country];
  return structured(parts.some(Boolean) ? parts : parts.with(2, formattedAddress), ';');
}

function structured(parts: unknown[], separator: string): string {
  return parts.map((part) => escaped(part)).join(separator);
}

export function escaped(value: unknown, special = /[\\;,]/g): string {
  if (typeof value !== 'string' && typeof value !== 'number') return '';
  return `${value}`
    .replace(special, '\\$&')
    .replace(/\r\n|[\r\n\x85\u2028\u2029]/g, '\\n')
    .replace(/(?!\t)\p{Cc}/gu, '');
}
