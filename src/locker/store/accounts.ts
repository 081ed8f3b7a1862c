import {
  removalMarkerId,
  withoutRemovedAccounts,
} from '../../core/collections/removed-accounts.ts';
import { slicesOf } from '../../core/model/arrays.ts';
import type { PortableAccount } from '../../core/model/runs.ts';
import { readerOf, VALUES_AT_ONCE } from './records.ts';
import type { Tenant } from './schema.ts';

/** An account that is already here stays as it is, and one that was removed stays away. */
export async function addAccounts(tenant: Tenant, accounts: PortableAccount[]): Promise<void> {
  const { db, id } = tenant;
  for (const some of slicesOf(
    await withoutRemovedAccounts(readerOf(tenant), accounts),
    VALUES_AT_ONCE,
  )) {
    await db
      .insertInto('accounts')
      .values(
        some.map((account) => ({
          instance: id,
          source: account.source,
          account: JSON.stringify(account),
        })),
      )
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

/** The names of the accounts that entries are from, which the entries themselves do not hold. */
export async function listAccounts({ db, id }: Tenant): Promise<PortableAccount[]> {
  const rows = await db
    .selectFrom('accounts')
    .select('account')
    .where('instance', '=', id)
    .orderBy('source')
    .execute();
  return rows.map(({ account }) => JSON.parse(account) as PortableAccount);
}

/** Forgets the names of the accounts whose removal is among these erasures. */
export async function dropRemovedAccounts(
  tenant: Tenant,
  erased: ReadonlySet<string>,
): Promise<void> {
  for (const { source } of await listAccounts(tenant)) {
    if (!erased.has(removalMarkerId(source))) continue;
    await tenant.db
      .deleteFrom('accounts')
      .where('instance', '=', tenant.id)
      .where('source', '=', source)
      .execute();
  }
}
