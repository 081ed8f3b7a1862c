// Steps that follow the locker's real ones, for the tests of migration itself.

import { sql } from 'kysely';
import { LOCKER_FORMAT, LOCKER_MIGRATIONS } from '../../src/locker/store/migrations.ts';

/** Each fails or shows if it runs twice or out of turn. `inside` is called before the last ends. */
export function withSampleSteps(inside = async () => {}) {
  return [
    ...LOCKER_MIGRATIONS,
    {
      to: LOCKER_FORMAT + 1,
      async up({ db, columnTypes }) {
        await sql`create table trail (steps ${sql.raw(columnTypes.text)})`.execute(db);
        await sql`insert into trail values ('a')`.execute(db);
      },
    },
    {
      to: LOCKER_FORMAT + 2,
      async up({ db }) {
        await sql`update trail set steps = steps || 'b'`.execute(db);
        await sql`delete from log`.execute(db);
        await sql`drop table webhooks`.execute(db);
        await inside();
      },
    },
  ];
}
