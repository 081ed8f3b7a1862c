import { fileIdsOf } from '../../../src/core/collections/edit-operations.ts';
import { type Composed, isPresent } from '../../../src/core/collections/records.ts';
import { vCardLines } from '../../../src/core/formats/contacts/vcard-writer.ts';
import { csvLines } from '../../../src/core/formats/files/csv-writer.ts';
import { type NameParts, pathMaker } from '../../../src/core/formats/files/name-pattern.ts';
import { streamOf, type ZipEntry, zipStream } from '../../../src/core/formats/files/zip.ts';
import { mboxChunks } from '../../../src/core/formats/mail/mbox-writer.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { minorDigits } from '../../../src/core/model/money.ts';
import { problem } from '../../../src/core/model/notices.ts';
import { summarise } from '../../../src/core/search/summary.ts';
import type { View } from '../../../src/core/search/view.ts';
import type { Database } from '../../../src/extension/archive/database.ts';
import {
  bytesOf,
  recordOfMember,
  recordsByIds,
  referencedFile,
} from '../../../src/extension/archive/lookups.ts';
import { say } from '../../components/format.ts';
import { titleOf } from '../types/presentation.ts';
import { type Cell, tableOf } from './export-table.ts';

export type Format = 'zip' | 'csv' | 'vcf' | 'mbox' | 'jsonl';

export interface Export {
  db: Database;
  list: View['list'];
  ids: string[];
  /** For a ZIP. */
  pattern: string;
}

const RECORDS_AT_ONCE = 100;

/** Reads a few records at a time, only as fast as the stream is taken. */
export function exportStream(format: Format, request: Export): ReadableStream<Uint8Array> {
  const { db } = request;
  switch (format) {
    case 'zip':
      return zipStream(zipEntries(request, pathMaker(request.pattern)));
    case 'csv':
      return streamOf(table(request));
    case 'jsonl':
      return streamOf(
        each(request, ({ id, type, body, members }) => {
          const via = members.filter(isPresent).map((member) => member.id);
          return `${JSON.stringify({ id, type, via, body })}\n`;
        }),
      );
    case 'vcf':
      return streamOf(
        vCardLines(each(request, ({ id, body }) => ({ id, body: body as Body<'contact'> }))),
      );
    case 'mbox':
      return streamOf(
        mboxChunks(
          each(request, async ({ body }) => {
            const file = await referencedFile(db, body.original);
            return { body: body as Body<'message'>, original: file && (await bytesOf(db, file)) };
          }),
        ),
      );
  }
}

async function* each<Item>(
  { db, ids }: Export,
  read: (record: Composed) => Item | Promise<Item>,
): AsyncGenerator<Item> {
  for (let start = 0; start < ids.length; start += RECORDS_AT_ONCE) {
    for (const record of await recordsByIds(db, ids.slice(start, start + RECORDS_AT_ONCE))) {
      if (record && !record.deleted) yield read(record);
    }
  }
}

/** With `paths`, each row also names its files. */
function table(request: Export, paths?: Map<string, string[]>): AsyncGenerator<string> {
  const columns = tableOf(request.list);
  const rows = each(
    request,
    async (record): Promise<Cell[]> => [
      ...(await Promise.all(columns.map(([, read]) => read(record, request.db)))),
      ...(paths ? [paths.get(record.id)?.join(' | ')] : []),
    ],
  );
  const labels = [...columns.map(([label]) => say(label)), ...(paths ? [say('type_file')] : [])];
  // The spreadsheet follows the system's language, which need not be one that Garner speaks.
  return csvLines(labels, rows, navigator.language);
}

async function* zipEntries(
  request: Export,
  pathOf: ReturnType<typeof pathMaker>,
): AsyncGenerator<ZipEntry> {
  const { db } = request;
  const paths = new Map<string, string[]>();
  for await (const record of each(request, (found) => found)) {
    const files =
      record.type === 'file'
        ? [record]
        : await Promise.all(fileIdsOf(record.body).map((id) => recordOfMember(db, id)));
    for (const file of files) {
      if (!file || file.deleted) continue;
      const content = await bytesOf(db, file);
      if (!content) throw problem('file_damaged', { name: `${file.body.name}` });
      const path = pathOf(partsOf(record), `${file.body.name}`);
      paths.set(record.id, [...(paths.get(record.id) ?? []), path]);
      yield { path, content };
    }
  }
  yield { path: 'index.csv', content: table(request, paths) };
}

function partsOf(record: Composed): NameParts {
  const { date = '', vendor, reference, amount, currency = null } = summarise(record) ?? {};
  const day = date.length > 10 ? new Date(date).toLocaleDateString('sv') : date;
  return {
    vendor,
    reference,
    title: titleOf(record),
    date: day,
    year: day.slice(0, 4),
    month: day.slice(5, 7),
    amount: amount?.toFixed(minorDigits(currency)),
    currency: currency ?? undefined,
  };
}
