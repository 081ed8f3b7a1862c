import type { DocumentClient } from '../../core/client/document-client.ts';
import type { RecordReader } from '../../core/collections/record-reader.ts';
import { isPresent } from '../../core/collections/records.ts';
import type { DocumentReader } from '../../core/extractor/document-reader.ts';
import { fileIdsIn } from '../../core/extractor/records/held-documents.ts';
import { learnedLayouts } from '../../core/extractor/records/learned-layouts.ts';
import { checkAttachment } from '../../core/formats/files/check-file.ts';
import {
  importedFileReference,
  parsedFile,
  wholeFile,
} from '../../core/formats/reader/parsed-records.ts';
import { sha256Of } from '../../core/model/digest.ts';
import { safeFileName } from '../../core/model/file-names.ts';
import { IMPORT_SOURCE, recordId } from '../../core/model/ids.ts';
import { problem } from '../../core/model/notices.ts';
import { recordType } from '../../core/record-types/registry.ts';
import type { ImportedRecord, PagesApi } from '../api/pages-api.ts';

export type DocumentWriter = Pick<PagesApi, 'importRecords' | 'unreadDocuments' | 'readDocuments'>;

export interface DocumentClientOptions {
  records: RecordReader;
  /** Runs a query once the archive is open, and explains its failure. */
  read<Value>(query: () => Promise<Value>): Promise<Value>;
  writer: DocumentWriter;
  reader: DocumentReader;
}

export function documentClient({
  records,
  read,
  writer,
  reader,
}: DocumentClientOptions): DocumentClient {
  const layouts: DocumentClient['layouts'] = () => read(() => learnedLayouts(records));
  return {
    layouts,
    extract: async (file, options) =>
      reader.extract(
        { bytes: await wholeFile(file), name: file.name },
        { ...options, layouts: await layouts() },
      ),

    async addRecord(type, fields, file) {
      // Two bills that are typed in alike are still two.
      const key = crypto.randomUUID();
      const document = file && (await documentRecord(file));
      const [field = ''] = recordType(type).fileFields ?? [];
      const body = { ...fields, ...(document && { [field]: importedFileReference(document.key) }) };
      await writer.importRecords([
        { type, key, body, isManual: true },
        ...(document ? [document] : []),
      ]);
      const record = await read(() => records.recordOfMember(recordId(IMPORT_SOURCE, type, key)));
      if (!record)
        throw problem('invalid_record', { reason: 'it is a copy of one that was erased' });
      return record.id;
    },

    readingsOf: (id) =>
      read(async () => {
        const record = await records.record(id);
        const found = record ? await records.recordsReadFrom(fileIdsIn(record)) : [];
        return found.filter(({ members }) => members.some(isPresent));
      }),
    unreadDocuments: () => writer.unreadDocuments(),
    readDocuments: (ids, options) => writer.readDocuments(ids, options),
  };
}

/** Under the key that dropping the same file gives it. */
async function documentRecord(file: File): Promise<ImportedRecord> {
  const bytes = await wholeFile(file);
  const sha256 = await sha256Of(bytes);
  const checked = await checkAttachment(bytes, safeFileName(file.name), file.type);
  return { ...parsedFile(sha256, { ...checked, sha256, bytes }), bytes: new Blob([bytes]) };
}
