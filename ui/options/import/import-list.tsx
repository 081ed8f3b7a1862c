import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { CountedKind, Counts } from '../../../src/core/model/runs.ts';
import { Dialog } from '../../components/dialog.tsx';
import { formatCount, say } from '../../components/format.ts';
import { useVirtualRows } from '../../views/list/use-virtual-rows.ts';
import { describeSaved, ImportCard } from './import-card.tsx';
import { Holdings } from './import-preview.tsx';
import { type ImportItem, type ImportQueue, isUnderWay, recordsOf } from './import-queue.ts';
import { ImportRow } from './import-row.tsx';
import { ReviewLink, useStillToReview } from './review-link.tsx';

const ROW_HEIGHT = 52;

type Filter = 'filter_any' | `import_filter_${'review' | 'asking' | 'problems'}`;

function hasProblem(item: ImportItem): boolean {
  return item.error !== undefined || Boolean(recordsOf(item)?.problemCount);
}

/** Many files: what they come to, the next question that one of them asks, and a row for each. */
export function ImportList({ queue }: { queue: ImportQueue }): VNode {
  const { items } = queue;
  const [chosen, setFilter] = useState<Filter>('filter_any');
  const [opened, setOpened] = useState<ImportItem>();
  const [list, setList] = useState<HTMLElement | null>(null);

  // The archive is asked once the saving is over, and not again for each file.
  const isSaving = items.some(({ stage }) => stage === 'saving');
  const waiting = useStillToReview(
    isSaving ? [] : items.flatMap(({ result }) => result?.reviewIds ?? []),
  );
  const needsReview = (item: ImportItem): boolean =>
    item.result?.reviewIds.some((id) => isSaving || waiting?.has(id)) ??
    Boolean(recordsOf(item)?.toReview);
  const matching = new Map<Filter, ImportItem[]>([
    ['filter_any', items],
    ['import_filter_review', items.filter(needsReview)],
    ['import_filter_asking', items.filter(({ stage }) => stage === 'asking')],
    ['import_filter_problems', items.filter(hasProblem)],
  ]);
  const filter = matching.get(chosen)?.length ? chosen : 'filter_any';
  const rows = matching.get(filter) ?? [];
  const scroller = list?.closest('main') ?? null;
  const { first, end, before, after } = useVirtualRows(rows.length, ROW_HEIGHT, list, scroller);
  // A file stays on show while its answer is tried, so that a wrong password is put right in place.
  const asked = items.find(({ stage, isAnswered }) => stage === 'asking' || isAnswered);
  const filters = [...matching].filter(([, some]) => some.length > 0);
  const shown = opened && items.includes(opened) ? opened : undefined;

  return (
    <>
      <Summary items={items} waiting={waiting} />
      {asked && asked !== shown && <ImportCard key={asked.id} queue={queue} item={asked} />}
      {filters.length > 1 && (
        <div class="actions import-filters">
          {filters.map(([name, some]) => (
            <button
              key={name}
              type="button"
              aria-pressed={name === filter}
              onClick={() => setFilter(name)}
            >
              {say(name)} <span class="muted">{formatCount(some.length)}</span>
            </button>
          ))}
        </div>
      )}
      <ul
        ref={setList}
        class="card import-list"
        aria-label={say('type_file')}
        style={{ '--row': `${ROW_HEIGHT}px`, paddingBlock: `${before}px ${after}px` }}
      >
        {rows.slice(first, end).map((item, index) => (
          <li key={item.id} aria-posinset={first + index + 1} aria-setsize={rows.length}>
            <ImportRow item={item} needsReview={needsReview(item)} onOpen={() => setOpened(item)} />
          </li>
        ))}
      </ul>
      {shown && (
        <Dialog title={say('field_details')} hasOwnForms onClose={() => setOpened(undefined)}>
          <ImportCard queue={queue} item={shown} />
        </Dialog>
      )}
    </>
  );
}

function addCounts(sum: Counts, more: Counts): void {
  for (const kind of Object.keys(more) as CountedKind[])
    sum[kind] = (sum[kind] ?? 0) + (more[kind] ?? 0);
}

function Summary({
  items,
  waiting,
}: {
  items: ImportItem[];
  waiting: Set<string> | undefined;
}): VNode {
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
      <h2>{say(heading, { done, count })}</h2>
      {isBusy && <progress aria-label={say('progress_label')} value={done} max={count} />}
      <div role="status" aria-busy={isBusy} class="outcome">
        {Object.keys(found).length > 0 && (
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
