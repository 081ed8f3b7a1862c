// What a view needs to show a bill beside its document, and to confirm it.

import { mostDetailedFirst, withChanges } from '../collections/compose.ts';
import { originOf } from '../collections/readings.ts';
import type { CollectionRecord } from '../collections/records.ts';
import { areNamesAlike } from '../collections/vendor-names.ts';
import type { PartReading } from '../extractor/model/extraction.ts';
import type { TextPage } from '../extractor/model/page-text.ts';
import type { BillFields, BillReading, ReviewedField } from '../extractor/model/reading.ts';
import { isLocked } from '../extractor/records/reading-records.ts';
import { checkAttachment } from '../formats/files/check-file.ts';
import type { DateOrder } from '../model/dates.ts';
import { fileReference } from '../model/ids.ts';
import type { JsonObject } from '../model/json.ts';
import { Problem } from '../model/notices.ts';
import { doubtsOf, knownFields, needsReview } from '../record-types/bill-review.ts';
import type { ArchiveClient } from './archive-client.ts';
import { referencedFile } from './related-records.ts';

export interface DocumentText {
  pages: TextPage[];
  /** Where each value stands in the pages. */
  places: BillReading['places'];
}

export interface BillReview extends DocumentText {
  /** The reference of the document. */
  file: string;
  mime: string;
  bytes: Blob;
}

/** A bill's document with its text, if it has one. Rejects for a locked one without its password. */
export async function reviewOf(
  archive: ArchiveClient,
  record: CollectionRecord,
  { password }: { password?: string } = {},
): Promise<BillReview | undefined> {
  const origins = mostDetailedFirst(record.members).flatMap((member) => originOf(member) ?? []);
  const origin =
    origins.find(({ file }) => fileReference(file) === record.body.invoice) ?? origins[0];
  const file = origin ? fileReference(origin.file) : record.body.invoice;
  const { record: held, bytes } = (await referencedFile(archive, file)) ?? {};
  const { name, mime } = held?.members[0]?.body ?? {};
  if (!bytes) return undefined;

  const dateOrder = origin?.dateOrder as DateOrder | undefined;
  const extraction = await archive.extract(new File([bytes], `${name}`), { password, dateOrder });
  // A saved mail's attachments are files of their own, with readings of their own.
  const isMailSource =
    origin?.message && extraction.readings.some(({ part }) => part.kind === 'body');
  const isOwn = ({ part }: PartReading): boolean => !isMailSource || part.kind === 'body';
  const found = extraction.readings.filter(isOwn)[origin?.position ?? 0];
  const locked = extraction.notices.find(({ notice }) => isLocked(notice));
  if (locked && !found) throw new Problem(locked.notice);
  // What is drawn may lie inside the file, as in a signed PDF or a forwarded mail.
  const inner = found?.inner && new Uint8Array(found.inner.bytes);
  return {
    file: `${file}`,
    mime: inner ? (await checkAttachment(inner, `${name}`, '')).mime : `${mime}`,
    bytes: inner ? new Blob([inner]) : bytes,
    pages: found?.pages.length ? found.pages : extraction.pages,
    places: found?.reading.type === 'bill' ? placesStillTrue(found.reading, record.body) : {},
  };
}

/** A mark on the page must not vouch for a value that has been edited since. */
function placesStillTrue({ fields, places }: BillReading, body: JsonObject): BillReading['places'] {
  const disputed = doubtsOf(body).map(({ field }) => field);
  const isTrue = (name: ReviewedField): boolean =>
    disputed.includes(name) ||
    fields[name] === body[name] ||
    (name === 'vendor' && areNamesAlike(`${fields.vendor}`, `${body.vendor}`)) ||
    fields[name] === -Number(body[name]);
  return Object.fromEntries(
    Object.entries(places).filter(([name]) => isTrue(name as ReviewedField)),
  );
}

/**
 * Says that a bill is right, with some corrections, in which null takes a field away. With its
 * document's text, the vendor's layout is learned for the next one.
 */
export async function confirmBill(
  archive: ArchiveClient,
  record: CollectionRecord,
  fields: JsonObject,
  text?: Partial<DocumentText>,
): Promise<{ learned: boolean }> {
  const known = Object.entries(knownFields(withChanges(record.body, fields)));
  const confirmed: BillFields = Object.fromEntries(known.filter(([, value]) => value !== null));
  let layout: JsonObject | undefined;
  if (text?.pages?.length && confirmed.vendor) {
    // It brings every language's words, which a list of bills has no need of.
    const { learnLayout } = await import('../extractor/layout/read-layout.ts');
    layout = learnLayout(text.pages, confirmed, text.places) as unknown as JsonObject;
  }
  await archive.edit([record.id], { do: 'confirm', fields, layout });
  return { learned: layout !== undefined };
}

/** Saves changes to a record. Where they answer a bill's last doubt, they teach as a review does. */
export async function editAndLearn(
  archive: ArchiveClient,
  record: CollectionRecord,
  fields: JsonObject,
): Promise<void> {
  await archive.edit([record.id], { do: 'edit', fields });
  if (record.type !== 'bill' || !needsReview(record.body)) return;
  const edited = await archive.get(record.id);
  if (!edited || edited.deleted || needsReview(edited.body)) return;
  // The edit stands even if its document is locked or damaged.
  const text = await reviewOf(archive, edited).catch(() => undefined);
  if (text?.pages.length) await confirmBill(archive, edited, {}, text);
}
