import type { VNode } from 'preact';
import type { CountedKind, Counts } from '../../../src/core/model/runs.ts';
import { say } from '../../components/format.ts';
import { describeSaved } from './import-card.tsx';
import { Holdings } from './import-preview.tsx';
import { type ImportQueue, isUnderWay, recordsOf } from './import-queue.ts';
import { ReviewLink } from './review-link.tsx';

interface Props {
  queue: ImportQueue;
  waiting: Set<string> | undefined;
}

function addCounts(sum: Counts, more: Counts): void {
  for (const kind of Object.keys(more) as CountedKind[])
    sum[kind] = (sum[kind] ?? 0) + (more[kind] ?? 0);
}

/** How far the work on many files has come, and what they hold in all. */
export function ImportSummary({ queue, waiting }: Props): VNode {
  const { items } = queue;
  const found: Counts = {};
  const saved = { createdByKind: {}, updated: 0 };
  let [unread, savedFiles, toReview, alreadySaved] = [0, 0, 0, 0];
  for (const item of items) {
    const { stage, result } = item;
    const records = recordsOf(item);
    if (stage === 'waiting' || stage === 'reading') unread++;
    if (result) {
      savedFiles++;
      addCounts(saved.createdByKind, result.createdByKind);
      saved.updated += result.updated;
    } else if (records && stage !== 'asking') {
      addCounts(found, records.counts);
      toReview += records.toReview;
      alreadySaved += records.alreadySaved;
    }
  }
  const toSave = items.filter(({ stage, isWanted }) => stage === 'saving' || isWanted).length;
  const isBusy = items.some(isUnderWay);
  const [done, count] =
    toSave > 0 ? [savedFiles, savedFiles + toSave] : [items.length - unread, items.length];
  const heading =
    toSave > 0 ? 'import_saving_files' : isBusy ? 'import_reading_files' : 'import_files';
  return (
    <section class="card panel" aria-label={say('import_summary')}>
      <header>
        <h2>{say(heading, { done, count })}</h2>
        <button
          type="button"
          class="quiet"
          onClick={() => (isBusy ? queue.stop() : queue.remove(items))}
        >
          {say(isBusy ? 'find_stop' : 'import_clear')}
        </button>
      </header>
      {isBusy && <progress aria-label={say('progress_label')} value={done} max={count} />}
      <div role="status" aria-busy={isBusy} class="outcome">
        {toSave === 0 && Object.keys(found).length > 0 && (
          <Holdings counts={found} alreadySaved={alreadySaved} toReview={toReview} />
        )}
        {savedFiles > 0 && (
          <p class="result">
            {describeSaved(saved)} <a href="#/">{say('import_show')}</a>
          </p>
        )}
      </div>
      <ReviewLink waiting={waiting} />
    </section>
  );
}
