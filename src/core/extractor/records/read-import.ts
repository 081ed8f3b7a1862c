import { fileIdsOf } from '../../collections/file-references.ts';
import { readFile } from '../../formats/read-file.ts';
import type { Input } from '../../formats/reader/input.ts';
import type { ParsedRecord, ReadItem, ReadOptions } from '../../formats/reader/reader.ts';
import { IMPORT_SOURCE, recordId } from '../../model/ids.ts';
import type { DocumentReader, ReadOptions as ReadingOptions } from '../document-reader.ts';
import { isReadableFile } from './readable-files.ts';
import {
  type DocumentFile,
  type DocumentReadings,
  isLocked,
  readingsOf,
  type SourceDocument,
} from './reading-records.ts';

export interface ImportOptions extends ReadOptions, ReadingOptions {
  reader: DocumentReader;
  /** Asked for a locked document's password, and again while it is wrong. None leaves it locked. */
  askPassword?(name: string, wasWrong: boolean): Promise<string | undefined>;
  /** What was read, by file id, so that a preview and the saving after it read each document once. */
  cache?: Map<string, DocumentReadings>;
}

export type ImportItem = ReadItem & { readings?: DocumentReadings };

/**
 * All that an import of a file saves: the items of `readFile`, each with the bills and papers in
 * its document. One that cannot be read has notices, and is still a file.
 */
export async function* readFileAndDocuments(
  file: Input,
  options: ImportOptions,
): AsyncGenerator<ImportItem> {
  const { cache } = options;
  for await (const item of readFile(file, options)) {
    const found = 'records' in item ? documentIn(item.records) : undefined;
    if (!found || 'skipped' in item) {
      yield item;
      continue;
    }
    const { id } = found.document.file;
    const readings = cache?.get(id) ?? (await read(found.document, found.bytes, options));
    cache?.set(id, readings);
    yield { ...item, readings };
  }
}

async function read(
  document: SourceDocument,
  bytes: Uint8Array,
  { reader, askPassword, dateOrder, layouts, signal, onProgress, ...given }: ImportOptions,
): Promise<DocumentReadings> {
  const { name } = document.file;
  for (let { password } = given; ; ) {
    const options = { password, dateOrder, layouts, signal, onProgress };
    const readings = readingsOf(
      document,
      await reader.extract({ bytes, name }, options),
      dateOrder,
    );
    password = readings.notices.some(isLocked)
      ? await askPassword?.(name, password !== undefined)
      : undefined;
    if (!password) return readings;
  }
}

function documentIn(
  records: ParsedRecord[],
): { document: SourceDocument; bytes: Uint8Array } | undefined {
  const idOf = ({ type, key }: ParsedRecord): string => recordId(IMPORT_SOURCE, type, key);
  const files = records.filter(({ type }) => type === 'file');
  const message = records.find(({ type }) => type === 'message');
  const [source, ...attached] = message
    ? fileIdsOf(message.body).map((id) => files.find((file) => idOf(file) === id))
    : files;
  if (!source?.bytes || !isReadableFile(source.body)) return undefined;
  const describe = (file: ParsedRecord): DocumentFile => ({
    id: idOf(file),
    name: `${file.body.name}`,
    sha256: `${file.body.sha256}`,
    source: IMPORT_SOURCE,
    connector: 'import',
  });
  const mail = message && {
    message: idOf(message),
    attachments: attached.map((file) => file && describe(file)),
  };
  return { document: { file: describe(source), ...mail }, bytes: source.bytes };
}
