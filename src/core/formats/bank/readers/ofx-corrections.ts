// What the entries of an OFX statement say about each other, and against their own amounts.

import { minorDigits } from '../../../model/money.ts';
import { type Notice, notice } from '../../../model/notices.ts';
import { type Audit, auditLedger, type Step } from '../proof/ledger.ts';
import { balanceOf, findSummaryRows, reasonFor } from '../proof/summary-rows.ts';
import { correct, labelText, leaveOut, type StatementEntry, turnSigns } from '../statement.ts';

const MONEY_OUT = /^(?:DEBIT|CHECK|FEE|SRVCHG|DIRECTDEBIT|PAYMENT|REPEATPMT|CASH|POS|ATM)$/;
const MONEY_IN = /^(?:CREDIT|DEP|DIRECTDEP|INT|DIV)$/;

export interface OfxEntry extends StatementEntry {
  /** Its TRNTYPE, in capitals. */
  kind?: string;
  id?: string;
  /** Its amount with the sign that is printed. */
  printed?: number;
  /** The id of the entry that it replaces or deletes. */
  corrects?: { id: string; isDeletion: boolean };
  /** The other currency, and how much of the account's one unit of it is worth. */
  foreign?: { currency: string; rate: number; isConverted: boolean };
  /** The figure of an entry that its label calls a balance. */
  balance?: Pick<Step, 'balance' | 'date' | 'edge'>;
}

/** Leaves out what is on hold, replaced or deleted. */
export function applyCorrections(entries: OfxEntry[]): Notice[] {
  const byId = new Map(
    entries.filter(({ id, corrects }) => id !== corrects?.id).map((entry) => [entry.id, entry]),
  );
  return entries.flatMap((entry) => {
    const { line, kind, corrects } = entry;
    if (kind === 'HOLD') leaveOut(entry, notice('not_booked', { status: 'hold' }));
    if (!corrects) return [];
    const corrected = byId.get(corrects.id);
    if (corrects.isDeletion) leaveOut(entry, notice('deletes_another', {}));
    if (!corrected) return notice('corrects_earlier', { line, id: corrects.id });
    leaveOut(corrected, notice('corrected_later', { line }));
    return [];
  });
}

/** Signs amounts by their types where none has a sign, and turns all where all contradict theirs. */
export function correctSigns(entries: OfxEntry[], isCard: boolean): Notice[] {
  const typed = entries.filter(({ kind, payments }) => kind && payments[0]?.amount);
  const expected = ({ kind = '' }: OfxEntry): number => {
    // A payment to a card comes in, and interest on it goes out.
    if (isCard && (kind === 'PAYMENT' || kind === 'INT')) return kind === 'INT' ? -1 : 1;
    return Number(MONEY_IN.test(kind)) - Number(MONEY_OUT.test(kind));
  };
  const told = typed.filter(expected);
  const against = told.filter((entry) => expected(entry) * (entry.printed ?? 0) < 0);
  const unclear = [notice('signs_unclear', {})];

  if (typed.every(({ printed = 0 }) => printed > 0)) {
    for (const entry of against) correct(entry, ({ amount }) => ({ amount: -Math.abs(amount) }));
    // Where nothing contradicts its type, the amounts may all be right as they are.
    const isGuess = told.length < typed.length && (against.length > 0 || told.length === 0);
    return isGuess ? unclear : [];
  }
  if (against.length <= told.length / 2) return [];
  if (against.length < told.length || new Set(against.map(expected)).size < 2) return unclear;
  turnSigns(typed);
  return [notice('signs_turned', {})];
}

/** Gives a foreign purchase the account's amount and currency, and keeps the other. */
export function convertForeign(entry: OfxEntry, home: string | undefined): void {
  if (!entry.foreign || !home) return;
  const { currency, rate, isConverted } = entry.foreign;
  // A rate of 1 is what banks print when they have none to give.
  if (currency === home || !(rate > 0) || rate === 1) return;
  const rounded = (amount: number, code: string): number =>
    Number(amount.toFixed(minorDigits(code)));
  correct(entry, ({ amount }) =>
    isConverted
      ? { original: { amount: rounded(amount / rate, currency), currency } }
      : { amount: rounded(amount * rate, home), currency: home, original: { amount, currency } },
  );
}

/**
 * OFX has only a closing balance, so it adds up only where an earlier one is listed as an entry.
 * Where the signs are in doubt, those balances then decide them.
 */
export function auditEntries(
  entries: OfxEntry[],
  closing: Step | undefined,
  mayTurn: boolean,
): Audit {
  const rows = entries.flatMap((entry) =>
    entry.payments.map((payment) => ({ ...payment, label: labelText(payment), entry })),
  );
  for (const [{ entry, amount, date }, kind] of findSummaryRows(rows)) {
    leaveOut(entry, reasonFor(kind));
    const stated = balanceOf(kind, amount);
    entry.balance = stated && { ...stated, date };
  }
  const entryOf = new Map<Step, OfxEntry>();
  for (const entry of entries) {
    const { line, payments, balance } = entry;
    if (balance) entryOf.set({ line, amount: 0, ...balance }, entry);
    for (const { date, amount } of payments)
      entryOf.set(
        { line, date, amount, ...(mayTurn && { otherwise: [-amount], isUnsigned: true }) },
        entry,
      );
  }
  const steps = [...entryOf.keys()];
  const isClosed = steps.some(({ edge }) => edge === 'closing');
  const audit = auditLedger(closing && !isClosed ? [...steps, closing] : steps);
  turnSigns([...audit.changes.keys()].flatMap((step) => entryOf.get(step) ?? []));
  return audit;
}
