// What a vendor's bills and payments say of it when they are taken together.

import { addTo, groupBy } from '../../model/arrays.ts';
import type { Bill, Payment } from '../model/facts.ts';
import { amountsOf, around, distanceOf, isExact } from './fit.ts';
import type { Ledger, Naming } from './ledger.ts';

/** A payment has the amount of a bill, soon after it, and something of its vendor's name. */
interface Coincidence {
  bill: Bill;
  payment: Payment;
  naming: Naming;
}

/** In days from when a payment is natural. */
const [SOON, AT_ONCE] = [21, 7];
/** This many cases make a habit. */
const ENOUGH = 3;

/** Weighs the names in labels by how often they go with the vendor's amounts. Gives the vendors that are paid at once. */
export function learnHabits(ledger: Ledger): Set<string> {
  const prompt = new Set<string>();
  const bills = ledger.dues.map(({ bill }) => bill).filter(({ hold }) => !hold);
  const counts = new Map(
    groupBy(bills, ({ vendor }) => vendor).map((some) => [some[0]?.vendor, some.length]),
  );
  for (const all of groupBy(coincidencesOf(ledger, bills), ({ bill }) => bill.vendor)) {
    const { vendor } = (all[0] as Coincidence).bill;
    const count = counts.get(vendor) ?? 0;
    weighNames(ledger, vendor, all, count);
    const atOnce = billCount(
      all.filter(({ bill, payment }) => Math.abs(payment.day - bill.day) <= AT_ONCE),
    );
    if (atOnce >= ENOUGH && atOnce >= 0.7 * count) prompt.add(vendor);
  }
  return prompt;
}

function coincidencesOf(ledger: Ledger, bills: Bill[]): Coincidence[] {
  const byAmount = new Map<number, Bill[]>();
  for (const bill of bills) addTo(byAmount, bill.total, bill);
  return ledger.payments.flatMap((payment) =>
    amountsOf(payment)
      .flatMap((amount) => around(byAmount.get(amount) ?? [], payment.day, 2))
      .filter((bill) => distanceOf(bill, payment) <= SOON && isExact(bill.total, bill, payment))
      .flatMap((bill) => {
        const naming = ledger.naming(bill, payment);
        return naming ? { bill, payment, naming } : [];
      }),
  );
}

function billCount(some: Coincidence[]): number {
  return Math.min(
    new Set(some.map(({ bill }) => bill)).size,
    new Set(some.map(({ payment }) => payment)).size,
  );
}

/**
 * "DB VERTRIEB" is only a little like Deutsche Bahn, until it has paid half of its bills. And
 * "ORANGE BLEUE" has all of Orange's name, but is not how Orange is written every other time.
 */
function weighNames(ledger: Ledger, vendor: string, all: Coincidence[], bills: number): void {
  const named = new Set(
    all.filter(({ naming }) => naming.level !== 'similar').map(({ bill }) => bill),
  );
  const isProof = (some: Coincidence[]): boolean => {
    const unexplained = some.filter(({ bill }) => !named.has(bill));
    const count = billCount(unexplained);
    const amounts = new Set(unexplained.map(({ bill }) => bill.total)).size;
    const isRepeated =
      Math.min(count, amounts) >= Math.min(ENOUGH, Math.max(2, bills)) || count > ENOUGH;
    return isRepeated && 2 * count >= bills;
  };
  const provenBy = (keyOf: (naming: Naming) => string): string[] =>
    groupBy(all, ({ naming }) => keyOf(naming))
      .filter(isProof)
      .map(([first]) => keyOf((first as Coincidence).naming));
  const headOf = ({ spelling }: Naming): string => spelling.split(' ')[0] ?? '';
  const proven = provenBy(({ spelling }) => spelling);
  // What stands beside the name may be a branch or a code, and so differ each time.
  const provenHeads = proven.length > 0 || bills < ENOUGH ? [] : provenBy(headOf);

  const spellings = groupBy(all, ({ naming }) => naming.spelling);
  const usual = spellings.reduce((most, some) => Math.max(most, billCount(some)), 0);
  const isSteady = usual >= ENOUGH && usual >= 0.7 * billCount(all);
  const strays = spellings
    .filter((some) => isSteady && billCount(some) < ENOUGH && 4 * billCount(some) <= usual + 1)
    .map(([first]) => first?.naming.spelling);

  if (proven.length + provenHeads.length + strays.length === 0) return;
  for (const payment of ledger.payments) {
    const naming = ledger.naming({ vendor }, payment);
    if (!naming || naming.level === 'learned') continue;
    if (proven.includes(naming.spelling) || provenHeads.includes(headOf(naming)))
      naming.level = 'sure';
    else if (naming.isOneWord && strays.includes(naming.spelling)) naming.level = 'similar';
  }
}
