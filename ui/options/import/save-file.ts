import { counterpartId } from '../../../src/core/collections/records.ts';
import { readFileAndDocuments } from '../../../src/core/extractor/records/read-import.ts';
import type { DocumentReadings } from '../../../src/core/extractor/records/reading-records.ts';
import type { Counts } from '../../../src/core/model/runs.ts';
import type { PrimaryType } from '../../../src/core/model/service-types.ts';
import { needsReview } from '../../../src/core/record-types/bill-review.ts';
import type { ImportedRecord } from '../../../src/extension/api/pages-api.ts';
import type { ImportItem } from './import-queue.ts';
import { BATCH_RECORDS, type ImportContext, mainOf } from './preview-file.ts';

/** Well under what one message to the service worker can carry. */
const BATCH_BYTES = 8 * 2 ** 20;

export interface ImportResult {
  createdByKind: Counts;
  updated: number;
  /** The bills that needed review once they were saved. */
  reviewIds: string[];
  isRestored?: boolean;
}

/** Takes the file's bytes again, and saves them a batch at a time with what its preview found. */
export async function saveFile(
  { archive, background, reader }: ImportContext,
  { file, options, preview }: Pick<ImportItem, 'file' | 'options' | 'preview'>,
  onProgress: (done: number) => void,
): Promise<ImportResult> {
  const saved: ImportResult = { createdByKind: {}, updated: 0, reviewIds: [] };
  if (preview?.kind === 'backup') {
    await preview.backup.restore();
    return { ...saved, isRestored: true };
  }
  let batch: (ImportedRecord & { isMain: boolean })[] = [];
  let readings: DocumentReadings[] = [];
  let [size, done] = [0, 0];

  function count(type: PrimaryType, outcome: string | undefined): void {
    if (outcome === 'create') saved.createdByKind[type] = (saved.createdByKind[type] ?? 0) + 1;
    if (outcome === 'update') saved.updated++;
  }

  async function flush(): Promise<void> {
    const outcomes = await background.importRecords(batch, readings);
    for (const [index, { type, isMain }] of batch.entries())
      if (isMain) count(type, outcomes[index]);
    for (const [index, { id }] of readings.flatMap(({ records }) => records).entries()) {
      const record = await archive.get(counterpartId(id));
      if (!record || record.deleted) continue;
      const outcome = outcomes[batch.length + index];
      // A second document of a bill that is held makes no new bill.
      count(record.type, outcome === 'create' && record.members.length > 1 ? 'update' : outcome);
      if (needsReview(record.body)) saved.reviewIds.push(record.id);
    }
    [batch, readings, size] = [[], [], 0];
    onProgress(done);
  }

  const cache = preview?.kind === 'records' ? preview.cache : undefined;
  const input = 'list' in file ? await file.list() : file;
  for await (const item of readFileAndDocuments(input, { ...options, reader, cache })) {
    if ('skipped' in item) continue;
    const main = mainOf(item.records, item.readings);
    for (const record of item.records) {
      const { type, key, body, bytes } = record;
      batch.push({ type, key, body, bytes: bytes && new Blob([bytes]), isMain: record === main });
      size += (bytes?.length ?? 0) + JSON.stringify(body).length;
    }
    if (item.readings) readings.push(item.readings);
    done++;
    if (batch.length >= BATCH_RECORDS || size >= BATCH_BYTES) await flush();
  }
  await flush();
  return saved;
}
