import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Tallies } from '../../../src/core/collections/stored-record.ts';
import { useTask } from '../../components/dialog.tsx';
import { EmptyState } from '../../components/empty-state.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import { Loaded, loadedValue } from '../../views/state/live.tsx';
import { LockerServices } from '../services/locker-services.tsx';
import { AccountCard } from './account-card.tsx';
import { RunHistory } from './run-history.tsx';

export function Accounts({ tallies }: { tallies: Tallies }): VNode {
  const live = useExtension(async (extension) => {
    const [accounts, runs] = await Promise.all([extension.accounts(), extension.runs()]);
    accounts.sort(
      (a, b) => a.site.localeCompare(b.site) || a.identifier.localeCompare(b.identifier),
    );
    return { accounts, runsBySource: Map.groupBy(runs, ({ source }) => source) };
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
        {({ accounts, runsBySource }) => {
          const runsWithoutAccount = runsBySource.get(undefined);
          return (
            <>
              {accounts.length === 0 && <EmptyState icon="accounts" kind="accounts" />}
              {accounts.map((account) => (
                <AccountCard
                  key={account.source}
                  account={account}
                  counts={tallies.sources[account.source] ?? {}}
                  runs={runsBySource.get(account.source) ?? []}
                  canSync={!unsyncable.includes(account.source)}
                />
              ))}
              {runsWithoutAccount && (
                <section class="card account">
                  <h2>{say('accounts_unplaced')}</h2>
                  <RunHistory runs={runsWithoutAccount} namesSite />
                </section>
              )}
            </>
          );
        }}
      </Loaded>
      <LockerServices />
    </div>
  );
}
