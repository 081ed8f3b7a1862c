import { MAX_FILE_MEGABYTES } from '../../model/data-maps.ts';
import { Problem, problem } from '../../model/notices.ts';
import { BACKUP_PATHS } from '../backup/layout.ts';
import { byteString } from '../encoding/byte-strings.ts';
import { type ListedFile, listZip, streamOf, type ZipSource } from '../files/zip.ts';
import { type Entry, fileOf, type InputFile, startOf } from '../reader/input.ts';
import { MAX_BYTES } from '../reader/parsed-records.ts';
import { MAX_DEPTH, MAX_ENTRIES, maxUnpacked } from './limits.ts';
import { isLitter } from './litter.ts';

/** Each marks one document or program that is built on ZIP: Office, OpenDocument, iWork, Java. */
const DOCUMENT_PART =
  /^(?:\[Content_Types\]\.xml|xl\/.*\.(?:xml|bin)|mimetype|Index\/Document\.iwa|META-INF\/MANIFEST\.MF)$/;

/** Stored and Deflate. */
const KNOWN_METHODS = [0, 8];

/** The second signature is that of a ZIP with nothing in it. */
export function beginsAsZip(start: Uint8Array): boolean {
  return ['PK\x03\x04', 'PK\x05\x06'].includes(byteString(start.subarray(0, 4)));
}

/**
 * The files of a ZIP, without system litter. Undefined for any other file, and for a document that
 * is built on ZIP. Throws a `Problem` for a backup, and for a ZIP that is damaged or past a limit.
 */
export async function zipEntries(input: InputFile): Promise<Entry[] | undefined> {
  const start = await startOf(input, 1024);
  if (!beginsAsZip(start) || DOCUMENT_PART.test(firstPath(start))) return undefined;
  const outer: Partial<Entry> = input instanceof File ? {} : input;
  const { depth = 0, allowance = { entries: MAX_ENTRIES, bytes: maxUnpacked(input.size) } } = outer;

  const zip = outer.read ? { size: input.size, read: outer.read } : await fileOf(input);
  const files = await listed(zip, allowance.entries);
  if (files.some(({ path }) => DOCUMENT_PART.test(path))) return undefined;
  if (files.some(({ path }) => path === BACKUP_PATHS.manifest)) throw problem('file_is_backup', {});
  if (depth >= MAX_DEPTH) throw problem('zip_too_deep', { limit: MAX_DEPTH });
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  if (bytes > allowance.bytes) throw problem('zip_too_large', {});
  allowance.entries -= files.length;
  allowance.bytes -= bytes;

  const entries = files
    .map((file) => ({ ...file, path: file.path.replaceAll('\\', '/') }))
    .filter(({ path }) => !isLitter(path) && !path.endsWith('/'))
    .map((file) => ({ ...entryOf(file, input.name), depth: depth + 1, allowance }));
  if (entries.length === 0) throw problem('container_is_empty', {});
  return entries;
}

/** The name in the first header, which a ZIP still has when its end is missing. */
function firstPath(start: Uint8Array): string {
  const length = (start[26] ?? 0) + 256 * (start[27] ?? 0);
  return byteString(start.subarray(30, 30 + length));
}

async function listed(zip: ZipSource, limit: number): Promise<ListedFile[]> {
  const files: ListedFile[] = [];
  try {
    for await (const file of listZip(zip)) {
      if (files.push(file) > limit) throw problem('too_many_entries', { limit: MAX_ENTRIES });
    }
  } catch (error) {
    throw error instanceof Problem ? error : problem('zip_damaged', {});
  }
  return files;
}

function entryOf(file: ListedFile, zipName: string): Entry {
  return {
    name: `${zipName}/${file.path}`,
    size: file.size,
    stream: () => streamOf(chunksOf(file)),
    async open() {
      if (file.size > MAX_BYTES) throw problem('too_large', { megabytes: MAX_FILE_MEGABYTES });
      const chunks: Uint8Array<ArrayBuffer>[] = [];
      for await (const chunk of chunksOf(file)) chunks.push(chunk);
      return new File(chunks, file.path.slice(file.path.lastIndexOf('/') + 1));
    },
  };
}

async function* chunksOf(file: ListedFile): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  if (file.isEncrypted) throw problem('entry_locked', {});
  if (!KNOWN_METHODS.includes(file.method)) throw problem('entry_method_unknown', {});
  const reader = file.stream().getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch {
    throw problem('entry_damaged', {});
  } finally {
    await reader.cancel().catch(() => {});
  }
}
