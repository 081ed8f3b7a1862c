import { withoutRemoved } from '../collections/removals.ts';
import type { BackedUpAccount } from '../model/runs.ts';
import { type Database, inTransaction } from './database.ts';
import { readerOf } from './reading.ts';

/** Accounts from another replica. One that is already here stays as it is; a new one starts with a full sync. */
export async function addAccounts(db: Database, accounts: BackedUpAccount[]): Promise<void> {
  if (accounts.length === 0) return;
  await inTransaction(db, 'rw', ['accounts', 'records'], async (stores) => {
    for (const account of await withoutRemoved(readerOf(stores), accounts)) {
      if (await stores.accounts.get(account.source)) continue;
      await stores.accounts.add({ ...account, remembersCredentials: false, unfinished: true });
    }
  });
}
