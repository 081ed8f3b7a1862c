import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import type { Tallies } from '../../../src/core/collections/stored-record.ts';
import { noticeOf, Problem } from '../../../src/core/model/notices.ts';
import type { SearchResult } from '../../../src/core/search/sort-and-group.ts';
import { isFiltered } from '../../../src/core/search/view.ts';
import { EmptyState } from '../../components/empty-state.tsx';
import { explainError, say } from '../../components/format.ts';
import { RecordView } from '../record/record-view.tsx';
import { type Live, loadedValue } from '../state/live.tsx';
import { hrefOf, type ListRoute } from '../state/route.ts';
import { typeView } from '../types/type-view.ts';
import { AddBills } from './add-bills.tsx';
import { BillOverview, ToReview, Totals } from './bill-overview.tsx';
import { Filters } from './filters.tsx';
import { RecordGrid } from './record-grid.tsx';
import { RecordTable } from './record-table.tsx';
import { ViewActions } from './view-actions.tsx';

interface Props {
  route: ListRoute;
  tallies: Tallies;
  /** The start of a plain list, shown until the search has answered. */
  first: CollectionRecord[] | undefined;
  live: Live<SearchResult>;
  isStale: boolean;
}

export function ListPage({ route, tallies, first, live, isStale }: Props): VNode {
  const { view, id } = route;
  const found = loadedValue(live);
  const ids = found?.ids ?? first?.map((record) => record.id);
  const [scroller, setScroller] = useState<HTMLElement | null>(null);

  const viewHref = hrefOf(view);
  useEffect(() => scroller?.scrollTo(0, 0), [viewHref]);
  // Closing a record returns the keyboard to its row.
  const opened = useRef(id);
  useEffect(() => {
    const isFocusLost = document.activeElement === document.body;
    if (!id && isFocusLost) document.getElementById(`open-${opened.current}`)?.focus();
    opened.current = id;
  }, [id]);

  function records(): VNode {
    if (live && 'error' in live) return <QueryFailure error={live.error} query={view.q ?? ''} />;
    if (!ids) return <p class="busy muted">{say('loading')}</p>;
    if (ids.length === 0) return <EmptyState icon={view.list} kind={emptyKind(view, found)} />;
    const { grid } = typeView(view.list);
    const shared = { route, ids, preloaded: first, scroller };
    return grid ? (
      <RecordGrid key={view.list} {...shared} grid={grid} />
    ) : (
      <RecordTable key={view.list} {...shared} />
    );
  }

  const count = found?.ids.length ?? (view.list === 'all' ? undefined : tallies.lists[view.list]);
  return (
    <div class={id ? 'records with-record' : 'records'}>
      <div class="list" ref={setScroller} aria-busy={isStale}>
        <header class="page-heading">
          <h1>{say(`type_${view.list}`)}</h1>
          <p class="muted summary" role="status">
            {count ? say('record_count', { count }) : ''}
            {found && <Totals totals={found.totals} />}
            {found && <ToReview found={found} />}
            {found?.pending ? ` · ${say('search_pending', { count: found.pending })}` : ''}
          </p>
          {view.list === 'bill' && <AddBills tallies={tallies} />}
          {found && found.ids.length > 0 && (
            <ViewActions view={view} ids={found.ids} isStale={isStale} />
          )}
        </header>
        {(view.list === 'all' || Boolean(tallies.lists[view.list]) || isFiltered(view)) && (
          <Filters view={view} tallies={tallies} years={found?.years} />
        )}
        {view.list === 'bill' && Boolean(ids?.length) && <BillOverview found={found} />}
        {records()}
      </div>
      {id && <RecordView key={id} id={id} view={view} />}
    </div>
  );
}

function emptyKind(
  view: ListRoute['view'],
  found: SearchResult | undefined,
): 'list' | 'match' | 'trash' | 'pending' {
  if (found?.pending) return 'pending';
  if (isFiltered(view)) return 'match';
  return view.list === 'trash' ? 'trash' : 'list';
}

/** Says what is wrong with a query, and marks the place. */
function QueryFailure({ error, query }: { error: unknown; query: string }): VNode {
  const { cause, ...notice } = noticeOf(error);
  const position = Number((cause ?? notice).params.position) - 1;
  const text = query.trim();
  return (
    <div class="alert" role="alert">
      <p>{explainError(cause ? new Problem(cause) : error)}</p>
      {position >= 0 && (
        <code>
          {text.slice(0, position)}
          <mark>{text[position] ?? '\u00a0'}</mark>
          {text.slice(position + 1)}
        </code>
      )}
    </div>
  );
}
