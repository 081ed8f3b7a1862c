import { slicesOf } from '../../model/lists.ts';
import type { BackedUpAccount } from '../../model/runs.ts';
import { VALUES_AT_ONCE } from './records.ts';
import type { Tenant } from './schema.ts';

/** An account that is already here stays as it is. */
export async function addAccounts({ db, id }: Tenant, accounts: BackedUpAccount[]): Promise<void> {
  for (const some of slicesOf(accounts, VALUES_AT_ONCE)) {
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
export async function listAccounts({ db, id }: Tenant): Promise<BackedUpAccount[]> {
  const rows = await db
    .selectFrom('accounts')
    .select('account')
    .where('instance', '=', id)
    .orderBy('source')
    .execute();
  return rows.map(({ account }) => JSON.parse(account) as BackedUpAccount);
}
