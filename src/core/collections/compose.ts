import { ascending } from '../model/arrays.ts';
import { canonicalJson, isPlainObject, type Json, type JsonObject } from '../model/json.ts';
import {
  type Draft,
  draftFromReadings,
  draftFromRow,
  surestFirst,
  withDoubts,
} from './compose-bill.ts';
import { compact, normalPhone, samePhone } from './merge-keys.ts';
import { isManual, isReading } from './readings.ts';
import { type Edits, editsOf, isPresent, type Member } from './records.ts';
import { renamedParts } from './renamed-contact.ts';

type IsSameItem = (a: Json, b: Json) => boolean;

function sameField(name: string, same: (a: string, b: string) => boolean): IsSameItem {
  const text = (item: Json): string =>
    isPlainObject(item) && typeof item[name] === 'string' ? item[name] : canonicalJson(item);
  return (a, b) => same(text(a), text(b));
}

/** Lists that gather from every member, and how each tells a repeat. */
const MERGED_LISTS = new Map<string, IsSameItem>([
  ['tag', (a, b) => a === b],
  ['email', sameField('address', (a, b) => a.trim().toLowerCase() === b.trim().toLowerCase())],
  [
    'phone',
    sameField(
      'number',
      (a, b) => a === b || (/\d/.test(a) && samePhone(normalPhone(a), normalPhone(b))),
    ),
  ],
  ['address', sameField('formattedAddress', (a, b) => compact(a) === compact(b))],
  ['url', sameField('address', (a, b) => a === b)],
]);

/** What the person entered is believed first, then the source that says the most, then readings. */
export function mostDetailedFirst(members: Member[]): Member[] {
  const size = ({ body }: Member): number => Object.keys(body).length;
  const present = members.filter(isPresent);
  const rows = present
    .filter((member) => !isReading(member))
    .sort((a, b) => Number(isManual(b)) - Number(isManual(a)) || size(b) - size(a));
  return [...rows, ...surestFirst(present.filter(isReading))];
}

/** Takes out of gathered lists the items that are among `theirs` and not among `ours`. */
export function withoutItemsOf(
  fields: JsonObject,
  theirs: JsonObject[],
  ours: JsonObject[],
): JsonObject {
  const kept = Object.entries(fields).map(([name, value]) => {
    const same = MERGED_LISTS.get(name);
    if (!same || !Array.isArray(value)) return [name, value];
    const isIn = (bodies: JsonObject[], item: Json): boolean =>
      bodies.some((body) => [body[name] ?? []].flat().some((other) => same(other, item)));
    return [name, value.filter((item) => isIn(ours, item) || !isIn(theirs, item))];
  });
  return Object.fromEntries(kept);
}

/** One body from what each source said and what was read, with the person's edits on top. */
export function composeBody(
  members: Member[],
  { duplicateOf }: { duplicateOf?: string } = {},
): JsonObject {
  const [only] = members;
  if (only && members.length === 1 && !only.edits && !isReading(only)) return only.body;

  const ranked = mostDetailedFirst(members);
  const edits = members.map(editsOf).sort((a, b) => ascending(a.at ?? '', b.at ?? ''));
  const isConfirmed = edits.some(({ confirmed }) => confirmed);
  const isBill = only?.type.startsWith('bill/');
  if (!isBill || !(isConfirmed || ranked.some(isReading))) {
    const rows = ranked.filter((member) => !isReading(member));
    const fields = gathered((rows.length > 0 ? rows : ranked).map(({ body }) => body));
    return withEdits(rows.length > 0 ? fields : { ...fields, readFrom: undefined }, edits);
  }

  const edited: JsonObject = Object.assign({}, ...edits.map(({ fields }) => fields));
  const { fields, doubts } = draftOf(ranked, edited);
  if (duplicateOf) doubts.unshift({ field: 'kind', reason: 'duplicate', other: duplicateOf });
  const isSettled = isConfirmed || ranked.some(isManual);
  return withDoubts(withEdits(fields, edits), isSettled ? [] : doubts, edited);
}

function draftOf(ranked: Member[], edited: JsonObject): Draft {
  const bodiesOf = (some: Member[]): JsonObject[] => some.map(({ body }) => body);
  const rows = ranked.filter((member) => !isReading(member));
  if (rows.length === 0) return draftFromReadings(bodiesOf(ranked), edited);
  const readings = ranked.filter((member) => isReading(member) && !editsOf(member).dismissed);
  return draftFromRow(gathered(bodiesOf(rows)), bodiesOf(readings), edited);
}

/** Each field from the first body that has it. */
function gathered(bodies: JsonObject[]): JsonObject {
  const fields = new Map<string, Json | undefined>();
  for (const [name, value] of bodies.flatMap((body) => Object.entries(body))) {
    fields.set(name, combine(name, fields.get(name), value));
  }
  if (fields.get('invoice')) fields.delete('invoicePending');
  // Another source may have the document that was issued for the new amount.
  const outdated = bodies.find(({ invoiceOutdated }) => invoiceOutdated);
  const reissued = outdated && bodies.find((body) => isReissueOf(outdated, body));
  if (reissued) fields.set('invoice', reissued.invoice).delete('invoiceOutdated');
  if (fields.get('file')) fields.delete('filePending');
  return Object.fromEntries(fields);
}

/** `edits` are in order of time. */
function withEdits(body: JsonObject, edits: Edits[]): JsonObject {
  const fields = new Map(Object.entries(body));
  for (const { fields: changed = {}, tagsAdded = [], tagsRemoved = [] } of edits) {
    for (const [name, value] of Object.entries(changed)) fields.set(name, edited(name, value));
    if (typeof changed.fullname === 'string' && changed.name === undefined)
      fields.set('name', renamedParts(fields.get('name'), changed.fullname));
    if (tagsAdded.length + tagsRemoved.length === 0) continue;
    const tags = [...new Set([...[fields.get('tag') ?? []].flat(), ...tagsAdded])];
    fields.set(
      'tag',
      tags.filter((tag) => !tagsRemoved.includes(`${tag}`)),
    );
  }
  return Object.fromEntries([...fields].filter(([, value]) => value !== undefined));
}

function isReissueOf(outdated: JsonObject, body: JsonObject): boolean {
  const { invoice, invoiceOutdated, amount, date } = body;
  return (
    Boolean(invoice) && !invoiceOutdated && amount === outdated.amount && date === outdated.date
  );
}

/** A body with some fields changed, as an edit changes them. */
export function withChanges(body: JsonObject, changes: JsonObject): JsonObject {
  const changed = Object.entries(changes).map(([name, value]) => [name, edited(name, value)]);
  const fields = Object.entries({ ...body, ...Object.fromEntries(changed) });
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined)) as JsonObject;
}

/** In an edit, null takes a field away, but for those that every record of its type must have. */
function edited(name: string, value: Json | undefined): Json | undefined {
  return value === null && name !== 'amount' && name !== 'date' ? undefined : value;
}

function combine(name: string, held: Json | undefined, value: Json | undefined): Json | undefined {
  const same = MERGED_LISTS.get(name);
  if (same && Array.isArray(held) && Array.isArray(value)) {
    return [...held, ...value.filter((item) => !held.some((other) => same(other, item)))];
  }
  const isBlank = held === null || held === '' || (Array.isArray(held) && held.length === 0);
  return held === undefined || (isBlank && value !== null) ? value : held;
}

/**
 * A group is deleted if any member is, so that a copy which turns up later does not bring it back.
 * One that only documents tell of also goes when it is no bill, and with the last of them.
 */
export function isDeleted(members: Member[]): boolean {
  const present = members.filter(isPresent);
  if (present.length === 0 || members.some((member) => editsOf(member).deleted)) return true;
  if (!present.every(isReading)) return false;
  const edits = present.map(editsOf);
  return edits.some((it) => it.dismissed) || edits.every((it) => it.documentDeleted);
}
