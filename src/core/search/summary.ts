import { composeBody } from '../collections/compose.ts';
import { fileIdsOf } from '../collections/file-references.ts';
import { isVoid } from '../collections/payment-links.ts';
import { originOf } from '../collections/readings.ts';
import { type CollectionRecord, counterpartId, isPresent } from '../collections/records.ts';
import { type ListName, listOf, listSortKey } from '../collections/stored-record.ts';
import type { JsonObject } from '../model/json.ts';
import type { PrimaryType } from '../model/service-types.ts';
import { knownFields, needsReview } from '../record-types/bill-review.ts';
import { recordType } from '../record-types/registry.ts';

/** As much of a record as filtering, sorting and adding up need. */
export interface Summary {
  id: string;
  list: ListName;
  type: PrimaryType;
  /** Its place in its own list. */
  order: string;
  /** A calendar day or an instant, or empty. */
  date: string;
  title: string;
  vendor: string;
  reference: string;
  /** A refund's is negative. */
  amount: number | null;
  currency: string | null;
  /** A cancelled order is listed, but was never spent. */
  isVoid: boolean;
  /** Such a bill is counted apart. */
  needsReview?: true;
  sources: string[];
  accounts: string[];
  /** The ids of its files' records. */
  files: string[];
  /** For a PDF or a picture, its SHA-256. */
  document?: string;
}

/** What a record says, even in the trash, where its own body is empty. */
export function bodyOf(record: Pick<CollectionRecord, 'body' | 'deleted' | 'members'>): JsonObject {
  return record.deleted ? composeBody(record.members) : record.body;
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value.slice(0, 100) : '';
}

const HOLDS_TEXT = /^(?:application\/pdf|image\/(?:jpeg|png|webp|gif|bmp|tiff))$/;

/** Undefined for a record that no list shows. */
export function summarise(record: CollectionRecord): Summary | undefined {
  const list = listOf(record);
  if (!list) return undefined;
  const { id, type, timestamp } = record;
  const body = bodyOf(record);
  const members = record.members.filter(isPresent);
  const origins = members.flatMap((member) => originOf(member) ?? []);
  const { title, vendor, reference } = recordType(type).summary(body);
  const amount = typeof body.amount === 'number' ? body.amount : null;
  return {
    id,
    list,
    type,
    order: list === 'trash' ? timestamp : listSortKey(type, body),
    date: textOf(knownFields(body).date),
    title: textOf(title),
    vendor: textOf(vendor),
    reference: textOf(reference),
    amount: amount !== null && body.isRefund ? -Math.abs(amount) : amount,
    currency: textOf(body.currency) || null,
    isVoid: isVoid(body),
    ...(type === 'bill' && needsReview(body) && { needsReview: true }),
    sources: [
      ...members.map((member) => member.type.slice(type.length + 1)),
      ...origins.map(({ connector }) => connector),
    ],
    accounts: [...members, ...origins].map(({ source }) => source),
    files: members.flatMap((member) => fileIdsOf(member.body)).map(counterpartId),
    document: type === 'file' && HOLDS_TEXT.test(`${body.mime}`) ? `${body.sha256}` : undefined,
  };
}
