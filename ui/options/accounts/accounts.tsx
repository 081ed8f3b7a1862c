import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { MANIFESTS } from '../../../src/connectors/manifests.ts';
import type { Tallies } from '../../../src/core/collections/stored-record.ts';
import type { Account, Run } from '../../../src/core/model/runs.ts';
import { useTask } from '../../components/dialog.tsx';
import { EmptyState } from '../../components/empty-state.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import { Loaded, loadedValue } from '../../views/state/live.tsx';
import { LockerServices } from '../services/locker-services.tsx';
import { AccountCard } from './account-card.tsx';
import { UnplacedRuns } from './unplaced-runs.tsx';

/**
 * A sync from the icon may end before the site says who is signed in. It was then for any of the
 * site's accounts, and leaves none of them up to date. A bundle's was for a further account.
 */
function isRunOf(account: Account, { source, site, connector }: Run): boolean {
  return source ? source === account.source : site === account.site && MANIFESTS.has(connector);
}

export function Accounts({ tallies }: { tallies: Tallies }): VNode {
  const live = useExtension(async (extension) => {
    const [accounts, runs] = await Promise.all([extension.accounts(), extension.runs()]);
    accounts.sort(
      (a, b) => a.site.localeCompare(b.site) || a.identifier.localeCompare(b.identifier),
    );
    return { accounts, runs };
  }, []);
  const sources = loadedValue(live)?.accounts.map(({ source }) => source) ?? [];
  const [unsyncable, setUnsyncable] = useState<string[]>([]);
  useEffect(() => {
    background.syncableAccounts().then(
      (syncable) => setUnsyncable(sources.filter((source) => !syncable.includes(source))),
      () => {},
    );
  }, [`${sources}`]);
  const task = useTask();

  return (
    <div class="page">
      <header class="page-heading">
        <h1>{say('nav_accounts')}</h1>
        {sources.length > unsyncable.length && (
          <button
            type="button"
            aria-disabled={task.isBusy}
            onClick={() => task.run(background.syncAll)}
          >
            {say(task.isBusy ? 'working' : 'sync_all')}
          </button>
        )}
      </header>
      {task.failure}
      <Loaded live={live}>
        {({ accounts, runs }) => {
          const unplaced = runs.filter(
            (run) => !run.source && !accounts.some((account) => isRunOf(account, run)),
          );
          return (
            <>
              {accounts.length === 0 && <EmptyState icon="accounts" kind="accounts" />}
              {accounts.map((account) => (
                <AccountCard
                  key={account.source}
                  account={account}
                  counts={tallies.sources[account.source] ?? {}}
                  runs={runs.filter((run) => isRunOf(account, run))}
                  canSync={!unsyncable.includes(account.source)}
                />
              ))}
              {unplaced.length > 0 && <UnplacedRuns runs={unplaced} />}
            </>
          );
        }}
      </Loaded>
      <LockerServices />
    </div>
  );
}
