import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { MANIFESTS } from '../../../src/connectors/manifests.ts';
import type { Tallies } from '../../../src/core/collections/stored-record.ts';
import { problem } from '../../../src/core/model/notices.ts';
import { GENERAL } from '../../../src/core/model/recipes.ts';
import { type Account, accountName, type Run } from '../../../src/core/model/runs.ts';
import { PRIMARY_TYPES, type PrimaryType } from '../../../src/core/model/service-types.ts';
import type { SyncOptions } from '../../../src/extension/api/pages-api.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { useTask } from '../../components/dialog.tsx';
import { formatCount, formatDate, say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import { RefusedHosts } from '../../shared/refused-hosts.tsx';
import { Covered, Problems, RunProgress, resultOf, StatusPill } from '../../shared/run-view.tsx';
import { connectorName, siteName } from '../../shared/source-names.ts';
import { useRun } from '../../shared/use-run.ts';
import { loadedValue } from '../../views/state/live.tsx';
import { hrefOf } from '../../views/state/route.ts';
import { RangeDialog, RemoveDialog } from './account-dialogs.tsx';
import { RunHistory } from './run-history.tsx';
import { ScheduleSelect } from './schedule-select.tsx';

interface Props {
  account: Account;
  counts: Tallies['sources'][string];
  runs: Run[];
  /** False where a sync has to start on the site itself, or in another browser. */
  canSync: boolean;
}

export function AccountCard({ account, counts, runs, canSync }: Props): VNode {
  const { source, site, connector, remembersCredentials, since } = account;
  const person = accountName(account);
  const isBrowserAccount = MANIFESTS.get(connector)?.permission !== undefined;
  const countOf = (type: PrimaryType): number => counts[`${type}/${connector}`] ?? 0;
  const bundle = loadedValue(useExtension((extension) => extension.bundle(connector), [connector]));
  const name = bundle?.current.terms.name ?? connectorName(connector);
  const task = useTask();
  const [dialog, setDialog] = useState<'range' | 'remove'>();
  // A run that the disk had no room to record is known only by its id.
  const [startedId, setStartedId] = useState<string>();
  const stored = runs[0];
  const unrecorded = runs.some(({ id }) => id === startedId) ? undefined : startedId;
  const latest = useRun(unrecorded ?? stored?.id).run ?? stored;
  const isRunning = latest?.status === 'running';

  async function start(options: SyncOptions): Promise<void> {
    const access = await background.accessOf(source);
    // Firefox rejects a request that is not straight from a click, even for what is held.
    const isAllowed =
      (await browser.permissions.contains(access)) ||
      (await browser.permissions.request(access).catch(() => false));
    if (!isAllowed) throw problem('no_permission', { site });
    setStartedId(await background.syncAccount(source, options));
  }
  const sync = (options: SyncOptions = {}): Promise<boolean> => task.run(() => start(options));

  return (
    <section class="card account" aria-label={`${site} ${person}`}>
      <header>
        <div>
          <h2>
            {siteName(account)} {latest && <StatusPill status={latest.status} />}
          </h2>
          <p class="muted">
            {[person !== site && person, !isBrowserAccount && name].filter(Boolean).join(' · ')}
          </p>
        </div>
        {canSync && (
          <div class="actions">
            {!isBrowserAccount && (
              <button type="button" disabled={isRunning} onClick={() => sync({ everything: true })}>
                {say('sync_everything')}
              </button>
            )}
            <button type="button" class="primary" disabled={isRunning} onClick={() => sync()}>
              {say('sync')}
            </button>
          </div>
        )}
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
      {task.failure}
      {latest && isRunning && <RunProgress run={latest} />}
      {latest && !isRunning && (
        <>
          <p>
            {say('last_sync', {
              when: formatDate(latest.startedAt),
              result: resultOf(latest) || say('result_none_saved'),
            })}
          </p>
          <Covered run={latest} />
          <Problems run={latest} most={3} />
          {canSync && <RefusedHosts run={latest} onAllowed={sync} />}
        </>
      )}
      {canSync ? (
        <ScheduleSelect account={account} task={task} />
      ) : (
        <p class="muted">
          {say(isBrowserAccount ? 'account_other_browser' : 'account_from_page', { site })}
        </p>
      )}
      {canSync && !isBrowserAccount && connector !== GENERAL && (
        <label class="remember">
          <input
            type="checkbox"
            defaultChecked={remembersCredentials}
            onChange={({ currentTarget }) =>
              task.run(() => background.rememberCredentials(source, currentTarget.checked))
            }
          />
          <span>
            {say('account_remember')}
            <small class="muted">{say('account_remember_hint')}</small>
          </span>
        </label>
      )}
      {runs.length > 0 && <h3>{say('account_runs')}</h3>}
      <RunHistory runs={runs} />
      <div class="actions">
        {canSync && !isBrowserAccount && (
          <button type="button" disabled={isRunning} onClick={() => setDialog('range')}>
            {since ? say('account_since', { day: formatDate(since) }) : say('account_range')}
          </button>
        )}
        <button type="button" disabled={isRunning} onClick={() => setDialog('remove')}>
          {say('account_remove')}
        </button>
      </div>
      {dialog === 'range' && (
        <RangeDialog
          since={since}
          onSync={(range) => start({ range })}
          onClose={() => setDialog(undefined)}
        />
      )}
      {dialog === 'remove' && (
        <RemoveDialog account={account} onClose={() => setDialog(undefined)} />
      )}
    </section>
  );
}
