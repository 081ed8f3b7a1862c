// After a sync, holds what its pages offered against what it has saved.

import { problem } from '../../../kit/index.ts';
import type { StrayDocument } from '../shared/surroundings.ts';
import type { FoundList } from './found-lists.ts';
import type { SeenBill } from './seen-bills.ts';
import type { SitePilot } from './wait-for-page.ts';

/** More would only repeat that a list was not read. */
const MAX_REPORTS = 3;

/** Fewer links of one name may be an account's few contracts. */
const MIN_ROWS = 3;

/** A card may offer a bill of the list again, at another address and under its due date. */
function isAmong({ url, days, amounts }: StrayDocument, seen: SeenBill[]): boolean {
  return seen.some(({ address, date, amount, isPaper }) => {
    if (url !== undefined && url === address) return true;
    if (amounts.length > 0 && amount !== null && !isPaper)
      return amounts.includes(Math.abs(amount));
    return days.some((day) => date.startsWith(day));
  });
}

/** Names the documents that a page offered, and that no bill or paper accounts for. */
export async function reportStrayDocuments(
  pilot: SitePilot,
  strays: StrayDocument[],
  seen: SeenBill[],
): Promise<void> {
  const { from = '0', to = '9' } = pilot.range;
  const missing = strays.filter(
    (stray) => stray.days.some((day) => day >= from && day <= to) && !isAmong(stray, seen),
  );
  for (const name of [...new Set(missing.map(({ name }) => name))].slice(0, MAX_REPORTS))
    await pilot.attempt(name, () => Promise.reject(problem('document_unread', {})));
}

/**
 * Links of one name that each led to a lone bill are the rows of a list that was not read as one,
 * so nothing is known of its other rows and pages.
 */
export async function reportUnreadLists(pilot: SitePilot, lists: FoundList[]): Promise<void> {
  const lone = lists.filter(
    ({ rows, contract, route }) => rows.length === 1 && !contract && route.at(-1)?.target === 'hub',
  );
  for (const rows of Map.groupBy(lone, ({ name }) => name).values()) {
    const [first] = rows;
    if (!first || rows.length < MIN_ROWS) continue;
    const name = first.route.at(-2)?.text ?? first.name;
    await pilot.attempt(name, () => Promise.reject(problem('no_list_found', {})));
  }
}
