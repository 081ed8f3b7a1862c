import { type Edits, isErased } from '../../core/collections/records.ts';
import {
  removalMarkerId,
  withoutRemovedAccounts,
} from '../../core/collections/removed-accounts.ts';
import type { PortableAccount } from '../../core/model/runs.ts';
import type { Archive } from './archive.ts';
import { type Database, inTransaction } from './database.ts';
import { allRecords, readerOf } from './lookups.ts';

/** Accounts from another replica. One that is already here stays as it is; a new one starts with a full sync. */
export async function addAccounts(db: Database, accounts: PortableAccount[]): Promise<void> {
  if (accounts.length === 0) return;
  await inTransaction(db, 'rw', ['accounts', 'records'], async (stores) => {
    for (const account of await withoutRemovedAccounts(readerOf(stores), accounts)) {
      if (await stores.accounts.get(account.source)) continue;
      await stores.accounts.add({ ...account, remembersCredentials: false, unfinished: true });
    }
  });
}

/** Erases all that an account has said. What other sources say of the same things is not barred. */
export async function eraseAccount(
  archive: Archive,
  { source, connector }: PortableAccount,
): Promise<void> {
  const body = { identifier: connector, contact: {} };
  await archive.commit({
    changes: [{ id: removalMarkerId(source), type: `identity/${connector}`, source, body }],
  });
  const edits = new Map<string, Edits>();
  for await (const batch of allRecords(archive.db)) {
    for (const member of batch.flatMap(({ members }) => members)) {
      if (member.source === source && !isErased(member)) edits.set(member.id, { erased: [] });
    }
  }
  await archive.commit({ edits });
}
