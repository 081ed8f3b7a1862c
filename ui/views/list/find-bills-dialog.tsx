import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Dialog } from '../../components/dialog.tsx';
import { explain, explainError, say } from '../../components/format.ts';
import { titleOf } from '../record-parts/presentation.ts';
import { useHost } from '../state/host.ts';
import { loadedValue, useArchive } from '../state/live.tsx';
import { hrefOf } from '../state/route.ts';
import { type Findings, findBills, NO_FINDINGS } from './find-bills.ts';

const FAILURES_NAMED = 5;

/** Reads the files and mail that have not been read yet. Closing it stops that. */
export function FindBillsDialog({ onClose }: { onClose(): void }): VNode {
  const { archive } = useHost();
  const [findings, setFindings] = useState(NO_FINDINGS);
  const [run, setRun] = useState(() => new AbortController());
  const [end, setEnd] = useState<{ error?: unknown }>();
  const [isStopping, setStopping] = useState(false);

  useEffect(() => {
    findBills(archive, { before: findings, signal: run.signal }, setFindings).then(
      () => setEnd({}),
      (error: unknown) => setEnd({ error }),
    );
    return () => run.abort();
  }, [run]);

  function goOn(): void {
    setEnd(undefined);
    setStopping(false);
    setRun(new AbortController());
  }

  function stop(): void {
    run.abort();
    setStopping(true);
  }

  const { done, total, bills, papers, toReview, locked, failed } = findings;
  const found = [
    bills > 0 && say('covered_bills', { count: bills }),
    papers > 0 && say('covered_papers', { count: papers }),
  ].filter(Boolean);
  function status(): string {
    if (!end) return total ? say('find_progress', { done, count: total }) : say('loading');
    if (end.error) return '';
    if (done < total) return say('find_stopped', { done, count: total });
    return total ? say('find_done', { count: total }) : say('find_nothing_unread');
  }

  return (
    <Dialog title={say('find_bills')} onClose={onClose}>
      {!end && (
        <progress aria-label={say('progress_label')} {...(total && { value: done, max: total })} />
      )}
      <div role="status" aria-busy={!end}>
        <p>{status()}</p>
        {done > 0 && (end || found.length > 0) && (
          <p>
            <strong>
              {found.length > 0 ? say('find_found', { what: found.join(', ') }) : say('find_none')}
            </strong>{' '}
            {end && toReview > 0 && (
              <a href="#/review">{say('review_left', { count: toReview })}</a>
            )}
          </p>
        )}
      </div>
      {end?.error !== undefined && (
        <p class="alert" role="alert">
          {explainError(end.error)}
        </p>
      )}
      {end && (failed.length > 0 || locked.length > 0) && (
        <Unread findings={findings} onOpen={onClose} />
      )}
      {(!end || done < total || end.error !== undefined) && (
        <div>
          <button type="button" aria-disabled={!end && isStopping} onClick={end ? goOn : stop}>
            {say(end ? 'find_go_on' : 'find_stop')}
          </button>
        </div>
      )}
    </Dialog>
  );
}

/** Each links to its own page, where a password can be given or the bill entered by hand. */
function Unread({ findings, onOpen }: { findings: Findings; onOpen(): void }): VNode {
  const reasons = new Map([
    ...findings.locked.map((id) => [id, say('notice_password_needed')] as const),
    ...findings.failed.map(({ id, notice }) => [id, explain(notice)] as const),
  ]);
  const ids = [...reasons.keys()].slice(0, FAILURES_NAMED);
  const records = loadedValue(useArchive((archive) => archive.getMany(ids), [ids])) ?? [];
  return (
    <ul class="problems">
      {records.map((record) => (
        <li key={record.id}>
          <a href={hrefOf({ list: record.type }, record.id)} onClick={onOpen}>
            {titleOf(record) || say('untitled')}
          </a>{' '}
          {reasons.get(record.id)}
        </li>
      ))}
      {reasons.size > ids.length && (
        <li>{say('notice_more_problems', { count: reasons.size - ids.length })}</li>
      )}
    </ul>
  );
}
