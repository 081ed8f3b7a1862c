import { isDeleted } from '../../../src/core/collections/compose.ts';
import { ColumnsUnclear, readFile } from '../../../src/core/formats/read-file.ts';
import type { ParsedRecord, ReadOptions } from '../../../src/core/formats/reader/reader.ts';
import { IMPORT_SOURCE, recordId } from '../../../src/core/model/ids.ts';
import { isProblem, type Notice } from '../../../src/core/model/notices.ts';
import type { Counts } from '../../../src/core/model/runs.ts';
import type { ImportedRecord, PagesApi } from '../../../src/extension/api/pages-api.ts';
import type {
  ExtensionClient,
  RestorableBackup,
} from '../../../src/extension/client/extension-client.ts';

const SAMPLES = 5;
const MAX_PROBLEMS = 100;
const BATCH_RECORDS = 1000;
/** Well under what one message to the service worker can carry. */
const BATCH_BYTES = 8 * 2 ** 20;

export interface RecordsPreview {
  kind: 'records';
  /** By the type of each item's main record: a mail counts once, with its attachments. */
  counts: Counts;
  total: number;
  alreadySaved: number;
  /** Of those, how many the person has deleted or erased since. */
  removed: number;
  samples: ParsedRecord[];
  problems: Notice[];
  problemCount: number;
}

/** What saving a file would do, or what has to be asked first. */
export type Preview =
  | RecordsPreview
  | { kind: 'backup'; backup: RestorableBackup }
  | { kind: 'date order'; example: string }
  | { kind: 'columns'; sample: string[][] };

export interface ImportResult {
  createdByKind: Counts;
  updated: number;
}

function mainOf(records: ParsedRecord[]): ParsedRecord {
  return records.find(({ type }) => type !== 'file') ?? (records[0] as ParsedRecord);
}

/** Reads the whole file, and saves nothing. */
export async function previewFile(
  extension: ExtensionClient,
  file: File,
  options: ReadOptions,
): Promise<Preview> {
  try {
    if ((await file.slice(0, 2).text()) === 'PK')
      return { kind: 'backup', backup: await extension.checkBackup(file) };
  } catch (error) {
    if (!isProblem(error, 'not_a_backup')) throw error;
  }
  try {
    return await previewRecords(extension, file, options);
  } catch (error) {
    if (error instanceof ColumnsUnclear) return { kind: 'columns', sample: error.sample };
    if (isProblem(error, 'ambiguous_date'))
      return { kind: 'date order', example: `${error.notice.params.text}` };
    throw error;
  }
}

async function previewRecords(
  extension: ExtensionClient,
  file: File,
  options: ReadOptions,
): Promise<RecordsPreview> {
  const preview: RecordsPreview = {
    kind: 'records',
    counts: {},
    total: 0,
    alreadySaved: 0,
    removed: 0,
    samples: [],
    problems: [],
    problemCount: 0,
  };
  const ids: string[] = [];
  for await (const item of readFile(file, options)) {
    if ('skipped' in item) {
      if (preview.problemCount++ < MAX_PROBLEMS) preview.problems.push(item.skipped);
      continue;
    }
    const { type, key, body } = mainOf(item.records);
    preview.counts[type] = (preview.counts[type] ?? 0) + 1;
    if (preview.total++ < SAMPLES) preview.samples.push({ type, key, body });
    ids.push(recordId(IMPORT_SOURCE, type, key));
  }
  for (let start = 0; start < ids.length; start += BATCH_RECORDS) {
    const existing = await extension.members(ids.slice(start, start + BATCH_RECORDS));
    preview.alreadySaved += existing.length;
    preview.removed += existing.filter((member) => isDeleted([member])).length;
  }
  return preview;
}

/** Reads the file again, and saves it a batch at a time. */
export async function saveFile(
  background: Pick<PagesApi, 'importRecords'>,
  file: File,
  options: ReadOptions,
  onProgress: (done: number) => void,
): Promise<ImportResult> {
  const saved: ImportResult = { createdByKind: {}, updated: 0 };
  let batch: (ImportedRecord & { isMain: boolean })[] = [];
  let [size, done] = [0, 0];

  async function flush(): Promise<void> {
    const outcomes = await background.importRecords(batch);
    for (const [index, { type, isMain }] of batch.entries()) {
      if (isMain && outcomes[index] === 'create')
        saved.createdByKind[type] = (saved.createdByKind[type] ?? 0) + 1;
      if (isMain && outcomes[index] === 'update') saved.updated++;
    }
    [batch, size] = [[], 0];
    onProgress(done);
  }

  for await (const item of readFile(file, options)) {
    if ('skipped' in item) continue;
    for (const record of item.records) {
      const { type, key, body, bytes } = record;
      batch.push({
        type,
        key,
        body,
        bytes: bytes && new Blob([bytes]),
        isMain: record === mainOf(item.records),
      });
      size += (bytes?.length ?? 0) + JSON.stringify(body).length;
    }
    done++;
    if (batch.length >= BATCH_RECORDS || size >= BATCH_BYTES) await flush();
  }
  await flush();
  return saved;
}
