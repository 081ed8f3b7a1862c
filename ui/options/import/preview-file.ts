import type { ArchiveClient } from '../../../src/core/client/archive-client.ts';
import { isDeleted } from '../../../src/core/collections/compose.ts';
import type { DocumentReader } from '../../../src/core/extractor/document-reader.ts';
import type { ScanProgress } from '../../../src/core/extractor/model/engines.ts';
import { readFileAndDocuments } from '../../../src/core/extractor/records/read-import.ts';
import {
  type DocumentReadings,
  isLocked,
} from '../../../src/core/extractor/records/reading-records.ts';
import { zipEntries } from '../../../src/core/formats/containers/zip-entries.ts';
import { ColumnsUnclear } from '../../../src/core/formats/read-file.ts';
import type { Entry, InputFile } from '../../../src/core/formats/reader/input.ts';
import type { ParsedRecord, ReadOptions } from '../../../src/core/formats/reader/reader.ts';
import { IMPORT_SOURCE, recordId } from '../../../src/core/model/ids.ts';
import { isProblem, type Notice, notice } from '../../../src/core/model/notices.ts';
import type { Counts } from '../../../src/core/model/runs.ts';
import { primaryOf } from '../../../src/core/model/service-types.ts';
import { isDoubt } from '../../../src/core/model/statement-notices.ts';
import { needsReview } from '../../../src/core/record-types/bill-review.ts';
import type { PagesApi } from '../../../src/extension/api/pages-api.ts';
import type {
  ExtensionClient,
  RestorableBackup,
} from '../../../src/extension/client/extension-client.ts';
import type { Dropped } from './dropped-folders.ts';

const SAMPLES = 5;
const MAX_PROBLEMS = 100;
export const BATCH_RECORDS = 1000;

/** What the person has said about a file. */
export type Answers = ReadOptions & { password?: string };

export interface ReadWatcher {
  signal: AbortSignal;
  onProgress(scan: ScanProgress): void;
}

export type Sample = Pick<ParsedRecord, 'type' | 'body'>;

export interface RecordsPreview {
  kind: 'records';
  /** By type: a mail counts once, with its attachments, and a PDF as the bill that it is. */
  counts: Counts;
  total: number;
  alreadySaved: number;
  /** Of those, how many the person has deleted or erased since. */
  removed: number;
  toReview: number;
  /** It is, or holds, a PDF that no password has opened. */
  isLocked: boolean;
  samples: Sample[];
  problems: Notice[];
  problemCount: number;
  /** What a statement's balances prove. What they leave in doubt is among the problems. */
  checks: Notice[];
  /** What its documents were found to say, so that saving does not read them again. */
  cache: Map<string, DocumentReadings>;
}

/** What saving a file would do, or what has to be asked first. */
export type Preview =
  | RecordsPreview
  | { kind: 'container'; entries: Entry[] }
  | { kind: 'backup'; backup: RestorableBackup }
  | { kind: 'date order'; example: string }
  | { kind: 'columns'; sample: string[][] };

/** What an import works with. */
export interface ImportContext {
  archive: Pick<ArchiveClient, 'get' | 'layouts'>;
  extension: Pick<ExtensionClient, 'checkBackup' | 'members'>;
  background: Pick<PagesApi, 'importRecords'>;
  reader: DocumentReader;
}

/** Undefined for a file or a photo that is only the document of a bill or a paper. */
export function mainOf(
  records: ParsedRecord[],
  readings?: DocumentReadings,
): ParsedRecord | undefined {
  const main = records.find(({ type }) => type !== 'file') ?? records[0];
  const isDocument = main?.type === 'file' || main?.type === 'photo';
  return isDocument && readings?.records.length ? undefined : main;
}

/** Reads the whole file, and saves nothing. */
export async function previewFile(
  context: ImportContext,
  file: Dropped,
  answers: Answers,
  watcher: ReadWatcher,
): Promise<Preview> {
  if ('list' in file) return { kind: 'container', ...(await file.list()) };
  try {
    // One that lies in a folder or a ZIP is not restored along with the rest.
    if (file instanceof File && (await file.slice(0, 2).text()) === 'PK')
      return { kind: 'backup', backup: await context.extension.checkBackup(file) };
  } catch (error) {
    if (!isProblem(error, 'not_a_backup')) throw error;
  }
  const entries = await zipEntries(file);
  if (entries) return { kind: 'container', entries };
  try {
    return await previewRecords(context, file, answers, watcher);
  } catch (error) {
    if (error instanceof ColumnsUnclear) return { kind: 'columns', sample: error.sample };
    if (isProblem(error, 'ambiguous_date'))
      return { kind: 'date order', example: `${error.notice.params.text}` };
    throw error;
  }
}

async function previewRecords(
  { archive, extension, reader }: ImportContext,
  file: InputFile,
  answers: Answers,
  watcher: ReadWatcher,
): Promise<RecordsPreview> {
  const preview: RecordsPreview = {
    kind: 'records',
    counts: {},
    total: 0,
    alreadySaved: 0,
    removed: 0,
    toReview: 0,
    isLocked: false,
    samples: [],
    problems: [],
    problemCount: 0,
    checks: [],
    cache: new Map(),
  };
  const ids: string[] = [];
  const formerLines = new Map<string, number>();
  const options = {
    ...answers,
    ...watcher,
    reader,
    cache: preview.cache,
    layouts: await archive.layouts(),
  };
  for await (const item of readFileAndDocuments(file, options)) {
    watcher.signal.throwIfAborted();
    if ('skipped' in item) {
      addProblem(preview, item.skipped);
      for (const key of item.formerKeys ?? [])
        formerLines.set(
          recordId(IMPORT_SOURCE, 'transaction', key),
          Number(item.skipped.params.line),
        );
      continue;
    }
    ids.push(addItem(preview, item.records, item.readings));
    for (const check of item.checks ?? []) {
      if (isDoubt(check)) addDoubt(preview, check);
      else preview.checks.push(check);
    }
  }
  const former = formerLines.size > 0 ? await extension.members([...formerLines.keys()]) : [];
  for (const { id } of former.filter((member) => !isDeleted([member])))
    addDoubt(preview, notice('saved_earlier', { line: formerLines.get(id) ?? 0 }));
  for (let start = 0; start < ids.length; start += BATCH_RECORDS) {
    const existing = await extension.members(ids.slice(start, start + BATCH_RECORDS));
    preview.alreadySaved += existing.length;
    preview.removed += existing.filter((member) => isDeleted([member])).length;
  }
  return preview;
}

function addProblem(preview: RecordsPreview, problem: Notice): void {
  if (isLocked(problem)) preview.isLocked = true;
  else if (preview.problemCount++ < MAX_PROBLEMS) preview.problems.push(problem);
}

/** It goes before the rows that were left out, of which there may be too many to list. */
function addDoubt(preview: RecordsPreview, doubt: Notice): void {
  const at = preview.problems.findIndex(({ code }) => code === 'row_skipped');
  preview.problems.splice(at < 0 ? MAX_PROBLEMS : at, 0, doubt);
  preview.problems.splice(MAX_PROBLEMS);
  preview.problemCount++;
}

/** Gives the id by which the archive would hold the item. */
function addItem(
  preview: RecordsPreview,
  records: ParsedRecord[],
  readings?: DocumentReadings,
): string {
  const main = mainOf(records, readings);
  const found = readings?.records.map(({ type, body }) => ({ type: primaryOf(type), body })) ?? [];
  const own = main ? [{ type: main.type, body: main.body }] : [];
  for (const { type } of [...own, ...found]) preview.counts[type] = (preview.counts[type] ?? 0) + 1;
  preview.samples.push(
    ...(found.length > 0 ? found : own).slice(0, SAMPLES - preview.samples.length),
  );
  preview.toReview += found.filter(({ body }) => needsReview(body)).length;
  preview.total++;
  for (const problem of readings?.notices ?? []) addProblem(preview, problem);
  return main ? recordId(IMPORT_SOURCE, main.type, main.key) : `${readings?.records[0]?.id}`;
}
