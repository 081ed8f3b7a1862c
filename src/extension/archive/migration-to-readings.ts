import { type PackedRecord, unpackCollectionRecord } from '../../core/collections/packed-record.ts';
import { toStoredRecord } from '../../core/collections/stored-record.ts';
import type { DatabaseMigration } from './open-and-migrate.ts';

/** Those with records that a reading has to find. */
const LISTS = ['bill', 'paper', 'message', 'trash'];
const RECORDS_AT_ONCE = 500;

/**
 * Bills, papers and mail gain the keys by which readings find them. Keys are derived, so these are
 * today's, as a rebuild would give them. No new key joins two records that were apart.
 */
export const TO_READINGS: DatabaseMigration = {
  to: 3,
  stores: { documentReads: 'id, waitingFrom' },
  async up(transaction) {
    const records = transaction.table<PackedRecord, string>('records');
    for (const list of LISTS) {
      for (let after = `${list} `; ; ) {
        const range = records.where('place').between(after, `${list}!`, false);
        const rows = await range.raw().limit(RECORDS_AT_ONCE).toArray();
        if (rows.length === 0) break;
        await records.bulkPut(
          rows.map((row) => ({ ...row, keys: toStoredRecord(unpackCollectionRecord(row)).keys })),
        );
        after = rows.at(-1)?.place ?? '';
      }
    }
  },
};
