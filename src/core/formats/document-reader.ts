import ExifReader from 'exifreader';
import { sha256Of } from '../model/digest.ts';
import { safeFileName, splitFileName } from '../model/file-names.ts';
import { problem } from '../model/notices.ts';
import { byteString } from './encoding/byte-strings.ts';
import { beginsAsPdf, type FileKind, mimeOfExtension, PDF } from './files/file-kind.ts';
import { parseInstant } from './reader/instants.ts';
import {
  fieldLine,
  importedFileReference,
  parsedFile,
  parsedRecord,
  wholeFile,
} from './reader/parsed-records.ts';
import type { Reader } from './reader/reader.ts';

/** `canRead` has to answer at once, which `sniffKind` cannot. */
const IMAGES: (FileKind & { signature: RegExp })[] = [
  { mime: 'image/jpeg', extension: 'jpg', signature: /^\xff\xd8\xff/ },
  { mime: 'image/png', extension: 'png', signature: /^\x89PNG\r\n/ },
  { mime: 'image/gif', extension: 'gif', signature: /^GIF8[79]a/ },
  { mime: 'image/webp', extension: 'webp', signature: /^RIFF.{4}WEBP/s },
  { mime: 'image/avif', extension: 'avif', signature: /^.{4}ftyp(?:m[is]f1(?:.{4})+)?avi[fs]/s },
  {
    mime: 'image/heic',
    extension: 'heic',
    signature: /^.{4}ftyp(?:m[is]f1(?:.{4})+)?he[iv][cxms]/s,
  },
  { mime: 'image/heif', extension: 'heif', signature: /^.{4}ftypm[is]f1/s },
];

/** A PDF as a file, and an image as a file and a photo. Both are known by their bytes alone. */
export const documentReader: Reader = {
  canRead: (start) => kindOf(start) !== undefined,

  async *read(file) {
    const bytes = await wholeFile(file);
    const kind = kindOf(bytes);
    if (!kind) throw problem('not_pdf_or_image', {});
    const { stem, extension } = splitFileName(file.name);
    const named = mimeOfExtension(extension);
    const title =
      named || IMAGES.some((image) => image.extension === extension.toLowerCase())
        ? stem
        : file.name;
    const name =
      named === kind.mime ? safeFileName(file.name) : safeFileName(title, kind.extension);
    const sha256 = await sha256Of(bytes);
    const records = [parsedFile(sha256, { name, mime: kind.mime, sha256, bytes })];
    if (kind !== PDF) {
      const photo = {
        title: fieldLine(title),
        date: takenAt(bytes),
        file: importedFileReference(sha256),
      };
      records.push(parsedRecord('photo', sha256, photo));
    }
    yield { records };
  },
};

function kindOf(bytes: Uint8Array): FileKind | undefined {
  const start = byteString(bytes.subarray(0, 48));
  const image = IMAGES.find(({ signature }) => signature.test(start));
  return image ?? (beginsAsPdf(bytes) ? PDF : undefined);
}

function takenAt(bytes: Uint8Array<ArrayBuffer>): string | null {
  try {
    const { exif } = ExifReader.load(bytes.buffer, { expanded: true, includeTags: { exif: true } });
    const instants = [
      [exif?.DateTimeOriginal, exif?.OffsetTimeOriginal],
      [exif?.DateTimeDigitized, exif?.OffsetTimeDigitized],
      [exif?.DateTime, exif?.OffsetTime],
    ].map(([time, zone]) => parseInstant(`${time?.description ?? ''} ${zone?.description ?? ''}`));
    return instants.find((instant) => instant !== null) ?? null;
  } catch {
    // Damaged metadata is no reason to refuse the picture.
    return null;
  }
}
