import type { ArchiveClient } from '../../../src/core/client/archive-client.ts';
import { referencedFile } from '../../../src/core/client/related-records.ts';
import { fileIdsOf } from '../../../src/core/collections/file-references.ts';
import { type CollectionRecord, isPresent } from '../../../src/core/collections/records.ts';
import { vCardLines } from '../../../src/core/formats/contacts/vcard-writer.ts';
import { csvLines } from '../../../src/core/formats/files/csv-writer.ts';
import { type NameParts, pathMaker } from '../../../src/core/formats/files/name-pattern.ts';
import { streamOf, type ZipEntry, zipStream } from '../../../src/core/formats/files/zip.ts';
import { mboxChunks } from '../../../src/core/formats/mail/mbox-writer.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { minorDigits } from '../../../src/core/model/money.ts';
import { problem } from '../../../src/core/model/notices.ts';
import { knownFields, needsReview } from '../../../src/core/record-types/bill-review.ts';
import type { ExportFormat } from '../../../src/core/record-types/record-type.ts';
import { summarise } from '../../../src/core/search/summary.ts';
import type { View } from '../../../src/core/search/view.ts';
import { say } from '../../components/format.ts';
import { titleOf } from '../record-parts/presentation.ts';
import { tableOf } from './export-table.ts';

export interface ExportRequest {
  archive: ArchiveClient;
  list: View['list'];
  ids: string[];
  /** For a ZIP. */
  pattern: string;
}

const BATCH_SIZE = 100;

/** Reads a few records at a time, only as fast as the stream is taken. */
export function exportStream(
  format: ExportFormat,
  request: ExportRequest,
): ReadableStream<Uint8Array> {
  const { archive } = request;
  switch (format) {
    case 'zip':
      return zipStream(zipEntries(request, pathMaker(request.pattern)));
    case 'csv':
      return streamOf(table(request));
    case 'jsonl':
      return streamOf(
        mapRecords(request, ({ id, type, body, members }) => {
          const via = members.filter(isPresent).map((member) => member.id);
          return `${JSON.stringify({ id, type, via, body })}\n`;
        }),
      );
    case 'vcf':
      return streamOf(
        vCardLines(mapRecords(request, ({ id, body }) => ({ id, body: body as Body<'contact'> }))),
      );
    case 'mbox':
      return streamOf(
        mboxChunks(
          mapRecords(request, async ({ body }) => {
            const file = await referencedFile(archive, body.original);
            return { body: body as Body<'message'>, original: file?.bytes };
          }),
        ),
      );
  }
}

async function* mapRecords<Item>(
  { archive, ids }: ExportRequest,
  read: (record: CollectionRecord) => Item | Promise<Item>,
): AsyncGenerator<Item> {
  for (let start = 0; start < ids.length; start += BATCH_SIZE) {
    for (const record of await archive.getMany(ids.slice(start, start + BATCH_SIZE))) {
      if (!record.deleted) yield read(record);
    }
  }
}

/** With `paths`, each row also names its files. */
function table(request: ExportRequest, paths?: Map<string, string[]>): AsyncGenerator<string> {
  const columns = tableOf(
    request.list,
    paths && ['type_file', ({ id }) => paths.get(id)?.join(' | ')],
  );
  const rows = mapRecords(request, (record) =>
    Promise.all(columns.map(([, read]) => read(record, request.archive))),
  );
  const labels = columns.map(([label]) => say(label));
  // The spreadsheet follows the system's language, which need not be one that Garner speaks.
  return csvLines(labels, rows, navigator.language);
}

async function* zipEntries(
  request: ExportRequest,
  pathOf: ReturnType<typeof pathMaker>,
): AsyncGenerator<ZipEntry> {
  const { archive } = request;
  const paths = new Map<string, string[]>();
  for await (const record of mapRecords(request, (found) => found)) {
    const fileIds = record.type === 'file' ? [record.members[0]?.id ?? ''] : fileIdsOf(record.body);
    for (const id of fileIds) {
      const file = await archive.file(id);
      if (!file || file.record.deleted) continue;
      const name = `${file.record.body.name}`;
      if (!file.bytes) throw problem('file_damaged', { name });
      // A name with an amount in it would pass for sure among the others.
      const folder = needsReview(record.body) ? `${say('field_review')}/` : '';
      const path = folder + pathOf(partsOf(record), name);
      paths.set(record.id, [...(paths.get(record.id) ?? []), path]);
      yield { path, content: file.bytes };
    }
  }
  yield { path: 'index.csv', content: table(request, paths) };
}

function partsOf(record: CollectionRecord): NameParts {
  const { date = '', vendor, reference, amount, currency = null } = summarise(record) ?? {};
  const day = date.length > 10 ? new Date(date).toLocaleDateString('sv') : date;
  return {
    vendor: record.body.vendor === knownFields(record.body).vendor ? vendor : say('vendor_unknown'),
    reference,
    title: titleOf(record),
    date: day,
    year: day.slice(0, 4),
    month: day.slice(5, 7),
    amount: amount?.toFixed(minorDigits(currency)),
    currency: currency ?? undefined,
  };
}
