// From what the extractor found to the records that the log holds.

import type { Origin } from '../../collections/readings.ts';
import {
  type FoundReadings,
  type ReadingRecord,
  readingRecord,
} from '../../collections/write-readings.ts';
import { fieldLine } from '../../formats/reader/parsed-records.ts';
import { groupBy } from '../../model/arrays.ts';
import { assertValidBody, DATA_MAPS } from '../../model/data-maps.ts';
import type { DateOrder } from '../../model/dates.ts';
import { fileReference } from '../../model/ids.ts';
import type { JsonObject } from '../../model/json.ts';
import { type Notice, noticeOf } from '../../model/notices.ts';
import { type BillDoubt, UNKNOWN_DAY, UNKNOWN_VENDOR } from '../../record-types/bill-review.ts';
import type { Extraction, Part } from '../model/extraction.ts';
import type { BillReading, PaperReading } from '../model/reading.ts';

/**
 * Raise it when a release reads documents better. What an earlier one has read then counts as
 * unread, and no earlier one overwrites what this one reads.
 */
export const READER_VERSION = 1;

/** More lines than this are left in the document. */
const MAX_ITEMS = 500;

export interface DocumentFile extends Pick<Origin, 'sha256' | 'source' | 'connector'> {
  /** Its member id. */
  id: string;
  name: string;
}

/** What is read in one go: a file, or a mail's source with the files that it holds. */
export interface SourceDocument {
  file: DocumentFile;
  /** The mail's member id, and its attachments in their order, with a gap for one that is gone. */
  message?: string;
  attachments?: (DocumentFile | undefined)[];
}

export interface DocumentReadings extends FoundReadings {
  /** Of the file. */
  name: string;
  /** Why a part could not be read. Its file is kept all the same. */
  notices: Notice[];
}

/** Failures that say nothing of the file, or that the person can mend. */
const WORTH_ANOTHER_TRY = [
  'password_needed',
  'password_wrong',
  'reading_too_slow',
  'reader_stopped',
];

export function isLocked({ code, cause }: Notice): boolean {
  return code.startsWith('password_') || (cause !== undefined && isLocked(cause));
}

export function filesOf({ file, attachments = [] }: SourceDocument): DocumentFile[] {
  return [file, ...attachments.filter((attachment) => attachment !== undefined)];
}

/** The same document and extraction give the same records, wherever and whenever they are read. */
export function readingsOf(
  document: SourceDocument,
  extraction: Extraction,
  dateOrder?: DateOrder,
): DocumentReadings {
  const { attachments, message } = document;
  const fileOf = (part: Part): DocumentFile | undefined =>
    part.kind === 'attachment' && attachments ? attachments[part.index] : document.file;
  const notices = extraction.notices.map(({ notice }) => notice);
  const records: ReadingRecord[] = [];

  for (const found of groupBy(extraction.readings, ({ part }) => fileOf(part))) {
    for (const [position, { reading, part, method }] of found.entries()) {
      const file = fileOf(part);
      const fields = file && fieldsOf(reading, fileReference(file.id));
      if (!file || !fields) continue;
      const { id, sha256, source, connector } = file;
      const origin: Origin = {
        ...{ file: id, sha256, message, source, connector },
        ...(found.length > 1 && { position, count: found.length }),
        ...{ method, version: READER_VERSION, dateOrder },
      };
      try {
        const record = readingRecord(reading.type, fields, origin);
        assertValidBody(reading.type, record.body);
        records.push(record);
      } catch (error) {
        notices.push(noticeOf(error));
      }
    }
  }

  const files = filesOf(document).flatMap((file) => {
    // What keeps a mail's source from being read does so for its attachments too.
    const own = extraction.notices.filter(
      ({ part }) => part.kind === 'file' || fileOf(part) === file,
    );
    if (own.some(({ notice }) => isLocked(notice) || WORTH_ANOTHER_TRY.includes(notice.code)))
      return [];
    return { id: file.id, sha256: file.sha256, isWhole: own.length === 0 };
  });
  return { records, files, version: READER_VERSION, name: document.file.name, notices };
}

function fieldsOf(reading: BillReading | PaperReading, file: string): JsonObject | undefined {
  return reading.type === 'bill' ? billFields(reading, file) : paperFields(reading, file);
}

/** One with no date stays a file: nothing would ever ask the person to check a stand-in. */
function paperFields({ fields }: PaperReading, file: string): JsonObject | undefined {
  const [title, issuer] = [fieldLine(fields.title), fieldLine(fields.issuer)];
  const { date, kind } = fields;
  return title && date ? { title, issuer, date, kind, file } : undefined;
}

function billFields(reading: BillReading, invoice: string): JsonObject {
  const { shape } = DATA_MAPS.bill.schema;
  const items = reading.fields.items
    ?.slice(0, MAX_ITEMS)
    .map((item) => ({ ...item, name: fieldLine(item.name) ?? '' }));
  const fields: JsonObject = {};
  // A value that the archive would refuse is as good as unread, and must not cost the bill.
  for (const [name, value] of Object.entries({ ...reading.fields, items })) {
    const tidy = typeof value === 'string' ? fieldLine(value) : value;
    const valid = shape[name as keyof typeof shape]?.safeParse(tidy).data;
    if (valid !== undefined && valid !== false) fields[name] = valid as JsonObject[string];
  }

  const doubts = new Map<string, BillDoubt>();
  for (const field of ['vendor', 'date', 'amount'] as const)
    if (fields[field] === undefined) doubts.set(field, { field, reason: 'missing' });
  for (const { field, reason } of reading.doubts)
    if (!doubts.has(field)) doubts.set(field, { field, reason });
  return {
    ...{ vendor: UNKNOWN_VENDOR, date: UNKNOWN_DAY, amount: null },
    ...fields,
    invoice,
    ...(doubts.size > 0 && { needsReview: true, doubts: [...doubts.values()] }),
  };
}
