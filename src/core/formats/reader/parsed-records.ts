import { assertValidBody, MAX_FILE_MEGABYTES, MAX_LINE } from '../../model/data-maps.ts';
import { fileReference, IMPORT_SOURCE, recordId } from '../../model/ids.ts';
import { problem } from '../../model/notices.ts';
import type { PrimaryType } from '../../model/service-types.ts';
import { clip, squeeze } from '../../model/text.ts';
import type { ParsedRecord } from './reader.ts';

/** The most that a reader holds in memory: one file, or one message of an mbox. */
export const MAX_BYTES = MAX_FILE_MEGABYTES * 1024 * 1024;

export async function wholeFile(file: Blob): Promise<Uint8Array<ArrayBuffer>> {
  if (file.size > MAX_BYTES) throw problem('too_large', { megabytes: MAX_FILE_MEGABYTES });
  return new Uint8Array(await file.arrayBuffer());
}

/** Without control codes, and with accents composed, whichever system wrote them. */
export function printable(text: string): string {
  return text.replace(/(?![\s\x80-\x9f])\p{Cc}/gu, '').normalize('NFC');
}

/** Text as a one-line field holds it, or undefined where there is none. */
export function fieldLine(text: string | undefined): string | undefined {
  return clip(squeeze(printable(text ?? '')), MAX_LINE).trimEnd() || undefined;
}

/** Throws where the archive would refuse the body, while the reader still knows its line. */
export function parsedRecord(type: PrimaryType, key: string, body: unknown): ParsedRecord {
  assertValidBody(type, body);
  return { type, key, body };
}

export interface ParsedFile {
  name: string;
  mime: string;
  sha256: string;
  bytes: Uint8Array<ArrayBuffer>;
}

export function parsedFile(key: string, { name, mime, sha256, bytes }: ParsedFile): ParsedRecord {
  return { ...parsedRecord('file', key, { name, mime, size: bytes.length, sha256 }), bytes };
}

/** What another record holds to point at the imported file with this key. */
export function importedFileReference(key: string): string {
  return fileReference(recordId(IMPORT_SOURCE, 'file', key));
}
