import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import type { Tallies } from '../../../src/collections/rows.ts';
import type { SyncOptions } from '../../../src/messaging/pages-api.ts';
import { problem } from '../../../src/model/notices.ts';
import type { Account, Run } from '../../../src/model/runs.ts';
import { PRIMARY_TYPES, type PrimaryType } from '../../../src/model/service-types.ts';
import { explainError, formatCount, say } from '../../shared/format.ts';
import { Icon } from '../../shared/icon.tsx';
import { Problems, RunProgress, StatusPill } from '../../shared/run-view.tsx';
import { service } from '../../shared/service.ts';
import { useRun } from '../../shared/use-run.ts';
import { EmptyState } from '../empty-state.tsx';
import { Loaded, useLive } from '../live.tsx';
import { hrefOf } from '../route.ts';
import { RunHistory } from './run-history.tsx';

export function Accounts({ tallies }: { tallies: Tallies }): VNode {
  const live = useLive(async (db) => {
    const [accounts, runs] = await Promise.all([
      db.accounts.toArray(),
      db.runs.orderBy('[site+startedAt]').reverse().toArray(),
    ]);
    accounts.sort(
      (a, b) => a.site.localeCompare(b.site) || a.identifier.localeCompare(b.identifier),
    );
    return { accounts, runsBySource: Map.groupBy(runs, ({ source }) => source) };
  }, []);
  return (
    <div class="page">
      <header class="page-heading">
        <h1>{say('nav_accounts')}</h1>
      </header>
      <Loaded live={live}>
        {({ accounts, runsBySource }) => {
          const unplaced = runsBySource.get(undefined);
          return (
            <>
              {accounts.length === 0 && <EmptyState icon="accounts" kind="accounts" />}
              {accounts.map((account) => (
                <AccountCard
                  key={account.source}
                  account={account}
                  counts={tallies.sources[account.source] ?? {}}
                  runs={runsBySource.get(account.source) ?? []}
                />
              ))}
              {unplaced && (
                <section class="card account">
                  <h2>{say('accounts_unplaced')}</h2>
                  <RunHistory runs={unplaced} namesSite />
                </section>
              )}
            </>
          );
        }}
      </Loaded>
    </div>
  );
}

interface CardProps {
  account: Account;
  counts: Tallies['sources'][string];
  runs: Run[];
}

function AccountCard({ account, counts, runs }: CardProps): VNode {
  const { source, site, identifier, remembersCredentials } = account;
  const countOf = (type: PrimaryType): number => counts[`${type}/${account.connector}`] ?? 0;
  const [error, setError] = useState<unknown>();
  // A run that the disk had no room to record is known only by its id.
  const [startedId, setStartedId] = useState<string>();
  const stored = runs[0];
  const unrecorded = runs.some(({ id }) => id === startedId) ? undefined : startedId;
  const latest = useRun(unrecorded ?? stored?.id).run ?? stored;
  const isRunning = latest?.status === 'running';

  async function sync(options: SyncOptions): Promise<void> {
    setError(undefined);
    try {
      const origins = await service.originsOf(source);
      if (!(await browser.permissions.request({ origins })))
        throw problem('no_permission', { site });
      setStartedId(await service.syncAccount(source, options));
    } catch (failure) {
      setError(failure);
    }
  }

  return (
    <section class="card account" aria-label={`${site} ${identifier}`}>
      <header>
        <div>
          <h2>
            {site} {latest && <StatusPill status={latest.status} />}
          </h2>
          <p class="muted">{identifier}</p>
        </div>
        <div class="actions">
          <button type="button" disabled={isRunning} onClick={() => sync({ everything: true })}>
            {say('sync_everything')}
          </button>
          <button type="button" class="primary" disabled={isRunning} onClick={() => sync({})}>
            {say('sync')}
          </button>
        </div>
      </header>
      <ul class="holdings">
        {PRIMARY_TYPES.filter(countOf).map((type) => (
          <li key={type}>
            <Icon name={type} />{' '}
            <a href={hrefOf({ list: type, account: source })}>{say(`type_${type}`)}</a>{' '}
            <strong>{formatCount(countOf(type))}</strong>
          </li>
        ))}
      </ul>
      {error !== undefined && (
        <p class="alert" role="alert">
          {explainError(error)}
        </p>
      )}
      {latest && (isRunning ? <RunProgress run={latest} /> : <Problems run={latest} most={3} />)}
      <label class="remember">
        <input
          type="checkbox"
          defaultChecked={remembersCredentials}
          onChange={({ currentTarget }) =>
            service.rememberCredentials(source, currentTarget.checked).catch(setError)
          }
        />
        <span>
          {say('account_remember')}
          <small class="muted">{say('account_remember_hint')}</small>
        </span>
      </label>
      <h3>{say('account_runs')}</h3>
      <RunHistory runs={runs} />
    </section>
  );
}
