import { isAccountRemoved } from '../../core/collections/removed-accounts.ts';
import { accountSource } from '../../core/model/ids.ts';
import type { Account, DayRange } from '../../core/model/runs.ts';
import { primaryOf } from '../../core/model/service-types.ts';
import { withoutSession } from '../../core/model/session-addresses.ts';
import { FORCE_FULL_SYNC } from '../../kit/full-sync.ts';
import type { RunContext } from '../../kit/launcher.ts';
import { type Database, inTransaction, type Stores, writeTo } from '../archive/database.ts';
import { readerOf } from '../archive/lookups.ts';
import { beginSave, finishSave } from '../archive/unfinished-saves.ts';
import type { RunEnvironment } from './environment/run-environment.ts';
import type { Identity } from './identify-account.ts';

/** An account's address reaches backups and the locker, so it must hold no session. */
function homeWithoutSession({ manifest, home }: RunEnvironment): string {
  return manifest.startsFromPage ? `${new URL(home).origin}/` : withoutSession(home);
}

/** Notes that an account's run has begun, and gives the account as it was before. */
export async function beginAccountRun(
  db: Database,
  environment: RunEnvironment,
  { identifier, clues }: Identity,
  { range, keepsPassword = false }: { range?: DayRange; keepsPassword?: boolean },
): Promise<Account> {
  const { manifest, site, reporter } = environment;
  const home = homeWithoutSession(environment);
  let source = accountSource(manifest.slug, site, identifier);
  for (let removals = 1; await isAccountRemoved(readerOf(db), source); removals++) {
    source = accountSource(manifest.slug, site, identifier, removals);
  }
  const begin = async (stores: Stores): Promise<Account> => {
    const { accounts } = stores;
    await beginSave(stores, source, manifest.serviceTypes.map(primaryOf), reporter.run.id);
    const before = (await accounts.get(source)) ?? {
      source,
      connector: manifest.slug,
      site,
      identifier,
      home,
      remembersCredentials: keepsPassword,
      unfinished: false,
    };
    const since = range ? range.from : before.since;
    await accounts.put({
      ...before,
      home,
      since,
      ...(clues && { clues }),
      unfinished: true,
      ...(range && { lastSuccess: undefined }),
    });
    // Under another range, a page with nothing new may still have pages with news behind it.
    return range ? { ...before, lastSuccess: undefined } : before;
  };
  return inTransaction(db, 'rw', ['accounts', 'settings'], begin);
}

export async function recordSuccess(
  db: Database,
  { manifest, reporter, range }: RunEnvironment,
): Promise<void> {
  const { id, source = '', startedAt, full } = reporter.run;
  // A run that stops at a date may not have reached what an earlier one left half saved.
  await inTransaction(db, 'rw', ['settings'], (stores) =>
    finishSave(stores, source, range.to ? id : undefined),
  );
  // What lies after the range's end is still to be read.
  if (range.to) return;
  const success = {
    unfinished: false,
    lastSuccess: startedAt,
    syncedVersion: manifest.version,
    ...(full && { lastFullSuccess: startedAt }),
  };
  await writeTo(db, 'accounts', (accounts) => accounts.update(source, success));
}

export function runContextOf(
  { manifest }: RunEnvironment,
  account: Account,
  everything: boolean,
): RunContext {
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
