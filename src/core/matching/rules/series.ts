// Tells apart the bills and payments that name and amount do not, such as a subscription's months.

import { addTo, groupBy } from '../../model/arrays.ts';
import { byDay, type Payment } from '../model/facts.ts';
import type { MatchDoubt } from '../model/match.ts';
import { regretsOf } from './alignment.ts';
import { distanceOf, namesDayOf } from './fit.ts';
import type { Due } from './ledger.ts';

export interface Pair {
  due: Due;
  payment: Payment;
}

export interface Verdict extends Pair {
  doubts: MatchDoubt[];
  distance: number;
}

/** How many days a vendor's payments usually follow its bills, and whether the dates prove it. */
interface Habit {
  lag: number;
  isProven: boolean;
}

/** In days: weekends and holidays move a debit by this much. */
const JITTER = 4;
/** What a pair is worth beside its distance. Pairs further apart count for little. */
const PAIR_WORTH = 60;
/** By how much the best pairing must beat any other. */
const MARGIN = 4;
/** How far a payment that recurs may be from its usual day, and from any natural day if it has none. */
const [MAX_OFF_HABIT, MAX_WITHOUT_HABIT] = [10, 24];
const MIN_HABIT = 3;

function lagOf({ due: { bill }, payment }: Pair): number {
  return payment.day - (bill.orderDay ?? bill.day);
}

function plainDistance({ due, payment }: Pair): number {
  return distanceOf(due.bill, payment);
}

/** Judges the possible pairs of one amount. `recurs` if the vendor has that amount more than once. */
export function judgeSeries(pairs: Pair[], recurs: boolean): Verdict[] {
  const habit = recurs ? habitOf(pairs) : undefined;
  const limit = habit ? MAX_OFF_HABIT : MAX_WITHOUT_HABIT;
  const rows = placesOf(
    pairs.map(({ due }) => due),
    (a, b) => (a.bill.orderDay ?? a.day) - (b.bill.orderDay ?? b.day) || byDay(a.bill, b.bill),
  );
  const columns = placesOf(
    pairs.map(({ payment }) => payment),
    byDay,
  );
  const edges = pairs.map((pair) => {
    const isDated = recurs && namesDayOf(pair.due.bill, pair.payment);
    const usual = habit ? Math.abs(lagOf(pair) - habit.lag) : plainDistance(pair);
    const distance = isDated ? 0 : Math.round(usual);
    // Two far-fetched pairs must not outweigh one that fits.
    const share = recurs && distance > limit ? 1 / 4 : 1;
    const weight = Math.max(1, PAIR_WORTH - distance) * share + (isDated ? 2 * MARGIN : 0);
    const [row = 0, column = 0] = [rows.get(pair.due), columns.get(pair.payment)];
    return { ...pair, row, column, weight, distance, isDated, regret: 0 };
  });
  for (const [at, regret] of regretsOf(edges).entries()) Object.assign(edges[at] ?? {}, { regret });

  type Judged = (typeof edges)[number];
  const touching = new Map<Due | Payment, Judged[]>();
  for (const edge of edges) for (const end of [edge.due, edge.payment]) addTo(touching, end, edge);

  return edges.map((edge) => {
    const { due, payment, distance, regret } = edge;
    const rivals = [due, payment].flatMap((end) => touching.get(end) ?? []);
    const doubts: MatchDoubt[] = [];
    const isRivalled = rivals.some((it) => it !== edge && it.regret < MARGIN);
    if (regret > 0 || isRivalled || (habit?.isProven === false && !edge.isDated))
      doubts.push('rivals');
    if (recurs && distance > limit) doubts.push('date_unusual');
    return { due, payment, doubts, distance: distance + Math.min(regret, PAIR_WORTH) };
  });
}

function placesOf<Item>(items: Item[], order: (a: Item, b: Item) => number): Map<Item, number> {
  return new Map([...new Set(items)].sort(order).map((item, place) => [item, place]));
}

/**
 * The lag that explains most bills. Monthly bills are explained as well by a lag that is a month
 * longer or shorter, so it is proven only if no such lag is about as natural and explains as many.
 */
function habitOf(pairs: Pair[]): Habit | undefined {
  const byLag = new Map(groupBy(pairs, lagOf).map((some) => [lagOf(some[0] as Pair), some]));
  const lags = [...byLag.keys()].map((lag) => {
    const near = Array.from(
      { length: 2 * JITTER + 1 },
      (_, at) => byLag.get(lag + at - JITTER) ?? [],
    ).flat();
    const count = Math.min(
      new Set(near.map(({ due }) => due)).size,
      new Set(near.map(({ payment }) => payment)).size,
    );
    const distance = near.reduce((sum, pair) => sum + plainDistance(pair), 0) / near.length;
    const middle = lagOf(near[near.length >> 1] as Pair);
    return { lag: middle, count, distance, worth: count * (PAIR_WORTH - distance) };
  });
  const [best] = lags.sort((a, b) => b.worth - a.worth || a.lag - b.lag);
  const most = Math.min(
    new Set(pairs.map(({ due }) => due)).size,
    new Set(pairs.map(({ payment }) => payment)).size,
  );
  if (!best || best.count < MIN_HABIT || best.count < 0.6 * most) return undefined;
  const isRivalled = lags.some(
    ({ lag, count, distance }) =>
      Math.abs(lag - best.lag) > 3 * JITTER &&
      count >= best.count &&
      distance < best.distance + (count > best.count ? 20 : 8),
  );
  return { lag: best.lag, isProven: !isRivalled };
}
