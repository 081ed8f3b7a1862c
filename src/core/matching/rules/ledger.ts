import { matchName, type NameMatch, type VendorName } from '../evidence/names.ts';
import { type Pieces, piecesOf, quotesSibling } from '../evidence/references.ts';
import {
  type Bill,
  byDay,
  isRefused,
  NO_STATEMENT_NAME,
  type Payment,
  statementKey,
} from '../model/facts.ts';
import { type Evidence, type Match, type MatchDoubt, scoreOf } from '../model/match.ts';
import { distanceOf, worthOf } from './fit.ts';

/** All that one vendor's matches depend on. */
export interface VendorFile {
  bills: Bill[];
  /** Those that may name the vendor or one of its bills, and that nobody has linked by hand. */
  payments: Payment[];
  /** The payments that the person chose for a bill. */
  chosen(bill: Bill): Payment[];
  nameOf(vendor: string): VendorName;
}

/** One sum that a bill says moved: its charge, or what was refunded of it. */
export interface Due {
  bill: Bill;
  day: number;
  /** Any one of these settles it. Empty once it is settled. */
  amounts: number[];
  isPartPaid: boolean;
}

export interface Findings {
  evidence: Evidence[];
  doubts: MatchDoubt[];
  /** In days from when the payment was to be expected, if a rule knows better than the bill. */
  distance?: number;
}

/** How a label names a vendor. */
export interface Naming extends Pick<NameMatch, 'spelling' | 'isOneWord'> {
  level: 'learned' | 'sure' | 'similar';
}

/** One vendor's bills and payments, and what the rules have made of them so far. */
export class Ledger {
  readonly dues: Due[];
  readonly payments: Payment[];

  readonly #found: { match: Match; dues: Due[]; payments: Payment[]; isTaken: boolean }[] = [];
  readonly #vendors = new Map<string, VendorName>();
  /** The vendors that the person has confirmed for each statement name. */
  readonly #lessons = new Map<string, Set<string>>();
  readonly #namings = new Map<Payment, Map<string, Naming>>();
  readonly #pieces = new Map<Payment, Pieces>();
  readonly #taken = new Set<Payment>();
  readonly #contested = new Set<Due | Payment>();

  constructor({ bills, payments, chosen, nameOf }: VendorFile) {
    this.payments = payments.filter(({ amount }) => amount !== 0).sort(byDay);
    this.dues = bills.sort(byDay).flatMap((bill) => {
      this.#vendors.set(bill.vendor, nameOf(bill.vendor));
      const dues = bill.choice?.isClosed ? [] : duesOf(bill);
      for (const payment of chosen(bill)) {
        const key = statementKey(payment.words);
        if (key !== NO_STATEMENT_NAME)
          this.#lessons.set(key, (this.#lessons.get(key) ?? new Set<string>()).add(bill.vendor));
        const due = dues.find(({ amounts: [amount = 0] }) => amount * payment.amount > 0);
        if (due) pay(due, payment);
      }
      return dues;
    });
  }

  /** A bill that may not count never takes a payment from one that does. */
  openDues({ isSetAside = false } = {}): Due[] {
    return this.dues.filter(
      ({ amounts, bill: { hold } }) =>
        amounts.length > 0 && isSetAside === (hold === 'cancelled' || hold === 'duplicate'),
    );
  }

  openPayments(): Payment[] {
    return this.payments.filter((payment) => this.isOpen(payment));
  }

  isOpen(payment: Payment): boolean {
    return !this.#taken.has(payment);
  }

  /** Whether stronger evidence has left a question about it, which weaker evidence must not settle. */
  isContested(end: Due | Payment): boolean {
    return this.#contested.has(end);
  }

  /** Whether a label has anything of one of the vendor's names. */
  isNamed(payment: Payment): boolean {
    return this.#namingsOf(payment).size > 0;
  }

  naming({ vendor }: Pick<Bill, 'vendor'>, payment: Payment): Naming | undefined {
    return this.#namingsOf(payment).get(vendor);
  }

  /** Takes a label to name a vendor, whatever its words are. */
  setNamed({ vendor }: Bill, payment: Payment): void {
    if (this.naming({ vendor }, payment)?.level !== 'learned')
      this.#namingsOf(payment).set(vendor, { level: 'sure', spelling: '', isOneWord: false });
  }

  /** Whether a pair may be matched on the strength of its name. */
  allows({ bill, amounts }: Due, payment: Payment): boolean {
    return (
      (amounts[0] ?? 0) * payment.amount > 0 &&
      this.naming(bill, payment) !== undefined &&
      !isRefused(bill, payment)
    );
  }

  piecesOf(payment: Payment): Pieces {
    const pieces = this.#pieces.get(payment) ?? piecesOf(payment.label);
    this.#pieces.set(payment, pieces);
    return pieces;
  }

  /** What a label says for and against a bill whose reference it does not quote. */
  readLabel(bill: Bill, payment: Payment): Findings {
    const naming = this.naming(bill, payment);
    const doubts: MatchDoubt[] = naming?.level === 'similar' ? ['name_similar'] : [];
    // A refund quotes the bill that it takes back.
    if (payment.amount < 0 && quotesSibling(bill.references, this.piecesOf(payment)))
      doubts.push('other_reference');
    return { evidence: nameEvidence(naming), doubts };
  }

  /** Links what is beyond doubt, and suggests the rest. */
  add(dues: Due[], payments: Payment[], findings: Findings): void {
    const bills = dues.map(({ bill }) => bill);
    const holds = bills.flatMap(({ hold }): MatchDoubt[] =>
      hold ? [hold === 'cancelled' ? hold : 'needs_review'] : [],
    );
    const evidence = [...new Set(findings.evidence)];
    const doubts = [...new Set([...findings.doubts, ...holds])];
    const distance =
      findings.distance ??
      Math.min(...bills.flatMap((bill) => payments.map((payment) => distanceOf(bill, payment))));
    const match = {
      bills: bills.map(({ id }) => id),
      payments: payments.map(({ id }) => id),
      score: scoreOf(evidence, doubts, distance),
      evidence,
      doubts,
    };
    // A match that waits only for its bill's review keeps the payment from other bills.
    const isTaken = findings.doubts.length === 0;
    this.#found.push({ match, dues, payments, isTaken });
    if (doubts.includes('rivals'))
      for (const end of [...dues, ...payments]) this.#contested.add(end);
    if (!isTaken) return;
    for (const payment of payments) this.#taken.add(payment);
    for (const due of dues) {
      if (dues.length > 1) due.amounts = [];
      else for (const payment of payments) pay(due, payment);
    }
  }

  /** The links, and the suggestions that no later link has overtaken. */
  matches(): Match[] {
    const isWanted = ({ amounts }: Due): boolean => amounts.length > 0;
    return this.#found
      .filter(
        ({ isTaken, dues, payments }) =>
          isTaken || (dues.every(isWanted) && payments.every((it) => this.isOpen(it))),
      )
      .map(({ match }) => match);
  }

  #namingsOf(payment: Payment): Map<string, Naming> {
    let namings = this.#namings.get(payment);
    if (namings) return namings;
    const found: [string, NameMatch][] = [];
    for (const [vendor, name] of this.#vendors) {
      const match = matchName(name, payment.words);
      if (match) found.push([vendor, match]);
    }
    const rankOf = ({ isSure, letters, isWhole }: NameMatch): number =>
      isSure ? 2 * letters + Number(isWhole) : -1;
    const best = Math.max(0, ...found.map(([, match]) => rankOf(match)));
    namings = new Map(
      found.map(([vendor, match]) => [
        vendor,
        { ...match, level: rankOf(match) === best ? 'sure' : 'similar' },
      ]),
    );
    if (this.#lessons.size > 0)
      for (const vendor of this.#lessons.get(statementKey(payment.words)) ?? [])
        namings.set(vendor, { level: 'learned', spelling: '', isOneWord: false });
    this.#namings.set(payment, namings);
    return namings;
  }
}

export function nameEvidence(naming: Naming | undefined): Evidence[] {
  if (naming?.level === 'learned') return ['learned_name'];
  return naming?.level === 'sure' ? ['name'] : [];
}

function duesOf(bill: Bill): Due[] {
  const { day, total, rest, refunded } = bill;
  const sums = [total ? [total, ...(rest ? [rest] : [])] : [], refunded ? [refunded] : []];
  return sums.flatMap((amounts) =>
    amounts.length > 0 ? { bill, day, amounts, isPartPaid: false } : [],
  );
}

/** What is left below this share of a sum is a discount or a charge, and no debt. */
const SMALL_REST = 0.05;

function pay(due: Due, payment: Payment): void {
  const [whole = 0] = due.amounts;
  const worth = worthOf(payment, due.bill) ?? whole;
  const left = whole - worth;
  // The deposit that left an amount due may still turn up.
  due.amounts = left / whole > SMALL_REST ? [left] : [];
  due.isPartPaid = true;
}
