// Saves an account's lists one after another, so that a bill which several of them show is saved once.

import {
  notice,
  problem,
  type RunContext,
  revisionOf,
  type SiteRecipe,
  siteOf,
} from '../../../kit/index.ts';
import { type BillRow, isDocument } from '../shared/page-api.ts';
import { reportStrayDocuments, reportUnreadLists } from './account-audit.ts';
import type { Account } from './account-explorer.ts';
import { BillKeys } from './bill-keys.ts';
import type { FoundList } from './found-lists.ts';
import { type ListTools, readList, saveList } from './list-saver.ts';
import { idsOf } from './list-tab.ts';
import { PaperEntries } from './paper-entries.ts';
import { Purchases, rankOf } from './purchases.ts';
import { contractLinkOf, type RouteFollower } from './route-follower.ts';
import { BillEntries, type ListRules, recipeOutdated } from './rows-to-bills.ts';

function hasDocument({ source }: BillRow): boolean {
  return isDocument(source);
}

function choosesContract({ route }: FoundList): boolean {
  return contractLinkOf(route) !== undefined;
}

function isOfPapers({ rows }: FoundList): boolean {
  return rows.some(({ paper, isMain }) => paper && isMain);
}

/** Nothing but dates and sums, as a list of payments has, whatever it is called. */
function isBare({ rows }: FoundList): boolean {
  return rows.length > 0 && rows.every(({ reference, source }) => !reference && !source);
}

/** A short list is a card too if a fuller one opens on the same bills. */
function isPartOf(list: FoundList, other: FoundList): boolean {
  const fullness = ({ rows, hasFilters }: FoundList): number =>
    new Set(rows.map(dayAndAmount)).size +
    Number(hasFilters) +
    Number(rows.some(({ reference }) => reference));
  const shown = new Set(other.rows.map(dayAndAmount));
  return (
    !(list.hasFilters || list.hasNextPage || other.isCard) &&
    list.contract === other.contract &&
    rankOf(list) >= rankOf(other) &&
    list.rows.every((row) => shown.has(dayAndAmount(row)) && !row.reference) &&
    fullness(list) < fullness(other)
  );
}

function dayAndAmount({ days, amount }: BillRow): string {
  return `${days.dmy} ${amount}`;
}

/**
 * The lists to read, the best first. One that nothing announced counts only where it has documents
 * or numbered invoices, or there is no better. Those that choose no contract come before a choice could change them.
 */
export function inReadingOrder(found: FoundList[]): FoundList[] {
  const lists = found.map((list) => ({
    ...list,
    isCard: list.isCard || found.some((other) => isPartOf(list, other)),
  }));
  const hasAnnounced = lists.some(
    (list) => !list.isUnannounced && !list.isCard && !isOfPapers(list),
  );
  const hasDocuments = lists.some(
    (list) => !list.isCard && !isOfPapers(list) && list.rows.some(hasDocument),
  );
  const counts = ({ isUnannounced, rows, kind }: FoundList): boolean => {
    if (!isUnannounced || rows.some(hasDocument)) return true;
    const isNumbered = rows.some(({ reference }) => reference);
    if (hasAnnounced) return isNumbered && kind === 'invoices';
    // Beside bills that have documents, bare dates and sums are what was paid for them.
    return !hasDocuments || isNumbered || kind !== undefined || rows.some(({ source }) => source);
  };
  const weights = (list: FoundList): number[] =>
    [
      list.isCard,
      rankOf(list),
      !list.isHome,
      choosesContract(list),
      !list.rows.some(hasDocument),
      !list.rows.some(({ reference }) => reference),
      -list.rows.length,
    ].map(Number);
  return lists.filter(counts).sort(
    (a, b) =>
      weights(a)
        .map((weight, at) => weight - (weights(b)[at] as number))
        .find(Boolean) ?? 0,
  );
}

export async function saveAccount(
  tools: ListTools,
  routes: RouteFollower,
  { lists: found, saysEmpty, strayDocuments }: Account,
  context: RunContext,
): Promise<void> {
  const { pilot, list, dateOrder } = tools;
  const lists = inReadingOrder(found);
  const whole = lists.filter((each) => !each.isCard && !isOfPapers(each));
  const contracts = [...new Set(whole.flatMap(({ contract }) => contract ?? []))];
  const best = Math.min(...whole.filter(({ kind }) => kind !== 'credit notes').map(rankOf));
  const mayGiveWay = (each: FoundList): boolean =>
    each.kind ? each.kind !== 'credit notes' : contracts.length <= 1 && isBare(each);
  const lesser = whole.filter((each) => mayGiveWay(each) && rankOf(each) > best);
  const entriesFor = async (): Promise<BillEntries> =>
    new BillEntries(
      pilot,
      list,
      dateOrder,
      await BillKeys.of(pilot.notes, revisionOf(pilot.settings as SiteRecipe)),
      await PaperEntries.of(pilot),
      context,
    );
  const rulesFor = (each: FoundList): ListRules => ({
    contract: contracts.length > 1 ? each.contract : undefined,
    contracts,
    isCard: each.isCard && whole.length > 0,
    isUsual: each.isHome || lists.length === 1,
  });

  async function inList(each: FoundList, work: () => Promise<unknown>): Promise<void> {
    const openAndWork = async (): Promise<void> => {
      await list.open(each.route);
      const mayBeAnother = !choosesContract(each) && found.some(choosesContract) && !each.isCard;
      if (mayBeAnother && !each.hasFilters && idsOf(list.state) !== idsOf(each))
        throw problem('page_changed', {});
      await work();
    };
    // With nothing else to save, a list that fails is a sync that fails.
    await (lists.length === 1 ? openAndWork() : pilot.attempt(each.name, openAndWork));
  }

  const purchases = new Map<FoundList, Purchases>();
  for (const each of lesser)
    await inList(each, async () => {
      const rows = await readList(tools, each);
      purchases.set(
        each,
        new Purchases(await (await entriesFor()).purchasesOf(rows, rulesFor(each))),
      );
    });

  const bills = await entriesFor();
  let hasAnswered = saysEmpty;
  for (const each of lists) {
    const rivals = [...purchases]
      .filter(([other]) => rankOf(other) > rankOf(each))
      .map(([, rows]) => rows);
    const only = purchases.get(each)?.ownBills(each.kind);
    const rules = {
      ...rulesFor(each),
      purchases: each.isCard || each.kind === 'credit notes' ? [] : rivals,
      only,
    };
    bills.beginList(rules);
    // A card may print in figures the dates that the list has in words.
    if (rules.isCard) await dateOrder.learn(each.evidence);
    const leftOut = (purchases.get(each)?.size ?? 0) - (only?.size ?? 0);
    if (leftOut > 0) pilot.step(notice('same_purchases', { list: each.name, count: leftOut }));
    const isLesserCard =
      rules.isCard && each.kind !== undefined && rankOf(each) > Math.max(best, 1);
    if (
      lesser.includes(each)
        ? !only?.size
        : isLesserCard || (rules.isCard && !(await bills.hasNews(each.rows)))
    )
      continue;
    await inList(each, async () => {
      // The page may have opened on an empty year, which could not show whether the recipe fits.
      const checkRecipe = async (): Promise<void> => {
        const hasStatuses = list.state.views.some(({ filter }) => filter.startsWith('status'));
        if (each.route.length === 0 && !hasStatuses && !(await routes.checkRecipe()))
          throw recipeOutdated(pilot);
      };
      hasAnswered =
        (await saveList(tools, each, bills, strayDocuments, checkRecipe)) || hasAnswered;
    });
  }
  // One blank year is an empty one. Nothing but blank years is a list that did not load.
  if (!hasAnswered && bills.seen.all.length === 0)
    throw lists.length > 0
      ? problem('unreadable', { what: 'Bills' })
      : problem('no_bills', { site: siteOf(pilot.home) });
  const count =
    bills.unbilled.size + bills.seen.keys.filter((key) => tools.completer.isUnbilled(key)).length;
  if (count > 0) pilot.step(notice('not_invoiced', { count }));
  await tools.withheld.report();
  await reportUnreadLists(pilot, found);
  await reportStrayDocuments(pilot, strayDocuments, bills.seen.all);
  pilot.cover(
    bills.seen.coverage(pilot.range, contracts.length, (key) => tools.completer.isUnbilled(key)),
  );
}
