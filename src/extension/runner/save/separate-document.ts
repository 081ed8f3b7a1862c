// Parts a record from its document, so that no address or header is stored with the record.

import { mimeOfExtension, PDF } from '../../../core/formats/files/file-kind.ts';
import { splitFileName } from '../../../core/model/file-names.ts';
import type { BillEntry, FileSource, PaperEntry } from '../../../kit/harvest.ts';
import type { SavedFile } from './file-fetcher.ts';

/** The fields in which each type names its document, and says that it is still to come. */
export const DOCUMENT_FIELDS = {
  bill: { held: 'invoice', pending: 'invoicePending' },
  paper: { held: 'file', pending: 'filePending' },
} as const;

export interface DocumentedRecord {
  type: keyof typeof DOCUMENT_FIELDS;
  key: string;
  /** How to name it to a person. */
  label: string | undefined;
  body: { date: string };
  file: SavedFile;
}

export function documentKeyOf(type: DocumentedRecord['type'], key: string): string {
  return `document of ${type} ${key}`;
}

export function separateBill({ key = '', ...entry }: BillEntry): DocumentedRecord {
  const { date, vendor, vendorRef, title, amount, currency } = entry;
  const which = vendorRef ?? `${amount ?? ''}${currency ?? ''}`;
  const name = title ?? [date, vendor, which].filter(Boolean).join('_');
  return { ...separate('bill', key, entry, name), label: vendorRef ?? title };
}

export function separatePaper({ key, formerBillKey: _, ...entry }: PaperEntry): DocumentedRecord {
  const { date, title } = entry;
  return { ...separate('paper', key, entry, `${date}_${title}`), label: title };
}

function separate(
  type: DocumentedRecord['type'],
  key: string,
  entry: FileSource & { date: string },
  defaultName: string,
): Omit<DocumentedRecord, 'label'> {
  const {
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
  const name = filename ?? defaultName;
  const isPdfByDefault = !contentType && !mimeOfExtension(splitFileName(name).extension);
  return {
    type,
    key,
    body,
    file: {
      key: documentKeyOf(type, key),
      isDocument: true,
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
