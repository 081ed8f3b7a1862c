import { mimeOfExtension, PDF } from '../../../core/formats/files/file-kind.ts';
import type { Body } from '../../../core/model/data-maps.ts';
import { splitFileName } from '../../../core/model/file-names.ts';
import type { BillEntry, FileEntry } from '../../../kit/harvest.ts';

/** Parts a bill from its document, so that no address or header is stored with the bill. */
export function separateInvoice(entry: BillEntry): {
  key: string;
  body: Body<'bill'>;
  file: FileEntry;
} {
  const {
    key = '',
    fileurl,
    dataUri,
    blob,
    download,
    requestOptions,
    filename,
    contentType,
    subPath,
    qualificationLabel,
    fileAttributes,
    forceReplaceFile,
    shouldReplaceFile,
    ...body
  } = entry;
  const which = body.vendorRef ?? `${body.amount ?? ''}${body.currency ?? ''}`;
  const name = filename ?? body.title ?? [body.date, body.vendor, which].filter(Boolean).join('_');
  const isPdfByDefault = !contentType && !mimeOfExtension(splitFileName(name).extension);
  return {
    key,
    body,
    file: {
      key: `document of bill ${key}`,
      filename: isPdfByDefault ? `${name}.${PDF.extension}` : name,
      fileurl,
      dataUri,
      blob,
      download,
      requestOptions,
      contentType,
      subPath,
      qualificationLabel,
      fileAttributes,
      forceReplaceFile,
      shouldReplaceFile,
    },
  };
}
