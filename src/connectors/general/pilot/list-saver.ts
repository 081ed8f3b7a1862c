// Reads one list, in all its views and pages, and saves its bills and papers.

import { type ListPage, problem } from '../../../kit/index.ts';
import type { BillRow, ListState } from '../shared/page-api.ts';
import type { StrayDocument } from '../shared/surroundings.ts';
import type { BillCompleter } from './bill-completer.ts';
import type { DateOrderDetector } from './date-order-detector.ts';
import type { DocumentDownloader } from './document-downloader.ts';
import type { FoundList } from './found-lists.ts';
import { type ListNavigator, rowsAdded } from './list-navigator.ts';
import { idsOf } from './list-tab.ts';
import { type ListedRow, rowHandling } from './listed-rows.ts';
import type { BillEntries } from './rows-to-bills.ts';
import { gapsBetween } from './series-gaps.ts';
import { walkViews } from './view-walker.ts';
import type { SitePilot } from './wait-for-page.ts';
import type { WithheldDocuments } from './withheld-documents.ts';

export interface ListTools {
  pilot: SitePilot;
  list: ListNavigator;
  downloader: DocumentDownloader;
  completer: BillCompleter;
  withheld: WithheldDocuments;
  dateOrder: DateOrderDetector;
}

/** Papers in a list of their own beside the bills must not make up for bills that are missing. */
function totalOf({ total, rows }: ListState): number | undefined {
  const isOfBills = rows.every(({ isMain, paper }) => !(isMain && paper));
  return total && isOfBills ? total + rows.filter(({ paper }) => paper).length : total;
}

/** Gives each page of the view that the tab shows, as the kit's lists want it. */
function pagerOf(
  { list, dateOrder }: ListTools,
  onPage: (state: ListState, rows: BillRow[]) => void,
): (number: string) => Promise<ListPage<BillRow>> {
  let before: ListState | undefined;
  return async (number) => {
    const state = number === '1' ? list.state : await list.nextPage();
    if (!state) return { items: [], ended: true };
    const rows = rowsAdded(before, state);
    before = state;
    await dateOrder.learn(state.evidence);
    onPage(state, rows);
    return {
      items: rows,
      skipped: state.skipped,
      total: totalOf(state),
      // Its only row may be a card that repeats a bill.
      empty: state.saysEmpty || state.isBlank || rows.length > 0,
      next: `${Number(number) + 1}`,
    };
  };
}

/** All rows of the list that the tab shows, of which none is saved. */
export async function readList(tools: ListTools, found: FoundList): Promise<BillRow[]> {
  const all: BillRow[] = [];
  await walkViews(tools.pilot, tools.list, found.name, async (name) => {
    const start = all.length;
    const read = pagerOf(tools, () => {});
    const pages = tools.pilot.pages<BillRow>({
      name,
      first: '1',
      // Its count is not added to the run's, as these rows may be no bills.
      read: async (number) => ({ ...(await read(number)), total: undefined }),
    });
    for await (const rows of pages) all.push(...rows);
    return all.slice(start);
  });
  return all;
}

/**
 * Saves the list that the tab shows. False if every view of it was blank, and none said why.
 * The documents that its pages offer outside their rows are added to `strays`.
 */
export async function saveList(
  tools: ListTools,
  found: FoundList,
  bills: BillEntries,
  strays: StrayDocument[],
  onRows: () => Promise<void>,
): Promise<boolean> {
  const { pilot, list, downloader, completer, withheld } = tools;
  let isAllBlank = true;
  const pages: BillRow[][] = [];
  const isWhole = await walkViews(pilot, list, found.name, async (name) => {
    const seen: BillRow[] = [];
    const read = pagerOf(tools, (state, rows) => {
      isAllBlank &&= state.isBlank;
      seen.push(...rows);
      pages.push(rows);
    });
    if (list.state.rows.length > 0) await onRows();
    bills.beginView();
    await pilot.saveList<ListedRow>({
      ...rowHandling(downloader, completer, withheld, (number) => bills.seen.hasNumber(number)),
      name,
      first: '1',
      async read(number): Promise<ListPage<ListedRow>> {
        const page = await read(number);
        const { rows, skipped, isFetched } = list.state;
        // The first page was looked over when it was found, and a quick sync follows one that did all.
        const isNew = !list.isQuick && !isFetched && idsOf({ rows }) !== idsOf(found);
        if (isNew && !page.ended && skipped.length === 0)
          strays.push(...(await pilot.runInWorker('readStrayDocuments', list.siteRecipe)));
        return { ...page, items: await bills.of(page.items) };
      },
    });
    return seen;
  });
  for (const control of found.unusedControls)
    await pilot.attempt(control, () => Promise.reject(problem('control_unused', {})));
  const { from: first = '0', to: last = '9' } = pilot.range;
  const gap = gapsBetween(isWhole ? pages : []).find(([from, to]) => to > first && from < last);
  if (gap)
    await pilot.attempt(found.name, () =>
      Promise.reject(problem('months_missing', { from: gap[0], to: gap[1] })),
    );
  return !(isAllBlank && isWhole);
}
