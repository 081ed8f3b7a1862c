// Small values that an instance keeps outside its log, so they are never synced.

import type { Db, Tenant } from './schema.ts';

/** The position in the log up to which the documents that programs stored have been read. */
export const READ_UP_TO = 'documents read up to';

export async function readSetting<Value>(
  { db, id }: Tenant,
  name: string,
): Promise<Value | undefined> {
  const row = await db
    .selectFrom('settings')
    .selectAll()
    .where('instance', '=', id)
    .where('name', '=', name)
    .executeTakeFirst();
  const isLive = row && (row.expires_at === null || row.expires_at > Date.now());
  return isLive ? (JSON.parse(row.value) as Value) : undefined;
}

/** `lifetime` is in milliseconds. */
export async function writeSetting(
  { db, id }: Tenant,
  name: string,
  given: unknown,
  lifetime?: number,
): Promise<void> {
  const change = {
    value: JSON.stringify(given),
    expires_at: lifetime === undefined ? null : Date.now() + lifetime,
  };
  await db
    .insertInto('settings')
    .values({ instance: id, name, ...change })
    .onConflict((conflict) => conflict.columns(['instance', 'name']).doUpdateSet(change))
    .execute();
}

export async function dropSetting({ db, id }: Tenant, name: string): Promise<void> {
  await db.deleteFrom('settings').where('instance', '=', id).where('name', '=', name).execute();
}

export async function sweepSettings(db: Db): Promise<void> {
  await db.deleteFrom('settings').where('expires_at', '<', Date.now()).execute();
}
