import { linkedBillIds } from '../collections/payment-links.ts';
import type { CollectionRecord } from '../collections/records.ts';
import { referencedFileId } from '../model/ids.ts';
import type { ArchiveClient, ArchivedFile } from './archive-client.ts';

/** A bill's payments, or a transaction's bills. */
export async function linkedRecords(
  archive: ArchiveClient,
  record: CollectionRecord,
): Promise<CollectionRecord[]> {
  if (record.type === 'bill') return archive.payments(record.id);
  const bills = record.type === 'transaction' ? linkedBillIds(record) : [];
  return bills.length === 0 ? [] : archive.getMany(bills);
}

/** The file that a reference such as a bill's `invoice` names. */
export async function referencedFile(
  archive: ArchiveClient,
  reference: unknown,
): Promise<ArchivedFile | undefined> {
  const id = referencedFileId(reference);
  return id === undefined ? undefined : archive.file(id);
}
