import {
  AMOUNTS,
  BALANCE,
  CARD_REPAYMENT,
  CREDIT,
  DEBIT,
  INCOME,
  NOT_A_SIDE,
  normalizeCell,
  rankOf,
  SIDE_FIGURE,
} from '../statement-words.ts';
import { type Column, ranked } from './columns.ts';

/** Either `amount`, or one or both of `debit` and `credit`. */
export interface MoneyColumns {
  amount?: Column;
  debit?: Column;
  credit?: Column;
  balance?: Column;
}

const hasMinus = ({ figures }: Column): boolean =>
  figures.some((figure) => figure && figure.value < 0);
const nonZeroCount = ({ figures }: Column): number =>
  figures.filter((figure) => figure?.value).length;

/** The columns that hold the money moved: by their headings, or else by their content. */
export function moneyColumns(columns: Column[]): MoneyColumns | undefined {
  return byHeading(columns) ?? byContent(columns);
}

function byHeading(columns: Column[]): MoneyColumns | undefined {
  const isNamed = ({ heading }: Column): boolean => rankOf(heading, AMOUNTS.slice(0, 2)) >= 0;
  const numeric = columns.filter(
    (column) => column.content === 'figures' || column.content === 'nothing' || isNamed(column),
  );
  const balance = numeric.find(({ heading }) => BALANCE.test(heading));
  const rest = numeric.filter(
    ({ heading }) => !BALANCE.test(heading) && !SIDE_FIGURE.test(heading),
  );
  const side = (own: RegExp, other: RegExp): Column | undefined =>
    ranked(rest, ({ heading, content, currency }) => {
      if (!own.test(heading) || other.test(heading) || NOT_A_SIDE.test(heading)) return -1;
      return (content === 'nothing' ? 2 : 0) + (currency ? 0 : 1);
    })[0];
  const debit = side(DEBIT, CREDIT);
  // "Amount in GBP" is money in only beside "Amount out GBP".
  const opposite = debit?.heading.replace('amountout', 'amountin');
  const credit =
    side(CREDIT, DEBIT) ?? rest.find((column) => column !== debit && column.heading === opposite);

  const isEmpty = columns.every(({ content }) => content === 'nothing');
  const [amount] = ranked(rest, (column) => {
    const { heading, content, currency } = column;
    if (column === debit || column === credit || (content === 'nothing' && !isEmpty)) return -1;
    const isBothSides = DEBIT.test(heading) && CREDIT.test(heading) && content === 'figures';
    const rank = isBothSides ? AMOUNTS.length : rankOf(heading, AMOUNTS);
    // Beside a plain "Amount", "Amount in EUR" is the one in the account's currency.
    return rank > 0 && currency ? 0.5 : rank;
  });
  const sidesUsed = (debit ? nonZeroCount(debit) : 0) + (credit ? nonZeroCount(credit) : 0);
  if (amount && (hasMinus(amount) || !debit || !credit || sidesUsed === 0)) {
    return { amount, balance };
  }
  return sidesUsed > 0 || (debit && credit) ? { debit, credit, balance } : undefined;
}

function byContent(columns: Column[]): MoneyColumns | undefined {
  const hasHeader = columns.some(({ heading }) => heading);
  const figures = columns.filter(
    (column) => column.content === 'figures' && !SIDE_FIGURE.test(column.heading),
  );
  const priced = figures.filter(looksLikeMoney);
  // Without cents, as in yen or forints, figures under an unknown heading may be a count.
  const mayBeWhole = !hasHeader || columns.some(({ content }) => content === 'currencies');
  const money = priced.length === 0 && mayBeWhole ? figures.filter(isShort) : priced;
  const candidates = money.filter(({ heading }) => !BALANCE.test(heading));

  for (const [index, first] of candidates.entries()) {
    const second = candidates[index + 1];
    if (second && areAlternating(first, second)) {
      const others = money.filter((column) => column !== first && column !== second);
      return chooseDebitAndCredit(first, second, others, columns);
    }
  }
  const moved = candidates.filter(
    (column) =>
      !candidates.some((other) => other !== column && isRunningBalance(valuesOf(other), column)),
  );
  const distinct = moved.filter(
    (column, index) =>
      nonZeroCount(column) > 0 &&
      moved.findIndex(({ cells }) => cells.join() === column.cells.join()) === index,
  );
  const signed = distinct.filter(hasMinus);
  const full = distinct.filter((column) => nonZeroCount(column) > column.cells.length / 2);
  // An overdrawn balance has a minus too, but it does not come first.
  const amount =
    full.length === 1 || (signed.length === 1 && signed[0] === full[0]) ? full[0] : undefined;
  if (!amount) return undefined;

  const balance = money.find(
    (column) => column !== amount && isRunningBalance(valuesOf(amount), column),
  );
  const isMarked =
    hasMinus(amount) ||
    amount.figures.some((figure) => figure?.mark) ||
    columns.some(({ content }) => content === 'flags');
  if (isMarked || balance) return { amount, balance };
  // Unsigned figures under a heading that is no word for money may be anything.
  if (hasHeader) return undefined;
  // An empty column beside it, short of the row's end, is the other of debit and credit.
  const end = columns.findLast(({ content }) => content !== 'nothing')?.index ?? 0;
  const isSideLeftEmpty = columns.some(
    ({ index, content }) =>
      content === 'nothing' && Math.abs(index - amount.index) === 1 && index < end,
  );
  const isIncome = labelledCount(amount, INCOME, columns) > nonZeroCount(amount) / 2;
  return isSideLeftEmpty && !isIncome ? { debit: amount } : { amount };
}

/** How many of a column's figures stand in a row with such a label. */
function labelledCount({ figures }: Column, pattern: RegExp, columns: Column[]): number {
  const says = (at: number): boolean =>
    columns.some(({ cells }) => pattern.test(normalizeCell(cells[at] ?? '')));
  return figures.filter((figure, at) => figure?.value && says(at)).length;
}

function looksLikeMoney({ cells, figures }: Column): boolean {
  return cells.some(
    (cell, at) => figures[at]?.currency || (figures[at] && /[.,]\d\d\D*$/.test(cell)),
  );
}

function isShort({ cells }: Column): boolean {
  return cells.every((cell) => !/^0\d|\d{9}/.test(cell));
}

function areAlternating(first: Column, second: Column): boolean {
  const one = first.figures.filter((figure, at) => !figure?.value !== !second.figures[at]?.value);
  return (
    nonZeroCount(first) > 0 && nonZeroCount(second) > 0 && one.length >= 0.9 * first.figures.length
  );
}

/** Which of two unnamed columns is money out: by a minus, labels, the balance or being the busier. */
function chooseDebitAndCredit(
  first: Column,
  second: Column,
  others: Column[],
  columns: Column[],
): MoneyColumns | undefined {
  const both = [
    { debit: first, credit: second },
    { debit: second, credit: first },
  ];
  const balanced = ({ debit, credit }: (typeof both)[number]): boolean => {
    const paid = valuesOf(debit);
    const amounts = valuesOf(credit).map((value, at) => value - (paid[at] ?? 0));
    return others.some((balance) => isRunningBalance(amounts, balance, true));
  };
  const receives = (pattern: RegExp): MoneyColumns | undefined =>
    both.find(
      ({ debit, credit }) =>
        labelledCount(credit, pattern, columns) > labelledCount(debit, pattern, columns),
    );
  const proven = both.filter(balanced);
  return (
    both.find(({ debit, credit }) => hasMinus(debit) && !hasMinus(credit)) ??
    // A card's balance is what is owed, and rises with a purchase.
    receives(CARD_REPAYMENT) ??
    (proven.length === 1 ? proven[0] : undefined) ??
    receives(INCOME) ??
    both.find(
      ({ debit, credit }) => nonZeroCount(debit) > nonZeroCount(credit) * (debit === first ? 1 : 2),
    )
  );
}

function valuesOf({ figures }: Column): number[] {
  return figures.map((figure) => figure?.value ?? 0);
}

/** Whether a column moves from row to row by these amounts, with the oldest or newest first. */
function isRunningBalance(amounts: number[], balance: Column, withSign = false): boolean {
  const balances = valuesOf(balance);
  const same = (a: number, b = 0): boolean =>
    b !== 0 && Math.abs(withSign ? a - b : Math.abs(a) - Math.abs(b)) < 0.005;
  const steps = balances.slice(1).map((value, at) => value - (balances[at] ?? 0));
  const rising = steps.filter((step, at) => same(step, amounts[at + 1]));
  const falling = steps.filter((step, at) => same(-step, amounts[at]));
  return Math.max(rising.length, falling.length) > steps.length / 2;
}
