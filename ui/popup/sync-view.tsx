import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { SiteOffer } from '../../src/messaging/pages-api.ts';
import { explainError, formatDate, say } from '../shared/format.ts';
import { Problems, RunProgress, resultOf, StatusPill } from '../shared/run-view.tsx';
import { service } from '../shared/service.ts';
import { useRun } from '../shared/use-run.ts';

interface Props {
  offer: SiteOffer;
  runId: string | undefined;
  onRetry(): void;
}

export function SyncView({ offer, runId, onRetry }: Props): VNode {
  const { run, error } = useRun(runId);
  const status = run?.status ?? 'running';
  const isOver = status !== 'running';
  useEffect(() => {
    if (isOver) service.markSeen().catch(() => {});
  }, [isOver]);

  // A sync that ended while the popup was closed has not had its say yet.
  const last = offer.lastRun;
  const lastResult = last && last.status !== 'running' && last.created > 0 && resultOf(last);
  return (
    <>
      <div class="heading">
        <div>
          <h1>{offer.site}</h1>
          <p class="muted">{run?.account ?? offer.name}</p>
        </div>
        <StatusPill status={status} />
      </div>
      <div role="status" class="outcome">
        {run && isOver && resultOf(run) && <p class="result">{resultOf(run)}</p>}
        {run && isOver && <Problems run={run} most={3} />}
        {error !== undefined && <p class="alert">{explainError(error)}</p>}
      </div>
      {run && !isOver && <RunProgress run={run} />}
      {!isOver && <p class="muted">{say('progress_background')}</p>}
      {isOver && status !== 'ok' && (
        <button type="button" class="primary" onClick={onRetry}>
          {say('sync_again')}
        </button>
      )}
      {lastResult && (
        <p class="muted">
          {say('last_sync', { when: formatDate(last.startedAt), result: lastResult })}
        </p>
      )}
    </>
  );
}
