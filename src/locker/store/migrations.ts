import { sql } from 'kysely';
import { latestFormat, type Migration } from '../../core/model/migrations.ts';
import { addMissingKeys } from './records.ts';
import type { Db } from './schema.ts';
import type { ColumnTypes } from './table-layouts.ts';

/**
 * `db` is the transaction, and `columnTypes` has this engine's words for a new column. A step
 * changes only the database, since nothing else is undone if it is interrupted.
 */
export type LockerMigration = Migration<{ db: Db; columnTypes: ColumnTypes }>;

/**
 * The steps from each format of the locker to the next, oldest first. A new locker runs none, so a
 * step's change to the tables is made in table-layouts.ts too, and a test compares the two.
 */
export const LOCKER_MIGRATIONS: readonly LockerMigration[] = [
  {
    // Cozy's documents take Cozy's form of dates and refunds, but only in revisions from now on.
    to: 2,
    async up({ db, columnTypes }) {
      await db.schema
        .alterTable('instances')
        .addColumn('legacy_form_up_to', sql.raw(columnTypes.int))
        .execute();
      await sql`update instances set legacy_form_up_to = head_seq`.execute(db);
    },
  },
  {
    // Bills, papers and mail gain the keys by which readings find them. Keys are derived, so these
    // are today's, as a rebuild would give them. No new key joins two records that were apart.
    to: 3,
    async up({ db }) {
      for (const { id: instance } of await db.selectFrom('instances').select('id').execute())
        await addMissingKeys({ db, id: instance });
      // What is held already is read only on request.
      await sql`insert into settings (instance, name, value)
        select id, 'documents read up to', cast(head_seq as text) from instances`.execute(db);
    },
  },
];

export const LOCKER_FORMAT = latestFormat(LOCKER_MIGRATIONS);
