import { assertValidBody } from '../model/data-maps.ts';
import { noticeOf, type Problem, problem } from '../model/notices.ts';
import { DOWNLOAD_READERS, STATEMENT_READERS } from './bank/readers/statement-readers.ts';
import { vCardReader } from './contacts/vcard-reader.ts';
import { readEntries } from './containers/read-entries.ts';
import { zipEntries } from './containers/zip-entries.ts';
import { decodeFileText, PREFIX_BYTES } from './encoding/text-decoder.ts';
import { HTML, SNIFF_BYTES, sniffKind } from './files/file-kind.ts';
import { PERSONAL_READERS } from './personal-readers.ts';
import { fileOf, type Input, type InputFile, startOf } from './reader/input.ts';
import type { Reader, ReadItem, ReadOptions } from './reader/reader.ts';

export { ColumnsUnclear } from './bank/table/tables.ts';

const WORKBOOK = /^(?:xls[xmb]?|xlt[xm]|ods|numbers|cfb)$/;
const ARCHIVE = /^(?:gz|tar|tar\.gz|7z|rar|bz2|xz|zst)$/;
/** Parts of a workbook, for one whose start does not say what it is. */
const WORKBOOK_PART = /xl\/(?:workbook|worksheets|styles)|schemas-microsoft-com:office:spreadsheet/;

/**
 * The records in a file of any kind that Garner imports, or in a ZIP or a folder of them. A file's
 * content decides, and never its name.
 * Throws a `Problem`, before it yields anything, if the file as a whole cannot be read.
 */
export async function* readFile(input: Input, options: ReadOptions): AsyncGenerator<ReadItem> {
  const entries = 'entries' in input ? input.entries : await zipEntries(input);
  if (entries) yield* readEntries(entries, (entry) => readFile(entry, options));
  else yield* readWith([...PERSONAL_READERS, ...STATEMENT_READERS], input as InputFile, options);
}

/** The same for a file that a site offers, which may only be a statement or contacts. */
export function readDownload(file: File, options: ReadOptions): AsyncGenerator<ReadItem> {
  return readWith([vCardReader, ...DOWNLOAD_READERS], file, options);
}

/** The first reader that recognises a file reads it. */
async function* readWith(
  readers: Reader[],
  file: InputFile,
  options: ReadOptions,
): AsyncGenerator<ReadItem> {
  const start = await startOf(file);
  const text = decodeFileText(start);
  if (file.size <= PREFIX_BYTES && !text.trim()) throw problem('file_is_empty', {});
  const reader = readers.find((candidate) => candidate.canRead(start, text));
  if (!reader) throw await unsupportedFileProblem(start, text);
  const items =
    reader.readStream && !(file instanceof File)
      ? reader.readStream(file, options)
      : reader.read(await fileOf(file), options);
  for await (const item of items) yield validated(item);
}

function validated(item: ReadItem): ReadItem {
  if ('skipped' in item) return item;
  try {
    for (const { type, body } of item.records) assertValidBody(type, body);
    return item;
  } catch (error) {
    return { skipped: noticeOf(error) };
  }
}

async function unsupportedFileProblem(start: Uint8Array, text: string): Promise<Problem> {
  const kind = await sniffKind(start.subarray(0, SNIFF_BYTES));
  const extension = kind?.extension ?? '';
  if (WORKBOOK.test(extension) || WORKBOOK_PART.test(text)) return problem('file_is_workbook', {});
  if (ARCHIVE.test(extension)) return problem('file_is_archive', {});
  return problem(kind === HTML ? 'file_is_web_page' : 'file_kind_unknown', {});
}
