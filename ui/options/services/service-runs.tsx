import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import * as z from 'zod';
import {
  type ServiceRun,
  type ServiceView,
  serviceRunSchema,
} from '../../../src/core/model/services.ts';
import { formatClock, formatDate, say } from '../../components/format.ts';
import { StatusPill } from '../../shared/run-view.tsx';
import { Loaded, loadedValue } from '../../views/state/live.tsx';
import { query, useLocker } from '../locker-client/locker-requests.ts';
import { problemsOf, resultText, statusOf } from './run-outcome.ts';

const RUNS_SHOWN = 10;
const LINES_SHOWN = 300;

export function RunProblems({ run }: { run: ServiceRun }): VNode | null {
  return run.error ? (
    <ul class="problems">
      {problemsOf(run).map((text) => (
        <li key={text}>{text}</li>
      ))}
    </ul>
  ) : null;
}

export function ServiceRuns({
  view: { id, kind, currentRun, lastRun },
}: {
  view: ServiceView;
}): VNode {
  const path = `/services/${id}`;
  const live = useLocker(
    async () => z.array(serviceRunSchema).parse(await query({ path: `${path}/runs` })),
    [id, currentRun?.id, lastRun?.id],
  );
  const runs = loadedValue(live)?.slice(0, RUNS_SHOWN) ?? [];
  return (
    <>
      {runs.length > 0 && <h4>{say('account_runs')}</h4>}
      <ul class="runs">
        {runs.map((run) => (
          // One that is under way is a new object at each look, so its log is read again.
          <LogEntry
            key={run.id}
            path={`${path}/runs/${run.id}`}
            run={run.id === currentRun?.id ? currentRun : run}
          />
        ))}
        {kind === 'service' && <LogEntry path={`${path}/log`} />}
      </ul>
    </>
  );
}

/** A run's log, or without one the service's own. */
function LogEntry({ path, run }: { path: string; run?: ServiceRun }): VNode {
  const [isOpen, setOpen] = useState(false);
  const time = run?.startedAt ?? run?.queuedAt;
  return (
    <li>
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary>
          {run ? <time dateTime={time}>{formatDate(time)}</time> : say('service_own_log')}
          {run && <span class="muted">{resultText(run)}</span>}
          {run && <StatusPill status={statusOf(run)} />}
        </summary>
        {isOpen && run && <RunProblems run={run} />}
        {isOpen && <Log path={path} version={run} />}
      </details>
    </li>
  );
}

function Log({ path, version }: { path: string; version: unknown }): VNode {
  const live = useLocker(
    async () => z.object({ log: z.string() }).parse(await query({ path })).log,
    [path, version],
  );
  return (
    <Loaded live={live}>
      {(log) => (
        <ol class="log" aria-label={say('run_log')}>
          {log === '' && <li class="muted">{say('service_log_empty')}</li>}
          {[...log.matchAll(/^(\S+Z) (.*)/gm)]
            .slice(-LINES_SHOWN)
            .map(([, time = '', text], index) => (
              <li key={index}>
                <time class="muted" dateTime={time}>
                  {Date.parse(time) ? formatClock(time) : time}
                </time>
                {text}
              </li>
            ))}
        </ol>
      )}
    </Loaded>
  );
}
