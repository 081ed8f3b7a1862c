// Which of a row's several sums is the bill's own, by the arithmetic between them.

import { PAGE_WORDS, sumAmounts } from '../../../../kit/index.ts';
import { AMOUNT_DUE, anyOf } from '../../shared/words.ts';
import { OTHER_BILL } from './label-weights.ts';
import type { Label } from './value-labels.ts';

export interface Sum {
  number: number;
  label: Label;
}

const { amountLabels: labels } = PAGE_WORDS;
const PAID = anyOf(labels.paid);
const BALANCE = anyOf(labels.balance);
const EARLIER = anyOf(labels.otherBills);
const PART = anyOf(labels.parts);
const TAX = anyOf(labels.tax, labels.ofWhich);
/** The weights of "Total" and of "To pay". */
const [TOTAL, TO_PAY] = [3, 1];
/** How many figures may stand between a sum and what becomes of it. */
const MAX_STEPS = 4;

/**
 * A statement opens with the bill before, what was paid of it and what is left. Gives those figures,
 * and the new charges if they and what is left make up a later sum. `sums` are in the page's order.
 */
export function readCarryOver<Each extends Sum>(sums: Each[]): { carried: Each[]; own?: Each } {
  const start = sums.findIndex(
    ({ label }, index) =>
      EARLIER.test(label.name) || (BALANCE.test(label.name) && (sums[index + 1]?.number ?? 0) < 0),
  );
  const [previous, ...after] = start < 0 ? [] : sums.slice(start);
  if (!previous) return { carried: [] };
  const carried = [previous];
  let left = previous.number;
  for (const sum of after) {
    const { number, label } = sum;
    const isLeft = number === left && (BALANCE.test(label.name) || EARLIER.test(label.name));
    const isPayment = label.weight < TO_PAY && (PAID.test(label.name) || Math.abs(number) === left);
    if (!isLeft && !isPayment) break;
    if (!isLeft) left = sumAmounts([left, -Math.abs(number)]);
    carried.push(sum);
  }
  const rest = sums.slice(start + carried.length);
  if (rest.length === 0) return { carried: [] };
  const own = rest.findLast(
    ({ number, label }, index) =>
      left !== 0 &&
      label.weight >= 0 &&
      rest.slice(index + 1).some((later) => later.number === sumAmounts([left, number])),
  );
  return { carried, own };
}

/** What a larger sum comes to after a discount or instalments. Payments do not lower a bill. */
export function reducedSum<Each extends Sum>(sums: Each[], gross: Each): Each | undefined {
  const after = sums.slice(sums.indexOf(gross) + 1).slice(0, MAX_STEPS + 1);
  let reached = [gross.number];
  let isPlain = true;
  for (const [index, sum] of after.entries()) {
    const { number, label } = sum;
    // After the bare price of the goods, "You paid" is the total.
    const isPaidPrice = gross.label.weight <= TO_PAY && label.weight > 0;
    const isBills =
      (label.weight >= (isPlain ? TO_PAY : TOTAL) || isPaidPrice) &&
      !(gross.label.weight >= TOTAL && AMOUNT_DUE.test(label.name));
    if (index > 0 && isBills && number > 0 && reached.includes(number)) return sum;
    const isOfAccount = PAID.test(label.name) || BALANCE.test(label.name);
    if (isOfAccount || label.weight === OTHER_BILL || label.weight > 0) return undefined;
    const isTax = TAX.test(label.name);
    isPlain &&= number < 0 || isTax || PART.test(label.name);
    const terms = number < 0 || isTax ? [number] : [number, -number];
    reached = reached.flatMap((total) => terms.map((term) => sumAmounts([total, term])));
  }
  return undefined;
}
