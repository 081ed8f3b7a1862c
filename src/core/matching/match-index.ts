import { addTo } from '../model/arrays.ts';
import { type VendorName, vendorNameOf } from './evidence/names.ts';
import { referenceKey } from './evidence/references.ts';
import { type Bill, NO_STATEMENT_NAME, type Payment, statementKey } from './model/facts.ts';
import type { Match } from './model/match.ts';
import { MultiMap } from './multi-map.ts';
import { matchVendor } from './rules/match-vendor.ts';

/** The bills of one vendor, under all its names. */
export interface Family {
  name: string;
  bills: Set<Bill>;
  /** What finds the payments that may be its own, and how many bills have each. */
  keys: Map<string, number>;
  /** By the id of a bill or a payment. Dropped when anything that it depends on changes. */
  matches?: Map<string, Match[]>;
}

/**
 * Knows which payments each vendor's bills may have to do with. A vendor's matches depend on
 * nothing else, so a change outdates only those of the vendors that it touches.
 */
export class MatchIndex {
  readonly bills = new Map<string, Bill>();
  readonly payments = new Map<string, Payment>();

  readonly #names = new Map<string, VendorName>();
  readonly #families = new Map<string, Family>();
  readonly #familiesByKey = new MultiMap<string, Family>();
  readonly #paymentsByKey = new MultiMap<string, Payment>();
  readonly #paymentsByMember = new Map<string, Payment>();
  readonly #choosers = new MultiMap<string, Bill>();
  /** The payments that the person chose for each bill, and the statement names that those teach. */
  readonly #chosen = new Map<Bill, { payments: Payment[]; keys: string[] }>();
  readonly #outdatedChoices = new Set<Bill>();
  readonly #outdatedFamilies = new Set<Family>();
  readonly #outdatedPayments = new Set<string>();

  setBill(id: string, bill: Bill | undefined): void {
    const before = this.bills.get(id);
    if (before && isSame(before, bill)) return;
    if (before) this.#countBill(before, -1);
    if (bill) this.#countBill(bill, 1);
  }

  setPayment(id: string, payment: Payment | undefined): void {
    const before = this.payments.get(id);
    this.#outdatedPayments.add(id);
    if (before && isSame(before, payment)) return;
    if (before) {
      this.#touch(before);
      this.payments.delete(id);
      for (const key of before.keys) this.#paymentsByKey.delete(key, before);
      for (const member of before.members)
        if (this.#paymentsByMember.get(member) === before) this.#paymentsByMember.delete(member);
    }
    if (!payment) return;
    this.payments.set(id, payment);
    for (const key of payment.keys) this.#paymentsByKey.add(key, payment);
    for (const member of payment.members) this.#paymentsByMember.set(member, payment);
    this.#touch(payment);
  }

  /** The ids of the payments whose links may have moved since the last call. */
  takeOutdated(): Set<string> {
    this.#settleChoices();
    const ids = new Set(this.#outdatedPayments);
    // With every payment among them already, as after loading, there is none to add.
    if (ids.size < this.payments.size || [...ids].some((id) => !this.payments.has(id)))
      for (const family of this.#outdatedFamilies)
        for (const { id } of this.#paymentsOf(family)) ids.add(id);
    this.#outdatedFamilies.clear();
    this.#outdatedPayments.clear();
    return ids;
  }

  /** The bills that the person chose for a payment. */
  chosenBills({ members }: Payment): Bill[] {
    const bills = [...new Set(members.flatMap((member) => [...this.#choosers.get(member)]))];
    const orderOf = ({ choice, id }: Bill): string => `${choice?.at}${id}`;
    return bills.filter(
      (bill) => bill.choice?.isShared || bills.every((other) => orderOf(other) <= orderOf(bill)),
    );
  }

  chosenPayments(bill: Bill): Payment[] {
    this.#settleChoices();
    return this.#chosen.get(bill)?.payments ?? [];
  }

  /** What each vendor that a payment may name makes of it. */
  matchesOfPayment(payment: Payment): Match[] {
    this.#settleChoices();
    return [...this.#familiesOf(payment)].flatMap((it) => this.#matches(it).get(payment.id) ?? []);
  }

  matchesOfBill(bill: Bill): Match[] {
    this.#settleChoices();
    return this.#matches(this.#familyOf(bill)).get(bill.id) ?? [];
  }

  #matches(family: Family): Map<string, Match[]> {
    if (family.matches) return family.matches;
    const matches = matchVendor({
      bills: [...family.bills],
      payments: [...this.#paymentsOf(family)].filter((it) => this.chosenBills(it).length === 0),
      chosen: (bill) => this.#chosen.get(bill)?.payments ?? [],
      nameOf: (vendor) => this.#nameOf(vendor),
    });
    family.matches = new Map();
    for (const match of matches)
      for (const id of [...match.bills, ...match.payments]) addTo(family.matches, id, match);
    return family.matches;
  }

  #nameOf(vendor: string): VendorName {
    const name = this.#names.get(vendor) ?? vendorNameOf(vendor);
    this.#names.set(vendor, name);
    return name;
  }

  #familyOf({ vendor }: Bill): Family {
    const name = this.#nameOf(vendor).family;
    const family = this.#families.get(name) ?? { name, bills: new Set(), keys: new Map() };
    this.#families.set(name, family);
    return family;
  }

  #familiesOf({ keys }: Payment): Set<Family> {
    const families = new Set<Family>();
    for (const key of keys) for (const family of this.#familiesByKey.get(key)) families.add(family);
    return families;
  }

  #paymentsOf({ keys }: Family): Set<Payment> {
    const payments = new Set<Payment>();
    for (const key of keys.keys()) for (const it of this.#paymentsByKey.get(key)) payments.add(it);
    return payments;
  }

  #outdate(family: Family): void {
    family.matches = undefined;
    this.#outdatedFamilies.add(family);
  }

  #touch(payment: Payment): void {
    this.#outdatedPayments.add(payment.id);
    for (const family of this.#familiesOf(payment)) this.#outdate(family);
    for (const member of payment.members)
      for (const bill of this.#choosers.get(member)) this.#outdatedChoices.add(bill);
  }

  #countBill(bill: Bill, step: 1 | -1): void {
    const family = this.#familyOf(bill);
    const change = step > 0 ? 'add' : 'delete';
    if (step > 0) this.bills.set(bill.id, bill);
    else this.bills.delete(bill.id);
    family.bills[change](bill);
    const keys = [...this.#nameOf(bill.vendor).keys, ...bill.references.map(referenceKey)];
    this.#countKeys(family, keys, step);
    if (bill.choice) this.#outdatedChoices.add(bill);
    for (const member of bill.choice?.ids ?? []) {
      this.#choosers[change](member, bill);
      const payment = this.#paymentsByMember.get(member);
      if (payment) this.#touch(payment);
    }
  }

  #countKeys(family: Family, keys: string[], step: 1 | -1): void {
    this.#outdate(family);
    for (const key of keys) {
      const count = (family.keys.get(key) ?? 0) + step;
      if (count > 0) {
        family.keys.set(key, count);
        this.#familiesByKey.add(key, family);
        continue;
      }
      family.keys.delete(key);
      this.#familiesByKey.delete(key, family);
      for (const { id } of this.#paymentsByKey.get(key)) this.#outdatedPayments.add(id);
    }
  }

  #settleChoices(): void {
    for (const bill of this.#outdatedChoices) {
      const family = this.#familyOf(bill);
      this.#countKeys(family, this.#chosen.get(bill)?.keys ?? [], -1);
      this.#chosen.delete(bill);
      if (this.bills.get(bill.id) !== bill) continue;
      const named = (bill.choice?.ids ?? []).flatMap((id) => this.#paymentsByMember.get(id) ?? []);
      const payments = [...new Set(named)].filter((it) => this.chosenBills(it).includes(bill));
      const keys = payments
        .map(({ words }) => statementKey(words))
        .filter((key) => key !== NO_STATEMENT_NAME);
      this.#chosen.set(bill, { payments, keys });
      this.#countKeys(family, keys, 1);
    }
    this.#outdatedChoices.clear();
  }
}

function isSame(one: object, other: object | undefined): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
