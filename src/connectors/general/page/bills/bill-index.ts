// Finds the rows that show the same bill as another, without comparing each with each.

import type { BillValues } from '../../shared/page-api.ts';

/** Two rows show one bill if they have the same number or, where one has none, day and amount. */
export class BillIndex<Bill extends BillValues> {
  readonly #bills = new Map<string, Set<Bill>>();

  constructor(bills: Bill[] = []) {
    for (const bill of bills) this.add(bill);
  }

  add(bill: Bill): void {
    for (const key of keysOf(bill, [Boolean(bill.reference)]))
      this.#bills.set(key, (this.#bills.get(key) ?? new Set<Bill>()).add(bill));
  }

  delete(bill: Bill): void {
    for (const key of keysOf(bill, [Boolean(bill.reference)])) this.#bills.get(key)?.delete(bill);
  }

  /** The first row that shows this bill, and for which `test` holds. */
  find(bill: Bill, test: (other: Bill) => boolean = () => true): Bill | undefined {
    for (const key of keysOf(bill, bill.reference ? [false] : [false, true]))
      for (const other of this.#bills.get(key) ?? []) if (test(other)) return other;
    return undefined;
  }
}

/** A day and an amount are filed apart for bills with a number, which only those without ask for. */
function keysOf({ reference, amount, days, paper }: BillValues, numbered: boolean[]): string[] {
  if (paper) return [`paper ${days.dmy} ${paper.title}`];
  return [
    ...(reference ? [`number ${reference}`] : []),
    ...numbered.flatMap((isNumbered) => [
      `${isNumbered} ${amount} dmy ${days.dmy ?? days.mdy}`,
      `${isNumbered} ${amount} mdy ${days.mdy ?? days.dmy}`,
    ]),
  ];
}
