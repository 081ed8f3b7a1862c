// Turns the rows of one sync's pages into bills.

import { type BillEntry, problem, type RunContext, siteOf } from '../../../kit/index.ts';
import { type BillRow, isDocument } from '../shared/page-api.ts';
import { highestAmountDue } from './amount-due.ts';
import type { BillKeys } from './bill-keys.ts';
import type { DateOrderDetector } from './date-order-detector.ts';
import type { ListNavigator } from './list-navigator.ts';
import type { ListedPaper, PaperEntries } from './paper-entries.ts';
import type { Purchase, Purchases } from './purchases.ts';
import type { DatedRow } from './row-facts.ts';
import { contradicts, dayAndAmount, factsOf, numberedNote, seenAs } from './row-facts.ts';
import type { KeyMatch, RowFacts } from './row-matcher.ts';
import { SeenBills } from './seen-bills.ts';
import { UnbilledRows } from './unbilled-rows.ts';
import type { SitePilot } from './wait-for-page.ts';

export interface ListedBill {
  row: BillRow;
  bill: BillEntry & { key: string };
  /** The rows that it stands among. */
  page: BillRow[];
  /** Another list has it, or it is no bill. It is only counted. */
  isLeftOut?: boolean;
}

/** How the rows of one list stand to those of the account's others. */
export interface ListRules {
  /** Its own contract, and all of the account's. */
  contract?: string;
  contracts: string[];
  /** It shows the latest few of another list. */
  isCard: boolean;
  /** The last sync has read it too, so its old bills must be known. */
  isUsual: boolean;
  /** The lists that give way to it. */
  purchases?: Purchases[];
  /** The only rows that are bills, where it gives way to another list. */
  only?: Set<string>;
}

export function recipeOutdated(pilot: SitePilot): Error {
  return problem('recipe_outdated', { site: siteOf(pilot.home) });
}

export class BillEntries {
  readonly seen = new SeenBills();
  /** The rows that were left out as not billed, by their ids. */
  readonly unbilled = new Set<string>();

  readonly #pilot: SitePilot;
  readonly #list: ListNavigator;
  readonly #dateOrder: DateOrderDetector;
  readonly #keys: BillKeys;
  readonly #papers: PaperEntries;
  /** The last sync, until the first rows have been held against it. */
  #lastSync: string | undefined;
  /** The day and amount of each row on this view's earlier pages. */
  #seenDaysAndAmounts = new Set<string>();
  #rules: ListRules = { contracts: [], isCard: false, isUsual: true };
  #hasReportedButton = false;
  readonly #unbilled = new UnbilledRows();

  constructor(
    pilot: SitePilot,
    list: ListNavigator,
    dateOrder: DateOrderDetector,
    keys: BillKeys,
    papers: PaperEntries,
    { trigger }: RunContext,
  ) {
    this.#pilot = pilot;
    this.#list = list;
    this.#dateOrder = dateOrder;
    this.#keys = keys;
    this.#papers = papers;
    this.#lastSync = pilot.settings.isConfirmed ? undefined : trigger.current_state.last_execution;
  }

  beginList(rules: ListRules): void {
    this.#rules = rules;
    this.#keys.beginList();
    this.seen.beginList();
  }

  beginView(): void {
    const { contract, contracts } = this.#rules;
    this.#keys.beginView(contract ? contracts.filter((other) => other !== contract) : []);
    this.#papers.beginView();
    this.seen.beginView();
    this.#seenDaysAndAmounts = new Set();
  }

  async of(rows: BillRow[]): Promise<(ListedBill | ListedPaper)[]> {
    const bills = await this.#billsOf(rows.filter(({ paper }) => !paper));
    if (rows.every(({ paper }) => !paper)) return bills;
    const page = await Promise.all(rows.map((row) => this.#dated(row)));
    return [...bills, ...(await this.#papers.among(page, this.seen, this.#rules.isUsual))];
  }

  async #billsOf(rows: BillRow[]): Promise<ListedBill[]> {
    await this.#reportImportedButton();
    const listed: DatedRow[] = [];
    const leftOut: ListedBill[] = [];
    const [card, second] = rows.filter(({ isMain }) => !isMain);
    for (const row of rows) {
      const dated = await this.#dated(row);
      if (this.#isLeftOut(dated)) leftOut.push(leftOutBill(dated));
      else if (row !== card || second || !(await this.#isRepeat(dated))) listed.push(dated);
    }
    if (listed.length === 0) return leftOut;

    // A bill that is already held stays, so that it is marked as cancelled.
    const unbilled = this.#unbilled.among(rows);
    const page: DatedRow[] = [];
    const matches = this.#keys.identify(listed).filter(({ comparison }, index) => {
      const dated = listed[index] as DatedRow;
      const isBill = comparison !== 'none' || !unbilled.has(dated.row);
      if (isBill) page.push(dated);
      else {
        leftOut.push(leftOutBill(dated));
        this.unbilled.add(dated.row.id);
      }
      return isBill;
    });
    if (
      this.#lastSync &&
      contradicts(page, matches, this.#rules.isUsual ? this.#lastSync : undefined)
    )
      throw recipeOutdated(this.#pilot);
    this.#lastSync = undefined;
    for (const [index, match] of matches.entries()) {
      const seen = seenAs(page[index] as DatedRow);
      const claimed = this.#rules.purchases?.map((each) => each.claim(match.slot, seen));
      // An order that was saved before its invoice came becomes that invoice.
      if (match.comparison === 'none')
        match.key = claimed?.find((each) => each?.heldKey)?.heldKey ?? match.key;
      this.seen.add(match.key, seen);
    }
    await Promise.all([this.#keys.remember(page, matches), this.#noteSeen(page)]);
    const bills = page.map((dated, index) => this.#billOf(dated, matches[index] as KeyMatch, rows));
    return [...(await Promise.all(bills)), ...leftOut];
  }

  /** Whether any of some rows is a bill that no earlier list had. */
  async hasNews(rows: BillRow[]): Promise<boolean> {
    this.seen.beginView();
    for (const row of rows) if (!this.#isLeftOut(await this.#dated(row))) return true;
    return false;
  }

  /** Rows that may turn out to be the purchases behind another list's bills. Nothing is noted. */
  async purchasesOf(rows: BillRow[], rules: ListRules): Promise<Purchase[]> {
    this.beginList(rules);
    this.beginView();
    const all = await Promise.all(rows.map((row) => this.#dated(row)));
    return this.#keys.identify(all).map(({ key, comparison }, index) => {
      const dated = all[index] as DatedRow;
      const { id, source } = dated.row;
      return {
        ...seenAs(dated),
        id,
        hasDocument: isDocument(source),
        heldKey: comparison === 'none' ? undefined : key,
      };
    });
  }

  #isLeftOut(dated: DatedRow): boolean {
    const { isCard, only } = this.#rules;
    const { id, reference, source } = dated.row;
    if (only && !only.has(id)) return true;
    // A card's sum with neither a number nor a document may be a balance, or the next payment.
    return (
      (isCard && !reference && !isDocument(source)) || this.seen.isRepeat(seenAs(dated), isCard)
    );
  }

  async #reportImportedButton(): Promise<void> {
    const { importedButton } = this.#list.state;
    if (!importedButton || this.#hasReportedButton) return;
    this.#hasReportedButton = true;
    await this.#pilot.attempt(importedButton, () =>
      Promise.reject(problem('button_not_allowed', {})),
    );
  }

  async #dated(row: BillRow): Promise<DatedRow> {
    const read = await this.#dateOrder.read(row.days);
    if (!read) throw recipeOutdated(this.#pilot);
    const earlier: Record<number, RowFacts> = {};
    for (const reading of row.earlier ?? []) {
      const day = this.#dateOrder.keyDayOf(reading.days);
      if (day) earlier[reading.revision] = factsOf(reading, day, reading.hasNumbers);
    }
    const hasNumbers = this.#list.siteRecipe.recipe.lists[0]?.reference !== undefined;
    return {
      ...factsOf(row, read.day, hasNumbers),
      date: read.date,
      row,
      earlier,
      contract: this.#rules.contract,
    };
  }

  /** A card for the latest bill stays on every page and year, away from the row that it repeats. */
  async #isRepeat(dated: DatedRow): Promise<boolean> {
    if (dated.number) return false;
    const isNumbered = await this.#pilot.notes.get(numberedNote(dated));
    return isNumbered === true || this.#seenDaysAndAmounts.has(dayAndAmount(dated));
  }

  async #noteSeen(page: DatedRow[]): Promise<void> {
    for (const dated of page) this.#seenDaysAndAmounts.add(dayAndAmount(dated));
    if (this.#list.siteRecipe.recipe.lists.slice(1).some(({ reference }) => !reference))
      await Promise.all(
        page
          .filter(({ number }) => number)
          .map((dated) => this.#pilot.notes.set(numberedNote(dated), true)),
      );
  }

  async #billOf({ row, date }: DatedRow, { key }: KeyMatch, page: BillRow[]): Promise<ListedBill> {
    const { reference, isRefund, isVoid, isAmountDue, total } = row;
    const { amount, currency } = total ?? row;
    const bill = {
      key,
      vendor: this.#list.siteRecipe.recipe.vendor,
      vendorRef: reference ?? row.unprinted?.reference,
      date: row.unprinted?.day ?? date,
      amount:
        isAmountDue && !total ? await highestAmountDue(this.#pilot.notes, key, amount) : amount,
      currency,
      isRefund: isRefund || row.isAmongCredits,
      status: isVoid ? 'cancelled' : undefined,
    };
    return { row, bill, page };
  }
}

function leftOutBill({ row, date }: DatedRow): ListedBill {
  const bill = { key: `left out ${row.id}`, vendor: '', date, amount: null, currency: null };
  return { row, bill, page: [], isLeftOut: true };
}
