import type { VNode } from 'preact';
import { describeCoverage, describeResult } from '../../src/core/model/run-result.ts';
import type { Run, RunStatus } from '../../src/core/model/runs.ts';
import { locale, translator } from '../../src/extension/platform/locale.ts';
import { explain, say } from '../components/format.ts';
import { background } from './background.ts';
import { RefusedHosts } from './refused-hosts.tsx';

export function StatusPill({ status }: { status: RunStatus }): VNode {
  const name = status === 'signed-out' ? 'signed_out' : status;
  return <span class={`pill ${status}`}>{say(`status_${name}`)}</span>;
}

/** "Nothing new" would be a claim that only a whole run can make. */
export function resultOf(run: Run): string {
  return run.status === 'ok' || run.created + run.updated + (run.removed ?? 0) > 0
    ? describeResult(translator, run)
    : '';
}

/** What a sync that has ended found on the site, new or not. */
export function Covered({ run: { coverage, status } }: { run: Run }): VNode | null {
  if (!coverage || status === 'running') return null;
  return (
    <p class="muted">
      {say('covered', { coverage: describeCoverage(translator, locale, coverage) })}
    </p>
  );
}

export function RunProgress({ run }: { run: Run }): VNode {
  const { id, step, done, expected } = run;
  const total = expected !== null && expected >= done && expected > 0 ? expected : undefined;
  const count = total
    ? say('progress_of', { done, expected: total })
    : say('progress_count', { count: done });
  return (
    <div class="run-progress">
      <progress aria-label={say('progress_label')} {...(total && { value: done, max: total })} />
      <p>{step ? explain(step) : count}</p>
      <div class="actions">
        {step?.code === 'waiting_for_person' && (
          <button type="button" class="primary" onClick={() => background.showRun(id)}>
            {say('go_to_sign_in')}
          </button>
        )}
        {step?.code === 'wants_host' && <RefusedHosts run={run} />}
        <button type="button" onClick={() => background.cancelRun(id)}>
          {say('cancel_sync')}
        </button>
      </div>
    </div>
  );
}

export function Problems({ run, most }: { run: Run; most?: number }): VNode | null {
  if (run.problems.length === 0) return null;
  const shown = run.problems.slice(0, most);
  const unlisted = Number(run.problems.at(-1)?.params.count ?? 1) - 1;
  const count = run.problems.length - shown.length + unlisted;
  return (
    <ul class="problems">
      {shown.map((problem, index) => (
        <li key={index}>{explain(problem)}</li>
      ))}
      {shown.length < run.problems.length && <li>{say('notice_more_problems', { count })}</li>}
      {run.isUnrecognised && <li>{say('run_not_recognised')}</li>}
    </ul>
  );
}
