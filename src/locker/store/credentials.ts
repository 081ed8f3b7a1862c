// Cozy's `io.cozy.accounts`. They are kept outside the log, so they are never synced.

import { COZY_ID } from '../../core/model/data-maps.ts';
import type { CredentialsRow, Db, Tenant } from './schema.ts';

export function listCredentials({ db, id }: Tenant): Promise<CredentialsRow[]> {
  return db
    .selectFrom('credentials')
    .selectAll()
    .where('instance', '=', id)
    .orderBy('id')
    .execute();
}

export async function findCredentials(
  { db, id }: Tenant,
  name: unknown,
): Promise<CredentialsRow | undefined> {
  if (typeof name !== 'string' || !COZY_ID.test(name)) return undefined;
  return db
    .selectFrom('credentials')
    .selectAll()
    .where('instance', '=', id)
    .where('id', '=', name)
    .executeTakeFirst();
}

/** Inside the instance's lock. */
export async function writeCredentials(db: Db, row: CredentialsRow): Promise<void> {
  await db
    .insertInto('credentials')
    .values(row)
    .onConflict((conflict) => conflict.columns(['instance', 'id']).doUpdateSet(row))
    .execute();
}

export async function dropCredentials({ db, id }: Tenant, name: string): Promise<void> {
  await db.deleteFrom('credentials').where('instance', '=', id).where('id', '=', name).execute();
}
