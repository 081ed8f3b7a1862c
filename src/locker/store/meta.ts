// The table `meta`: what is true of the whole locker, and not of one instance.

import type { Db } from './schema.ts';

type MetaName = 'format' | 'port' | `shared ${string}`;

export async function readMeta(db: Db, name: MetaName): Promise<string | undefined> {
  const row = await db
    .selectFrom('meta')
    .select('value')
    .where('name', '=', name)
    .executeTakeFirst();
  return row?.value;
}

export async function writeMeta(db: Db, name: MetaName, value: string): Promise<void> {
  await db
    .insertInto('meta')
    .values({ name, value })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
    .execute();
}

export async function createMetaTable(db: Db): Promise<void> {
  await db.schema
    .createTable('meta')
    .ifNotExists()
    .addColumn('name', 'text', (column) => column.primaryKey())
    .addColumn('value', 'text', (column) => column.notNull())
    .execute();
}

/** Undefined if the database is not yet a locker. */
export async function readFormat(db: Db): Promise<number | undefined> {
  const format = await readMeta(db, 'format');
  if (format === undefined) return undefined;
  if (/^[1-9]\d*$/.test(format)) return Number(format);
  throw new Error(`This locker gives its format as “${format}”, which no Garner writes.`);
}
