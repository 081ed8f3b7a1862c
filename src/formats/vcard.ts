import ICAL from 'ical.js';
import type { Body } from '../model/data-maps.ts';
import { problem } from '../model/notices.ts';
import { squeeze } from '../model/text.ts';

type Contact = Body<'contact'>;
type Value = string | Value[];
/** A jCard property: name, parameters, value type, then its values. */
type Property = [string, { type?: string | string[] }, string, ...Value[]];

/** Cuts a vCard file into its cards, so that one bad card does not lose the rest. */
export function splitVCards(text: string): string[] {
  return text
    .split(/^(?=\uFEFF?BEGIN:VCARD\s*$)/im)
    .map((card) => card.trim())
    .filter((card) => /^BEGIN:VCARD/i.test(card));
}

/** Reads one vCard 3.0 or 4.0 into Cozy's contact fields. */
export function readVCard(card: string): Contact {
  let properties: Property[];
  try {
    // Apple writes grouped properties, such as "item1.EMAIL".
    properties = ICAL.parse(card.replace(/^[\w-]+\.(?=[\w-]+[;:])/gm, ''))[1];
  } catch (error) {
    throw problem('unreadable', { what: `vCard (${(error as Error).message})` });
  }
  const all = (name: string): Property[] =>
    properties.filter((property) => property[0] === name && flat(property.slice(3) as Value[]));
  const first = (name: string): string | undefined => flat(all(name)[0]?.[3], ', ');
  const list = <Item>(name: string, read: (value: Value) => Item): Item[] | undefined => {
    const items = all(name).map(([, { type }, , value = '']) => ({
      ...read(value),
      type: kindOf(type),
    }));
    return items.length > 0 ? items : undefined;
  };

  const [familyName, givenName, additionalName, namePrefix, nameSuffix] = parts(all('n')[0]?.[3]);
  const spelled = flat([namePrefix, givenName, additionalName, familyName, nameSuffix]);
  const groups = all('categories').flatMap((property) => parts(property.slice(3) as Value[]));
  return {
    fullname: first('fn') ?? spelled,
    name: spelled ? { givenName, familyName, additionalName, namePrefix, nameSuffix } : undefined,
    nickname: first('nickname'),
    email: list('email', (value) => ({ address: flat(value) ?? '' })),
    phone: list('tel', (value) => ({ number: flat(value)?.replace(/^tel:/i, '') ?? '' })),
    address: list('adr', addressOf),
    url: list('url', (value) => ({ address: flat(value) })),
    company: first('org'),
    jobTitle: first('title'),
    birthday: first('bday')?.replace(/T.*/, ''),
    note: all('note')[0]?.[3]?.toString().trim(),
    tag: groups.length > 0 ? groups : undefined,
  };
}

function flat(value: Value | (Value | undefined)[] | undefined, glue = ' '): string | undefined {
  const text = Array.isArray(value)
    ? value.flatMap((part) => flat(part, glue) ?? []).join(glue)
    : squeeze(String(value ?? ''));
  return text || undefined;
}

function parts(value: Value | undefined): (string | undefined)[] {
  return (Array.isArray(value) ? value : [value]).map((part) => flat(part));
}

function kindOf(type: string | string[] = []): string | undefined {
  const kinds = [type].flat().map((kind) => kind.toLowerCase());
  return kinds.find((kind) => !['internet', 'pref', 'voice'].includes(kind));
}

function addressOf(value: Value): NonNullable<Contact['address']>[number] {
  const [pobox, extended, line, city, region, postcode, country] = parts(value);
  const street = flat([line, extended], ', ');
  const formattedAddress = flat([pobox, street, flat([postcode, city]), region, country], ', ');
  return { pobox, street, city, region, postcode, country, formattedAddress };
}
