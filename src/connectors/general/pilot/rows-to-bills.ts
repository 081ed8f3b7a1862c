// Turns the rows of one sync's pages into bills.

import {
  type BillEntry,
  problem,
  type RunContext,
  shortDigest,
  siteOf,
} from '../../../kit/index.ts';
import type { BillRow, BillValues, DocumentSource } from '../shared/page-api.ts';
import { highestAmountDue } from './amount-due.ts';
import type { BillKeys, KeyedRow } from './bill-keys.ts';
import type { DateOrderDetector } from './date-order-detector.ts';
import type { ListNavigator } from './list-navigator.ts';
import type { KeyMatch, RowFacts } from './row-matcher.ts';
import type { SitePilot } from './wait-for-page.ts';

export interface ListedBill {
  row: BillRow;
  bill: BillEntry & { key: string };
}

interface DatedRow extends KeyedRow {
  row: BillRow;
  date: string;
}

/** A site may list a bill this many days after its date. */
const LATE_LISTING = 60;

export function recipeOutdated(pilot: SitePilot): Error {
  return problem('recipe_outdated', { site: siteOf(pilot.home) });
}

export class BillEntries {
  readonly #pilot: SitePilot;
  readonly #list: ListNavigator;
  readonly #dateOrder: DateOrderDetector;
  readonly #keys: BillKeys;
  /** The last sync, until the first rows have been held against it. */
  #lastSync: string | undefined;
  /** The day and amount of each row on this view's earlier pages. */
  #seenDaysAndAmounts = new Set<string>();
  #hasReportedButton = false;

  constructor(
    pilot: SitePilot,
    list: ListNavigator,
    dateOrder: DateOrderDetector,
    keys: BillKeys,
    { trigger }: RunContext,
  ) {
    this.#pilot = pilot;
    this.#list = list;
    this.#dateOrder = dateOrder;
    this.#keys = keys;
    this.#lastSync = pilot.settings.isConfirmed ? undefined : trigger.current_state.last_execution;
  }

  beginView(): void {
    this.#keys.beginView();
    this.#seenDaysAndAmounts = new Set();
  }

  async of(rows: BillRow[]): Promise<ListedBill[]> {
    await this.#reportImportedButton();
    const page: DatedRow[] = [];
    const [card, second] = rows.filter(({ isMain }) => !isMain);
    for (const row of rows) {
      const dated = await this.#dated(row);
      if (row !== card || second || !(await this.#isRepeat(dated))) page.push(dated);
    }
    if (page.length === 0) return [];

    const matches = this.#keys.identify(page);
    if (this.#lastSync && contradicts(page, matches, this.#lastSync))
      throw recipeOutdated(this.#pilot);
    this.#lastSync = undefined;
    await Promise.all([this.#keys.remember(page, matches), this.#noteSeen(page)]);
    return Promise.all(page.map((dated, index) => this.#billOf(dated, matches[index] as KeyMatch)));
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
    return { ...factsOf(row, read.day, hasNumbers), date: read.date, row, earlier };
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

  async #billOf({ row, date }: DatedRow, { key }: KeyMatch): Promise<ListedBill> {
    const { reference, isRefund, isVoid, isAmountDue, total } = row;
    const { amount, currency } = total ?? row;
    const bill = {
      key,
      vendor: this.#list.siteRecipe.recipe.vendor,
      vendorRef: reference,
      date,
      amount:
        isAmountDue && !total ? await highestAmountDue(this.#pilot.notes, key, amount) : amount,
      currency,
      isRefund: isRefund || undefined,
      status: isVoid ? 'cancelled' : undefined,
    };
    return { row, bill };
  }
}

function factsOf(
  values: BillValues & { source?: DocumentSource },
  day: string,
  listHasNumbers: boolean,
): RowFacts {
  const { reference, isRefund, isDebit, isMain, amount, isAmountDue, source } = values;
  // A number that only a card shows is gone once the bill has moved into the list.
  const isLasting = isMain || listHasNumbers;
  // The printed sign decides, so that a key does not depend on a ledger being known for one.
  const number =
    reference && isLasting ? `${reference}${isRefund || isDebit ? ' refund' : ''}` : undefined;
  return { day, number, amount, isAmountDue, address: source?.url };
}

function dayAndAmount({ day, amount }: RowFacts): string {
  return `${day} ${amount}`;
}

/** A digest, since a card that repeats an erased bill must still be known for a repeat. */
function numberedNote(facts: RowFacts): string {
  return `numbered ${shortDigest(dayAndAmount(facts))}`;
}

/**
 * Bills that are held must read as they did. If most now have another day or amount, or none is
 * known although they are older than the last sync, the page has changed in a way that its labels
 * do not show.
 */
function contradicts(page: DatedRow[], matches: KeyMatch[], lastSync: string): boolean {
  const changed = matches.filter(({ comparison }) => comparison === 'other').length;
  const same = matches.filter(({ comparison }) => comparison === 'same').length;
  const cutOff = new Date(Date.parse(lastSync) - LATE_LISTING * 86_400_000).toISOString();
  const old = page.filter(({ date }) => date < cutOff).length;
  return (changed > 1 && changed > same) || (changed + same === 0 && old > 1);
}
