import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog } from '../../components/dialog.tsx';
import { formatCount, say } from '../../components/format.ts';
import { useVirtualRows } from '../../views/list/use-virtual-rows.ts';
import { ImportCard } from './import-card.tsx';
import { type ImportItem, type ImportQueue, recordsOf } from './import-queue.ts';
import { ImportRow } from './import-row.tsx';
import { ImportSummary } from './import-summary.tsx';
import { useStillToReview } from './review-link.tsx';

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
      <ImportSummary queue={queue} waiting={waiting} />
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
