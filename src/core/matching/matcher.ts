import { billReference } from '../collections/payment-links.ts';
import type { CollectionRecord } from '../collections/records.ts';
import { MatchIndex } from './match-index.ts';
import { type Bill, billOf, isRefused, type Payment, paymentOf } from './model/facts.ts';
import { bestFirst, keyOfPairing, type Match, scoreOf } from './model/match.ts';
import { MultiMap } from './multi-map.ts';
import { amountsOf, distanceOf, isExact, isForeign, isWithin } from './rules/fit.ts';

/** By how much one vendor's claim to a payment must beat another's. */
const CLEAR_LEAD = 20;
/** In days before a bill and after it, for a suggestion that has only the amount. */
const AMOUNT_WINDOW = [5, 45] as const;
const MAX_SUGGESTIONS = 3;

/**
 * The links and suggestions of an archive. They depend only on the records that it holds now,
 * never on the order in which those came or on what was asked before.
 */
export class Matcher {
  readonly #index = new MatchIndex();
  readonly #billsByAmount = new MultiMap<number, Bill>();
  readonly #paymentsByAmount = new MultiMap<number, Payment>();
  /** What each transaction's record has in `bills`, where it has any. */
  readonly #stored = new Map<string, string>();
  readonly #unchecked = new Set<string>();

  get size(): number {
    return this.#index.bills.size + this.#index.payments.size;
  }

  /** Takes a bill or a transaction as it is now, deleted or not. */
  put(record: CollectionRecord): void {
    const { id, type, deleted, body } = record;
    this.#countAmounts(id, 'delete');
    if (type === 'bill') this.#index.setBill(id, deleted ? undefined : billOf(record));
    else this.#index.setPayment(id, deleted ? undefined : paymentOf(record));
    this.#countAmounts(id, 'add');
    if (type === 'transaction' && body.bills) this.#stored.set(id, `${body.bills}`);
    else this.#stored.delete(id);
  }

  /** Says that the records so far have the right links, so that only later ones are matched. */
  assumeLinked(): void {
    this.#index.takeOutdated();
  }

  /**
   * Goes through the transactions that changes may have reached. For each it gives the `bills`
   * that it should have, or nothing if it has them. One that is wrong comes again until it is put right.
   */
  *checkLinks(): Generator<[id: string, bills: string[]] | undefined> {
    for (const id of this.#index.takeOutdated()) this.#unchecked.add(id);
    for (const id of this.#unchecked) {
      const payment = this.#index.payments.get(id);
      const wanted = payment ? this.#billsOf(payment).toSorted().map(billReference) : [];
      const isRight = !payment || `${wanted}` === (this.#stored.get(id) ?? '');
      if (isRight) this.#unchecked.delete(id);
      yield isRight ? undefined : [id, wanted];
    }
  }

  /** For a bill or a payment, the likeliest first. */
  suggestionsFor(id: string): Match[] {
    const [bill, payment] = [this.#index.bills.get(id), this.#index.payments.get(id)];
    if (payment) return this.#suggestions(payment).slice(0, MAX_SUGGESTIONS);
    if (!bill) return [];
    const named = this.#index.matchesOfBill(bill).flatMap(({ payments }) => payments);
    const candidates = new Set([
      ...named.flatMap((other) => this.#index.payments.get(other) ?? []),
      ...[bill.total, bill.rest ?? 0]
        .flatMap((amount) => [...this.#paymentsByAmount.get(amount)])
        .filter((other) => isWithin(bill, other, ...AMOUNT_WINDOW)),
    ]);
    const all = [...candidates].flatMap((other) => this.#suggestions(other));
    return distinct(all.filter(({ bills }) => bills.includes(id))).slice(0, MAX_SUGGESTIONS);
  }

  /** Goes through the payments, and gives the first suggestion of each, or nothing. */
  *firstSuggestions(): Generator<Match | undefined> {
    for (const payment of this.#index.payments.values()) yield this.#suggestions(payment)[0];
  }

  #countAmounts(id: string, change: 'add' | 'delete'): void {
    const [bill, payment] = [this.#index.bills.get(id), this.#index.payments.get(id)];
    for (const amount of [bill?.total, bill?.rest])
      if (bill && amount) this.#billsByAmount[change](amount, bill);
    if (payment)
      for (const amount of amountsOf(payment)) this.#paymentsByAmount[change](amount, payment);
  }

  #billsOf(payment: Payment): string[] {
    const chosen = this.#index.chosenBills(payment);
    if (chosen.length > 0) return chosen.map(({ id }) => id);
    const claim = this.#winningClaim(payment);
    // Instalments stand or fall together.
    const holds = claim?.payments.every(
      (id) =>
        id === payment.id || this.#winningClaim(this.#index.payments.get(id) as Payment) === claim,
    );
    return claim && holds ? claim.bills : [];
  }

  /** Each vendor is matched by itself, so two may be sure of one payment. */
  #winningClaim(payment: Payment): Match | undefined {
    const [best, rival] = this.#index
      .matchesOfPayment(payment)
      .filter(({ doubts }) => doubts.every((doubt) => doubt === 'needs_review'))
      .sort(bestFirst);
    const isClear = best && (!rival || best.score - rival.score >= CLEAR_LEAD);
    return isClear && best.doubts.length === 0 ? best : undefined;
  }

  #isLinked(id: string): boolean {
    return this.#billsOf(this.#index.payments.get(id) as Payment).length > 0;
  }

  /** Whether a bill has payments in that direction that leave nothing to look for. */
  #isSettled(bill: Bill, sign: number): boolean {
    const claimed = this.#index
      .matchesOfBill(bill)
      .flatMap(({ doubts, payments }) => (doubts.length === 0 ? payments : []))
      .map((id) => this.#index.payments.get(id) as Payment)
      .filter((payment) => this.#billsOf(payment).includes(bill.id));
    return [...this.#index.chosenPayments(bill), ...claimed].some(
      ({ amount }) => amount * sign > 0,
    );
  }

  #suggestions(payment: Payment): Match[] {
    if (this.#isLinked(payment.id)) return [];
    const named = this.#index
      .matchesOfPayment(payment)
      .filter(({ payments }) => !payments.some((id) => this.#isLinked(id)))
      .map((match): Match => (match.doubts.length > 0 ? match : { ...match, doubts: ['rivals'] }));
    const known = new Set(named.map(keyOfPairing));
    const unnamed = this.#byAmountAlone(payment).filter((it) => !known.has(keyOfPairing(it)));
    return distinct([...named, ...unnamed]);
  }

  /** A shop's name on a statement may have nothing of that on its bills. */
  #byAmountAlone(payment: Payment): Match[] {
    return amountsOf(payment).flatMap((amount) =>
      [...this.#billsByAmount.get(amount)].flatMap((bill): Match[] => {
        if (!isWithin(bill, payment, ...AMOUNT_WINDOW) || isRefused(bill, payment)) return [];
        if (!isExact(amount, bill, payment)) return [];
        if (bill.hold === 'cancelled' || bill.choice?.isClosed || this.#isSettled(bill, amount))
          return [];
        const evidence: Match['evidence'] = [
          isForeign(bill, payment) ? 'foreign_amount' : 'amount',
        ];
        const doubts: Match['doubts'] = bill.hold
          ? ['name_missing', 'needs_review']
          : ['name_missing'];
        const score = scoreOf(evidence, doubts, distanceOf(bill, payment));
        return [{ bills: [bill.id], payments: [payment.id], score, evidence, doubts }];
      }),
    );
  }
}

/** The likeliest first, and each pairing once. */
export function distinct(matches: Match[]): Match[] {
  const seen = new Set<string>();
  return matches
    .sort(bestFirst)
    .filter((it) => !seen.has(keyOfPairing(it)) && seen.add(keyOfPairing(it)));
}
