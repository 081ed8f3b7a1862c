import type { Match } from '../model/match.ts';
import { matchByAmount, matchInexactly } from './by-amount.ts';
import { matchByReference } from './by-reference.ts';
import { matchBySum } from './by-sum.ts';
import { Ledger, type VendorFile } from './ledger.ts';
import { learnHabits } from './vendor-habits.ts';

/** One vendor's links and suggestions. The strongest evidence has the first pick. */
export function matchVendor(file: VendorFile): Match[] {
  if (file.payments.length === 0) return [];
  const ledger = new Ledger(file);
  const prompt = learnHabits(ledger);
  matchByReference(ledger, ledger.openDues());
  matchByAmount(ledger, ledger.openDues(), prompt);
  // Paying the amount due leaves a deposit to look for.
  matchByAmount(
    ledger,
    ledger.openDues().filter(({ isPartPaid }) => isPartPaid),
    prompt,
  );
  matchBySum(ledger);
  matchInexactly(ledger);
  matchByReference(ledger, ledger.openDues({ isSetAside: true }));
  matchByAmount(ledger, ledger.openDues({ isSetAside: true }), prompt);
  return ledger.matches();
}
