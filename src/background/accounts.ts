import { type Database, inTransaction, type Stores, writeTo } from '../archive/database.ts';
import { FORCE_FULL_SYNC } from '../kit/full-sync.ts';
import type { RunContext } from '../kit/launcher.ts';
import { accountSource } from '../model/ids.ts';
import type { Account } from '../model/runs.ts';
import type { Scope } from './scope.ts';

/** Notes that an account's run has begun, and gives the account as it was before. */
export function beginAccountRun(db: Database, scope: Scope, identifier: string): Promise<Account> {
  const { manifest, site, home } = scope;
  const source = accountSource(manifest.slug, site, identifier);
  const begin = async ({ accounts }: Stores): Promise<Account> => {
    const before = (await accounts.get(source)) ?? {
      source,
      connector: manifest.slug,
      site,
      identifier,
      home,
      remembersCredentials: false,
      unfinished: false,
    };
    await accounts.put({ ...before, home, unfinished: true });
    return before;
  };
  return inTransaction(db, 'rw', ['accounts'], begin);
}

export async function noteSuccess(db: Database, { manifest, journal }: Scope): Promise<void> {
  const { source = '', startedAt, full } = journal.run;
  const success = {
    unfinished: false,
    lastSuccess: startedAt,
    syncedVersion: manifest.version,
    ...(full && { lastFullSuccess: startedAt }),
  };
  await writeTo(db, 'accounts', (accounts) => accounts.update(source, success));
}

export function contextOf({ manifest }: Scope, account: Account, everything: boolean): RunContext {
  const isCurrent = account.syncedVersion === manifest.version;
  return {
    manifest,
    sourceAccountIdentifier: account.identifier,
    flags: { [FORCE_FULL_SYNC]: everything },
    trigger: {
      current_state: {
        last_execution: isCurrent ? account.lastSuccess : undefined,
        last_full_sync: isCurrent ? account.lastFullSuccess : undefined,
        status: account.unfinished ? 'errored' : 'done',
      },
    },
  };
}
