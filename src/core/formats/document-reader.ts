import ExifReader from 'exifreader';
import { sha256Of } from '../model/digest.ts';
import { safeFileName, splitFileName } from '../model/file-names.ts';
import { problem } from '../model/notices.ts';
import { eInvoiceKind } from './e-invoices/e-invoice-kind.ts';
import { beginsAsPdf, type FileKind, HTML, mimeOfExtension, PDF } from './files/file-kind.ts';
import { IMAGES, imageKind } from './files/image-kind.ts';
import { parseInstant } from './reader/instants.ts';
import {
  fieldLine,
  importedFileReference,
  parsedFile,
  parsedRecord,
  wholeFile,
} from './reader/parsed-records.ts';
import type { Reader } from './reader/reader.ts';
import { isHtmlReceipt } from './receipts/receipt-signs.ts';

/** A PDF, an e-invoice or a receipt in HTML as a file, and an image as a file and a photo. All are known by their bytes alone. */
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
    if (kind.mime.startsWith('image/')) {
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
  const kind = imageKind(bytes) ?? eInvoiceKind(bytes) ?? (beginsAsPdf(bytes) ? PDF : undefined);
  return kind ?? (isHtmlReceipt(bytes) ? HTML : undefined);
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
