import type { JsonObject } from '../model/json.ts';
import type { PrimaryType, ServiceType } from '../model/service-types.ts';
import { fold } from '../model/text.ts';
import { needsReview } from '../record-types/bill-review.ts';
import { contactName } from '../record-types/contact.ts';
import { recordType, typesWhere } from '../record-types/registry.ts';
import { fileIdsOf } from './file-references.ts';
import { memberMergeKeys } from './match-duplicates.ts';
import { originOf } from './readings.ts';
import { type CollectionRecord, counterpartId, editsOf, isInTrash, isPresent } from './records.ts';

/** A collection record as it is stored. Derived from the log, and rebuilt from it on demand. */
export interface StoredRecord extends CollectionRecord {
  /**
   * The primary key: its list, what orders it there, and its id. So a list lies in one piece on
   * disk, and a range of dates is read without a look-up for each record.
   */
  place: string;
  /** Its id, and everything else that it is looked up by. */
  keys: string[];
  /** The body as JSON, where that has been made already. */
  bodyText?: string;
}

export type ListName = PrimaryType | 'trash';

/** Counts, kept with each commit so that no page has to count. */
export interface Tallies {
  lists: Partial<Record<ListName, number>>;
  /** Each source's records, by service type. */
  sources: Record<string, Partial<Record<ServiceType, number>>>;
  erased: number;
  /** The bills that need review, if there are any. */
  toReview?: number;
}

export const DATED_TYPES: ReadonlySet<ListName> = new Set([
  ...typesWhere(({ date }) => date),
  'trash',
]);

export const memberKey = (id: string): string => `member ${id}`;
export const erasedKey = (digest: string): string => `erased ${digest}`;
export const paysKey = (billReference: string): string => `pays ${billReference}`;

export const readFromKey = (fileId: string): string => `read from ${fileId}`;
export const mailOfKey = (fileId: string): string => `mail of ${fileId}`;
export const LAYOUT_KEY = 'teaches a layout';
export const REVIEW_KEY = 'to review';

export const documentsKey = (record: string): string => `documents of ${record}`;

/** For what a Cozy client wrote of a record, or of one of a file's versions, whose id starts with the file's. */
export function documentKeyOf({
  type,
  body,
}: {
  type: ServiceType;
  body: JsonObject;
}): string | undefined {
  if (!type.startsWith('document')) return undefined;
  const isVersion = body.doctype === 'io.cozy.files.versions';
  const record = isVersion ? counterpartId(`${body.id}`.slice(0, 32)) : body.record;
  return record ? documentsKey(`${record}`) : undefined;
}

export function listOf(record: CollectionRecord): ListName | undefined {
  if (record.type === 'document') return undefined;
  if (!record.deleted) return record.type;
  return isInTrash(record) ? 'trash' : undefined;
}

/** Dated records sort by date, and the others by name. */
export function listSortKey(type: PrimaryType, body: JsonObject): string {
  if (DATED_TYPES.has(type)) return typeof body.date === 'string' ? body.date : '';
  const email = Array.isArray(body.email) ? (body.email[0] as JsonObject | undefined) : undefined;
  const names = [contactName(body), body.name, body.identifier, body.company, email?.address];
  const name = names.find((text) => typeof text === 'string');
  return fold(name ?? recordType(type).summary(body).title ?? '').slice(0, 64);
}

export function toStoredRecord(record: CollectionRecord): StoredRecord {
  const { members, body, type, timestamp } = record;
  const keys = [record.id];
  for (const [index, member] of members.entries()) {
    keys.push(...memberMergeKeys(member), ...(editsOf(member).erased?.map(erasedKey) ?? []));
    const origin = originOf(member);
    if (origin) keys.push(readFromKey(origin.file));
    if (type === 'message') keys.push(...fileIdsOf(member.body).map(mailOfKey));
    if (editsOf(member).layout) keys.push(LAYOUT_KEY);
    // The first member is found through the record's own id.
    if (index > 0) keys.push(memberKey(member.id));
  }
  if (type === 'transaction' && Array.isArray(body.bills)) {
    keys.push(...body.bills.map((bill) => paysKey(`${bill}`)));
  }
  const documentKey = documentKeyOf(record);
  if (documentKey) keys.push(documentKey);
  const list = listOf(record);
  if (list === 'bill' && needsReview(body)) keys.push(REVIEW_KEY);
  const order = list === 'trash' ? timestamp : list && listSortKey(type, body);
  // A tab sorts below any printed character, so "ann" comes before "ann lee".
  return Object.assign(record, { keys, place: `${list ?? '-'} ${order ?? ''}\t${record.id}` });
}

export function emptyTallies(): Tallies {
  return { lists: {}, sources: {}, erased: 0 };
}

/** Counts a record in, or with -1 out. */
export function addToTallies(tallies: Tallies, record: CollectionRecord, step: 1 | -1): void {
  const bump = <Name extends string>(counts: Partial<Record<Name, number>>, name: Name): void => {
    counts[name] = (counts[name] ?? 0) + step;
    if (counts[name] === 0) delete counts[name];
  };
  const list = listOf(record);
  if (list) bump(tallies.lists, list);
  if (list === 'bill' && needsReview(record.body)) {
    tallies.toReview = (tallies.toReview ?? 0) + step;
    if (tallies.toReview <= 0) delete tallies.toReview;
  }
  for (const member of record.members) {
    if (editsOf(member).erased) tallies.erased += step;
    if (!isPresent(member)) continue;
    const counts = tallies.sources[member.source] ?? {};
    bump(counts, member.type);
    tallies.sources[member.source] = counts;
    if (step < 0 && Object.keys(counts).length === 0) delete tallies.sources[member.source];
  }
}
