// Checks amounts against balances, for any format of statement.

import { sumAmounts } from '../../../model/money.ts';

/** How many ways of reading the rows between two balances are tried. */
const MAX_COMBINATIONS = 1024;

/** A payment, a balance, or a payment with the balance after it. */
export interface Step {
  line: number;
  date?: string;
  /** 0 for a balance alone. */
  amount: number;
  balance?: number;
  /** A balance that belongs at one end, wherever it is printed. */
  edge?: 'opening' | 'closing';
  /** What else the amount may be, if the balances say so: its opposite, or 0. */
  otherwise?: number[];
  /** Nothing else tells its sign, so a change of it is a finding and no repair. */
  isUnsigned?: boolean;
}

/** The balance at a line less what the rows before it give. */
export interface Gap {
  line: number;
  difference: number;
}

export interface Audit {
  /** How many balances follow from the one before and the amounts between. */
  holds: number;
  gaps: Gap[];
  /** The amounts that the balances put right. */
  changes: Map<Step, number>;
  /** Payments before the first balance or after the last. */
  unchecked: Step[];
  /** Payments in a gap. */
  unproven: Step[];
  closing?: number;
}

/** The steps of one account in one currency, in the file's order, be that oldest or newest first. */
export function auditLedger(steps: Step[]): Audit {
  if (!steps.some(({ balance }) => balance !== undefined)) return walk(steps, false);
  let best: Audit | undefined;
  for (const order of ordersOf(steps)) {
    const audit = credibleWalk(order);
    if (audit.gaps.length + repairsIn(audit) === 0 && audit.holds > 0) return audit;
    if (!best || isBetter(audit, best)) best = audit;
  }
  return best ?? walk([], false);
}

/** The same for steps that are known to be oldest first. */
export function auditInOrder(steps: Step[]): Audit {
  return walk(steps, true);
}

export function repairsIn({ changes }: Audit): number {
  return [...changes].filter(([step, amount]) => !step.isUnsigned || amount === 0).length;
}

function isBetter(audit: Audit, than: Audit): boolean {
  const margins = [
    Math.sign(audit.holds) - Math.sign(than.holds),
    than.gaps.length - audit.gaps.length,
    repairsIn(than) - repairsIn(audit),
  ];
  return (margins.find(Boolean) ?? 0) > 0;
}

/** A column that fits only after repairs, such as one figure on every row, has proved nothing. */
function credibleWalk(steps: Step[]): Audit {
  const audit = walk(steps, true);
  const turned = [...audit.changes].filter(([step, amount]) => !step.isUnsigned && amount !== 0);
  return audit.changes.size > 0 && audit.holds <= turned.length ? walk(steps, false) : audit;
}

/** The orders in which the bank may have counted, each with the oldest step first. */
function* ordersOf(steps: Step[]): Generator<Step[]> {
  const [opening = [], closing = []] = (['opening', 'closing'] as const).map((edge) => {
    const found = steps.filter((step) => step.edge === edge);
    return found.length === 1 ? found : [];
  });
  const inner = steps.filter((step) => step !== opening[0] && step !== closing[0]);
  const framed = (order: Step[]): Step[] => [...opening, ...order, ...closing];
  const dates = inner.flatMap(({ date }) => date ?? []);
  const trend = dates.reduce((sum, date, at) => sum + compare(date, dates[at - 1] ?? date), 0);
  const reversed = inner.toReversed();
  if (trend >= 0) yield framed(inner);
  if (trend <= 0) yield framed(reversed);
  if (dates.length < inner.length) return;

  // Banks sort by day one way and within a day the other, or by another date than the balance's.
  const byDay = (order: Step[]): Step[] => order.toSorted((a, b) => compare(a.date, b.date));
  const sorted = byDay(inner);
  yield framed(sorted);
  yield framed(byDay(reversed));
  const days = daysOf(sorted);
  if (days.every((day) => new Set(day.flatMap(({ balance }) => balance ?? [])).size <= 1))
    yield framed(days.flatMap(withBalanceLast));
  const chain = chainOf(sorted);
  if (chain) yield framed(chain);
}

function compare(a = '', b = ''): number {
  return Number(a > b) - Number(a < b);
}

function daysOf(sorted: Step[]): Step[][] {
  const days: Step[][] = [];
  for (const [at, step] of sorted.entries()) {
    if (step.date !== sorted[at - 1]?.date) days.push([]);
    days.at(-1)?.push(step);
  }
  return days;
}

/** Steps that stand for another in one order, so that an audit can name the original. */
const originals = new WeakMap<Step, Step>();

/** A day's one balance is that of its end, on whichever of its rows it is printed. */
function withBalanceLast(day: Step[]): Step[] {
  const end = day.findLast(({ balance }) => balance !== undefined);
  const payments = day.map((step) => {
    const copy = { ...step, balance: undefined };
    originals.set(copy, step);
    return copy;
  });
  return end ? [...payments, { line: end.line, amount: 0, balance: end.balance }] : payments;
}

/** The order in which each row starts from another's balance, from the first day to the last. */
function chainOf(sorted: Step[]): Step[] | undefined {
  if (sorted.some(({ balance }) => balance === undefined)) return undefined;
  const before = ({ balance = 0, amount }: Step): number => sumAmounts([balance, -amount]);
  const surplus = new Map<number | undefined, number>();
  const leaving = new Map<number | undefined, Step[]>();
  for (const step of sorted.toReversed()) {
    const from = before(step);
    surplus.set(from, (surplus.get(from) ?? 0) + 1);
    surplus.set(step.balance, (surplus.get(step.balance) ?? 0) - 1);
    if (!leaving.get(from)?.push(step)) leaving.set(from, [step]);
  }
  const first = sorted.find((step) => surplus.get(before(step)) === 1) ?? sorted[0];
  if (!first || first.date !== sorted[0]?.date) return undefined;
  const chain: Step[] = [];
  for (let step = leaving.get(before(first))?.pop(); step; step = leaving.get(step.balance)?.pop())
    chain.push(step);
  return chain.length === sorted.length ? chain : undefined;
}

function walk(steps: Step[], mayChange: boolean): Audit {
  const audit: Audit = { holds: 0, gaps: [], changes: new Map(), unchecked: [], unproven: [] };
  let between: Step[] = [];
  for (const step of steps) {
    if (step.amount !== 0) between.push(originals.get(step) ?? step);
    if (step.balance === undefined) continue;
    if (audit.closing === undefined) audit.unchecked = between;
    else settle(audit, between, step.line, step.balance - audit.closing, mayChange);
    audit.closing = step.balance;
    between = [];
  }
  audit.unchecked = audit.unchecked.concat(between);
  return audit;
}

function settle(audit: Audit, steps: Step[], line: number, rise: number, mayChange: boolean): void {
  const difference = sumAmounts([rise, ...steps.map(({ amount }) => -amount)]);
  const changes = difference === 0 ? [] : mayChange && onlyRepair(steps, difference);
  if (!changes) {
    audit.gaps.push({ line, difference });
    for (const step of steps) audit.unproven.push(step);
    return;
  }
  for (const [step, amount] of changes) audit.changes.set(step, amount);
  const isRepair = changes.some(([step, amount]) => !step.isUnsigned || amount === 0);
  if (steps.length > (isRepair ? changes.length : 0)) audit.holds++;
}

type Change = [Step, number];

/** The changes that close a gap, if only one set of them does. */
function onlyRepair(steps: Step[], difference: number): Change[] | undefined {
  const open = steps.filter(({ otherwise }) => otherwise?.length);
  const count = open.reduce((product, { otherwise = [] }) => product * (otherwise.length + 1), 1);
  if (count > MAX_COMBINATIONS) return undefined;
  const found: Change[][] = [];
  function search(at: number, left: number, changes: Change[]): void {
    const step = open[at];
    if (!step) {
      if (sumAmounts([left]) === 0) found.push(changes);
      return;
    }
    search(at + 1, left, changes);
    for (const amount of step.otherwise ?? [])
      search(at + 1, left + step.amount - amount, [...changes, [step, amount]]);
  }
  search(0, difference, []);
  return found.length === 1 ? found[0] : undefined;
}
