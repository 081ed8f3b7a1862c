import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { SiteOffer } from '../../src/extension/api/pages-api.ts';
import { explainError, formatDate, say } from '../components/format.ts';
import { background } from '../shared/background.ts';
import { RefusedHosts } from '../shared/refused-hosts.tsx';
import { Covered, Problems, RunProgress, resultOf, StatusPill } from '../shared/run-view.tsx';
import { useRun } from '../shared/use-run.ts';
import { TeachButton } from './bill-preview.tsx';

interface Props {
  tabId: number;
  offer: Pick<SiteOffer, 'site' | 'name' | 'general' | 'lastRun'>;
  runId: string | undefined;
  onRetry(): void;
}

export function SyncView({ tabId, offer, runId, onRetry }: Props): VNode {
  const { run, error } = useRun(runId);
  const status = run?.status ?? 'running';
  const isOver = status !== 'running';
  useEffect(() => {
    if (isOver) background.markSeen().catch(() => {});
  }, [isOver]);

  // A sync that ended while the popup was closed has not had its say yet.
  const last = offer.lastRun;
  const lastResult = last && last.status !== 'running' && last.created > 0 && resultOf(last);
  return (
    <>
      <div class="heading">
        <div>
          <h1>{offer.site}</h1>
          <p class="muted">
            {offer.general && (!run?.account || run.account === offer.site)
              ? say('source_general')
              : (run?.account ?? offer.name)}
          </p>
        </div>
        <StatusPill status={status} />
      </div>
      <div role="status" class="outcome">
        {run && isOver && resultOf(run) && <p class="result">{resultOf(run)}</p>}
        {run && <Covered run={run} />}
        {run && isOver && <Problems run={run} most={3} />}
        {error !== undefined && <p class="alert">{explainError(error)}</p>}
      </div>
      {run && !isOver && <RunProgress run={run} />}
      {!isOver && run?.step?.code !== 'wants_host' && (
        <p class="muted">{say('progress_background')}</p>
      )}
      {run && isOver && <RefusedHosts run={run} onAllowed={onRetry} />}
      {isOver && status !== 'ok' && (
        <button type="button" class="primary" onClick={onRetry}>
          {say(
            run?.isUnrecognised || run?.problems[0]?.code === 'recipe_outdated'
              ? 'look_again'
              : 'sync_again',
          )}
        </button>
      )}
      {isOver && offer.general?.preview && (
        <TeachButton tabId={tabId} label={say('teach_instead')} />
      )}
      {status === 'failed' && (
        <a href="/ui/options.html#/accounts" target="_blank" rel="noopener">
          {say('report_link')}
        </a>
      )}
      {lastResult && (
        <p class="muted">
          {say('previous_sync', { when: formatDate(last.startedAt), result: lastResult })}
        </p>
      )}
    </>
  );
}
