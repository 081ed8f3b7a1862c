import { safeFileName, splitFileName } from '../../model/file-names.ts';
import { problem } from '../../model/notices.ts';
import { isCutOff } from './file-end.ts';
import {
  bareMime,
  HTML,
  hasSignature,
  mimeOfExtension,
  SNIFF_BYTES,
  sniffKind,
} from './file-kind.ts';

const UNKNOWN = 'application/octet-stream';

export interface CheckedFile {
  name: string;
  mime: string;
}

/**
 * A download's true type, and a name to match. What the server called it plays no part.
 * Throws if the bytes are an error page where a document was expected, or end too soon.
 */
export async function checkDownload(
  bytes: Uint8Array,
  name: string,
  type?: string,
): Promise<CheckedFile> {
  if (bytes.length === 0) throw problem('empty_file', {});
  const { stem, extension } = splitFileName(name);
  const expected = expectedMime(name, type);
  const found = await sniff(bytes);
  if (found === HTML && expected !== HTML.mime) throw problem('page_for_file', {});
  if (hasSignature(expected) && !(found && hasSignature(found.mime))) {
    throw problem('wrong_bytes', { expected: expected.replace(/.*\//, '').toUpperCase() });
  }
  if (isCutOff(bytes, found?.mime ?? expected)) throw problem('file_cut_off', {});
  if (!found || !hasSignature(found.mime)) return { name, mime: found?.mime ?? expected };
  const named = mimeOfExtension(extension);
  if (named === found.mime) return { name, mime: found.mime };
  // An unknown extension on a ZIP is a format built on ZIP.
  if (extension && !named && found.extension === 'zip') return { name, mime: expected };
  return { name: safeFileName(named ? stem : name, found.extension), mime: found.mime };
}

/** Bytes that were already in hand are always kept, under their name, but never under a false type. */
export async function checkAttachment(
  bytes: Uint8Array,
  name: string,
  type?: string,
): Promise<CheckedFile> {
  const claimed = expectedMime(name, type);
  const found = await sniff(bytes);
  if (found && hasSignature(found.mime) && (found.extension !== 'zip' || claimed === UNKNOWN)) {
    return {
      name: splitFileName(name).extension ? name : `${name}.${found.extension}`,
      mime: found.mime,
    };
  }
  const isFalse = hasSignature(claimed) && found?.mime !== claimed;
  return { name, mime: isFalse || claimed === UNKNOWN ? (found?.mime ?? UNKNOWN) : claimed };
}

function expectedMime(name: string, type: string | undefined): string {
  const declared = bareMime(type ?? '');
  if (declared && declared !== UNKNOWN) return declared;
  return mimeOfExtension(splitFileName(name).extension) ?? UNKNOWN;
}

function sniff(bytes: Uint8Array): ReturnType<typeof sniffKind> {
  return sniffKind(bytes.subarray(0, SNIFF_BYTES));
}
