import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { SCHEDULES } from '../../../src/core/model/schedules.ts';
import type { ServiceChange, ServiceView } from '../../../src/core/model/services.ts';
import { Dialog, useTask } from '../../components/dialog.tsx';
import { formatDate, localisedText, say } from '../../components/format.ts';
import { StatusPill } from '../../shared/run-view.tsx';
import { mutate } from '../locker-client/locker-requests.ts';
import { CurrentRun } from './current-run.tsx';
import { resultText, statusOf } from './run-outcome.ts';
import { RunProblems, ServiceRuns } from './service-runs.tsx';

const PERIODS = ['hourly', ...SCHEDULES] as const;

interface Props {
  view: ServiceView;
  isSandboxed: boolean;
  onSetUp(): void;
  onCopy(): void;
}

export function ServiceCard({ view, isSandboxed, onSetUp, onCopy }: Props): VNode {
  const {
    id,
    slug,
    name,
    account,
    descriptions,
    isSetUp,
    currentRun,
    lastRun,
    schedule,
    nextRun,
    isPaused,
    hosts,
    refusedHosts,
  } = view;
  const path = `/services/${id}`;
  const task = useTask();
  const [isRemoving, setRemoving] = useState(false);
  const change = (body: ServiceChange): Promise<boolean> =>
    task.run(() => mutate({ method: 'PUT', path, body }));
  const latest = currentRun ?? lastRun;

  return (
    <section class="card account" aria-label={`${name} ${id}`}>
      <header>
        <div>
          <h3>
            {name} {latest && <StatusPill status={statusOf(latest)} />}
          </h3>
          <p class="muted">
            {[account?.login ?? (id !== slug && id), localisedText(descriptions)]
              .filter(Boolean)
              .join(' · ')}
          </p>
        </div>
        <div class="actions">
          {view.fields.length > 0 && (
            <button
              type="button"
              class={isSetUp ? undefined : 'primary'}
              disabled={Boolean(currentRun)}
              onClick={onSetUp}
            >
              {say(isSetUp ? 'service_settings' : 'service_set_up')}
            </button>
          )}
          {isSetUp && (
            <button
              type="button"
              class="primary"
              disabled={Boolean(currentRun)}
              onClick={() => task.run(() => mutate({ method: 'POST', path: `${path}/runs` }))}
            >
              {say('service_run')}
            </button>
          )}
        </div>
      </header>
      {task.failure}
      {currentRun && <CurrentRun view={view} run={currentRun} />}
      {lastRun && !currentRun && (
        <>
          <p>
            {say('last_sync', {
              when: formatDate(lastRun.startedAt ?? lastRun.queuedAt),
              result: resultText(lastRun) || say('result_none_saved'),
            })}
          </p>
          <RunProblems run={lastRun} />
        </>
      )}
      {!currentRun &&
        refusedHosts.map((host) => (
          <div class="actions refused-host" key={host}>
            <p>{say('service_refused_host', { host })}</p>
            <button type="button" onClick={() => change({ allow: [host] })}>
              {say('service_allow_host')}
            </button>
            <button type="button" onClick={() => change({ forbid: [host] })}>
              {say('service_ignore_host')}
            </button>
          </div>
        ))}
      <p class="schedule">
        <label>
          {say('schedule_label')}{' '}
          <select
            value={schedule ?? ''}
            onChange={({ currentTarget }) => change({ schedule: currentTarget.value || null })}
          >
            <option value="">{say('schedule_manual')}</option>
            {PERIODS.map((period) => (
              <option key={period} value={period}>
                {say(`schedule_${period}`)}
              </option>
            ))}
            {schedule && !PERIODS.some((period) => period === schedule) && (
              <option value={schedule}>{schedule}</option>
            )}
          </select>
        </label>
        {nextRun && <span class="muted">{say('service_next', { when: formatDate(nextRun) })}</span>}
        {schedule && isPaused && <span class="muted">{say('service_paused')}</span>}
      </p>
      {isSandboxed && hosts.length > 0 && (
        <p class="muted">{say('service_hosts', { hosts: hosts.join(', ') })}</p>
      )}
      <ServiceRuns view={view} />
      <div class="actions">
        {view.fields.length > 0 && isSetUp && (
          <button type="button" onClick={onCopy}>
            {say('service_copy')}
          </button>
        )}
        <button type="button" onClick={() => setRemoving(true)}>
          {say('account_remove')}
        </button>
      </div>
      {isRemoving && (
        <Dialog
          title={say('remove_title', { site: name })}
          confirm={{ label: say('remove_confirm'), work: () => mutate({ method: 'DELETE', path }) }}
          onClose={() => setRemoving(false)}
        >
          <p>{say('service_remove_body')}</p>
        </Dialog>
      )}
    </section>
  );
}
