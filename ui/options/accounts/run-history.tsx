import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Run } from '../../../src/core/model/runs.ts';
import { explain, formatClock, formatDate, say } from '../../components/format.ts';
import { Covered, Problems, resultOf, StatusPill } from '../../shared/run-view.tsx';
import { ReportDialog } from './report-dialog.tsx';

const RUNS_SHOWN = 10;

export function RunHistory({ runs }: { runs: Run[] }): VNode {
  const latest = runs.toSorted((a, b) => b.startedAt.localeCompare(a.startedAt));
  return (
    <ul class="runs">
      {latest.slice(0, RUNS_SHOWN).map((run) => (
        <RunItem key={run.id} run={run} />
      ))}
    </ul>
  );
}

function RunItem({ run }: { run: Run }): VNode {
  const [isOpen, setOpen] = useState(false);
  const [isReporting, setReporting] = useState(false);
  return (
    <li>
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary>
          <time dateTime={run.startedAt}>{formatDate(run.startedAt)}</time>
          <span class="muted">{resultOf(run)}</span>
          <StatusPill status={run.status} />
        </summary>
        {isOpen && (
          <>
            <Covered run={run} />
            <Problems run={run} />
            <ol class="log" aria-label={say('run_log')}>
              {run.log.map(({ time, level, notice }, index) => (
                <li key={index} class={level}>
                  <time class="muted" dateTime={time}>
                    {formatClock(time)}
                  </time>
                  {explain(notice)}
                </li>
              ))}
            </ol>
            {run.problems.length > 0 && (
              <button type="button" onClick={() => setReporting(true)}>
                {say('report_open')}
              </button>
            )}
          </>
        )}
      </details>
      {isReporting && <ReportDialog run={run} onClose={() => setReporting(false)} />}
    </li>
  );
}
