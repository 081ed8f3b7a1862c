import { type MissingMonth, type Spending, spendingOf } from '../collections/bill-totals.ts';
import { DATED_TYPES, type ListName } from '../collections/stored-record.ts';
import { ascending } from '../model/arrays.ts';
import { type Money, totalsByCurrency } from '../model/money.ts';
import type { Summary } from './summary.ts';
import type { SortField, View } from './view.ts';

export interface SearchResult {
  ids: string[];
  /** How many records each list would show under the same search and filters. */
  counts: Partial<Record<ListName | 'all', number>>;
  /** Without the bills that need review. */
  totals: Money[];
  toReview: { count: number; totals: Money[] };
  spending: Spending[];
  gaps: MissingMonth[];
  /** Those of the whole list, whatever the search and the filters. */
  years: string[];
  /** How many records a search for words has not seen yet. Ask again until there are none. */
  pending: number;
}

const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: 'base' });

/** An instant falls on the day that the person sees for it. Empty for what is no date. */
function dayOf(date: string): string {
  if (!/^\d{4}/.test(date)) return '';
  if (date.length <= 10) return date;
  const time = new Date(date);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toJSON()?.slice(0, 10) ?? '';
}

/** The years in which a list has records, newest first. */
export function yearsOf(summaries: Iterable<Summary>, shown: View['list']): string[] {
  const years = new Set<string>();
  for (const { list, date } of summaries) {
    if (shown === 'all' ? list !== 'trash' : list === shown) years.add(dayOf(date).slice(0, 4));
  }
  years.delete('');
  return [...years].sort().reverse();
}

function matchesFilters({ source, account, from, to, review }: View, summary: Summary): boolean {
  if (review && !summary.needsReview) return false;
  if (source && !summary.sources.includes(source)) return false;
  if (account && !summary.accounts.includes(account)) return false;
  if (!from && !to) return true;
  const day = dayOf(summary.date);
  // A bill whose date could not be read may belong to any year, and must not be missed in one.
  if (day === '') return summary.needsReview === true;
  return (!from || day >= from) && (!to || day <= to);
}

function comparator(
  { list, sort }: View,
  scores?: Map<string, number>,
): (a: Summary, b: Summary) => number {
  if (list === 'all' && !sort) {
    const scoreOf = ({ id }: Summary): number => scores?.get(id) ?? 0;
    return (a, b) => scoreOf(b) - scoreOf(a) || ascending(b.date, a.date) || ascending(a.id, b.id);
  }
  // As the archive's own index has them, so that the first screen does not move.
  const direction = list !== 'all' && DATED_TYPES.has(list) ? -1 : 1;
  const defaultOrder = (a: Summary, b: Summary): number =>
    direction * (ascending(a.order, b.order) || ascending(a.id, b.id));
  if (!sort) return defaultOrder;

  const field = sort.replace('-', '') as SortField;
  return (a, b) => {
    const [mine, theirs] = [a[field] ?? '', b[field] ?? ''];
    if (mine === '' || theirs === '')
      return Number(mine === '') - Number(theirs === '') || defaultOrder(a, b);
    const isText = field !== 'date' && field !== 'amount';
    const order = isText ? collator.compare(`${mine}`, `${theirs}`) : ascending(mine, theirs);
    return (sort.startsWith('-') ? -order : order) || defaultOrder(a, b);
  };
}

/**
 * Filters, sorts and adds up what a search found, or everything. `allGaps` are those among all bills,
 * so that a search does not make holes of its own.
 */
export function sortAndGroup(
  found: Iterable<Summary>,
  view: View,
  allGaps: () => MissingMonth[],
  scores?: Map<string, number>,
): Omit<SearchResult, 'years' | 'pending'> {
  const counts: SearchResult['counts'] = {};
  const matching: Summary[] = [];
  for (const summary of found) {
    if (!matchesFilters(view, summary)) continue;
    counts[summary.list] = (counts[summary.list] ?? 0) + 1;
    matching.push(summary);
  }
  // Among everything, a bill stands for its PDF and a mail for its attachments.
  const withoutTheirFiles = (some: Summary[]): Summary[] => {
    const owned = new Set(some.flatMap(({ files }) => files));
    return some.filter(({ id }) => !owned.has(id));
  };
  const everything = withoutTheirFiles(matching.filter(({ list }) => list !== 'trash'));
  counts.all = everything.length;
  const shown =
    view.list === 'all' ? everything : matching.filter(({ list }) => list === view.list);
  shown.sort(comparator(view, scores));

  const isPriced = view.list === 'bill' || view.list === 'transaction';
  const counted = isPriced ? shown.filter(({ isVoid }) => !isVoid) : [];
  const toReview = shown.filter(({ needsReview }) => needsReview);
  return {
    ids: shown.map(({ id }) => id),
    counts,
    totals: totalsOf(counted.filter(({ needsReview }) => !needsReview)),
    toReview: {
      count: toReview.length,
      totals: totalsOf(toReview.filter(({ isVoid }) => !isVoid)),
    },
    spending: view.list === 'bill' ? spendingOf(counted) : [],
    gaps: view.list === 'bill' ? gapsIn(view, allGaps(), shown) : [],
  };
}

function totalsOf(summaries: Summary[]): Money[] {
  return totalsByCurrency(summaries.filter((s): s is Summary & Money => s.amount !== null));
}

function gapsIn(
  { from = '', to = '9999' }: View,
  gaps: MissingMonth[],
  shown: Summary[],
): MissingMonth[] {
  const vendors = new Set(shown.map(({ vendor }) => vendor));
  return gaps.filter(
    ({ vendor, month }) => vendors.has(vendor) && month >= from.slice(0, 7) && month <= to,
  );
}
