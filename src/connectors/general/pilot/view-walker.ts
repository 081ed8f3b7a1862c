// Goes through every combination of a list's filters: each status, each year, all days.

import { problem } from '../../../kit/index.ts';
import type { BillRow, ListState, View } from '../shared/page-api.ts';
import { walkDateRanges } from './date-range-walker.ts';
import type { ListNavigator, Setting } from './list-navigator.ts';
import type { SitePilot } from './wait-for-page.ts';

/** Reads all pages of the view that the tab shows, and gives their rows. */
export type ViewReader = (name: string, settings: Setting[]) => Promise<BillRow[]>;

const MAX_VIEWS = 300;
const MAX_EMPTY_YEARS = 2;
const MAX_EMPTY_MONTHS = 13;

function overlapsRange({ range: { from = '0', to = '9' } }: SitePilot, view: string): boolean {
  const years = view.match(/\b\d{4}\b/g) ?? [];
  return years.length !== 1 || (`${years[0]}-12-31` >= from && `${years[0]}-01-01` <= to);
}

function filtersOf({ views, closedMenus }: ListState): string[] {
  const all = [...views.map(({ filter }) => filter), ...closedMenus];
  // Statuses come first, since each may have years of its own.
  return [...new Set(all)].sort((a, b) => b.charAt(0).localeCompare(a.charAt(0)));
}

/** False if views were left out, as they lie outside the days that the person wants. */
export async function walkViews(
  pilot: SitePilot,
  list: ListNavigator,
  listName: string,
  read: ViewReader,
): Promise<boolean> {
  let [count, isWhole] = [0, true];

  async function readView(name: string, settings: Setting[]): Promise<BillRow[]> {
    if (++count > MAX_VIEWS) throw problem('too_many_pages', { count: MAX_VIEWS });
    return read(name, settings);
  }

  /** `passed` are the filters that are dealt with, of which `settings` are those that were set. */
  async function walk(name: string, settings: Setting[], passed: string[]): Promise<void> {
    const opening = list.state;
    const filter = filtersOf(opening).find((each) => !passed.includes(each));
    if (!filter) {
      const rows = await readView(name, settings);
      if (opening.dateRange)
        await pilot.attempt(name, () =>
          walkDateRanges(pilot, list, opening, rows, settings, (all) => readView(name, all)),
        );
      return;
    }
    const views = new Map((await list.viewsOf(filter)).map((view) => [view.name, view]));
    const settingsFor = (view: View): Setting[] => [
      ...settings,
      { filter, view: view.name, url: view.url },
    ];
    const shown = [...views.values()].find(({ isShown }) => isShown);
    const seen = new Set(
      [...views.values()].filter(({ isShown }) => isShown).map((view) => view.name),
    );
    if (!shown && [...views.values()].some(({ isAll }) => isAll)) await readView(name, settings);
    else await walk(name, shown ? settingsFor(shown) : settings, [...passed, filter]);

    let emptyViews = 0;
    // A view may offer further ones, which join the map while it is being gone through.
    for (const view of views.values()) {
      if (seen.has(view.name) || count > MAX_VIEWS) continue;
      if (!overlapsRange(pilot, view.name)) {
        isWhole = false;
        continue;
      }
      const part = name === listName ? view.text : `${name}, ${view.text}`;
      await pilot.attempt(part, async () => {
        const state = await list.show(settingsFor(view));
        // A link to the year or month before may go on for ever.
        emptyViews = state.rows.length > 0 ? 0 : emptyViews + 1;
        const mayGoOn =
          emptyViews <= (/\d{6}/.test(view.name) ? MAX_EMPTY_MONTHS : MAX_EMPTY_YEARS);
        for (const other of mayGoOn ? state.views : [])
          if (other.filter === filter && !views.has(other.name) && !other.isShown)
            views.set(other.name, other);
        await walk(part, settingsFor(view), [...passed, filter]);
      });
    }
  }

  await walk(listName, [], []);
  return isWhole;
}
