import { originOf } from '../../collections/readings.ts';
import type { RecordReader } from '../../collections/record-reader.ts';
import { type CollectionRecord, editsOf, isPresent } from '../../collections/records.ts';
import { LAYOUT_KEY, REVIEW_KEY } from '../../collections/stored-record.ts';
import { areNamesAlike } from '../../collections/vendor-names.ts';
import { ascending, groupBy } from '../../model/arrays.ts';
import type { JsonObject } from '../../model/json.ts';
import { doubtsOf } from '../../record-types/bill-review.ts';
import type { VendorLayout } from '../model/layout.ts';

/** A vendor may have an invoice, a credit note and a mail, each in a layout of its own. */
const MOST_FOR_A_VENDOR = 5;

/** What the person's checks have taught, oldest first. A bill in the trash teaches nothing. */
export async function learnedLayouts(reader: RecordReader): Promise<VendorLayout[]> {
  const lessons = (await reader.recordsByKeys([LAYOUT_KEY]))
    .filter(({ deleted }) => !deleted)
    .flatMap(({ members }) => members.filter(isPresent))
    .map((member) => ({ id: member.id, ...editsOf(member) }))
    .filter(({ layout }) => layout)
    .sort((a, b) => ascending(`${a.at} ${a.id}`, `${b.at} ${b.id}`));
  const latest = new Set(
    groupBy(lessons, ({ layout }) => layout?.vendor).flatMap((own) =>
      own.slice(-MOST_FOR_A_VENDOR),
    ),
  );
  // The reader checks each, and passes over one of another version.
  return lessons
    .filter((it) => latest.has(it))
    .map(({ layout }) => layout as unknown as VendorLayout);
}

/**
 * The files behind the bills in review that may be from the vendor of one that was just checked:
 * by its name as corrected or as misread, or because their own vendor is in doubt.
 */
export async function filesToReadAgain(
  reader: RecordReader,
  checked: CollectionRecord,
): Promise<string[]> {
  const namesOf = ({ body, members }: CollectionRecord): JsonObject[] => [
    body,
    ...members.map((member) => member.body),
  ];
  const isSameVendor = (a: JsonObject, b: JsonObject): boolean =>
    (a.vendorTaxId !== undefined && a.vendorTaxId === b.vendorTaxId) ||
    areNamesAlike(`${a.vendor ?? ''}`, `${b.vendor ?? ''}`);
  const mayBeTheirs = (record: CollectionRecord): boolean =>
    doubtsOf(record.body).some(({ field }) => field === 'vendor') ||
    namesOf(record).some((a) => namesOf(checked).some((b) => isSameVendor(a, b)));
  const waiting = (await reader.recordsByKeys([REVIEW_KEY])).filter(mayBeTheirs);
  return waiting.flatMap(({ members }) =>
    members.flatMap((member) => originOf(member)?.file ?? []),
  );
}
