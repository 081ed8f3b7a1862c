// Turns the rows of one sync's pages into bills.

import { type BillEntry, problem, type RunContext, shortDigest, siteOf } from '../../kit/index.ts';
import type { Dating } from './dating.ts';
import type { Identities, Identity, Sighting } from './identity.ts';
import { mostOwed } from './owing.ts';
import type { BillRow } from './page.ts';
import type { SitePilot } from './waiting.ts';
import type { Walk } from './walk.ts';

export interface Listed {
  row: BillRow;
  bill: BillEntry & { key: string };
}

interface Dated extends Sighting {
  row: BillRow;
  date: string;
}

/** A site may list a bill this many days after its date. */
const LATE_LISTING = 60;

export function outdated(pilot: SitePilot): Error {
  return problem('recipe_outdated', { site: siteOf(pilot.home) });
}

export class Bills {
  readonly #pilot: SitePilot;
  readonly #walk: Walk;
  readonly #dating: Dating;
  readonly #identities: Identities;
  /** The last sync, until the first rows have been held against it. */
  #lastSync: string | undefined;
  /** The day and amount of each row on this view's earlier pages. */
  #looks = new Set<string>();

  constructor(
    pilot: SitePilot,
    walk: Walk,
    dating: Dating,
    identities: Identities,
    { trigger }: RunContext,
  ) {
    this.#pilot = pilot;
    this.#walk = walk;
    this.#dating = dating;
    this.#identities = identities;
    this.#lastSync = pilot.settings.isConfirmed ? undefined : trigger.current_state.last_execution;
  }

  beginView(): void {
    this.#identities.beginView();
    this.#looks = new Set();
  }

  async of(rows: BillRow[]): Promise<Listed[]> {
    const page: Dated[] = [];
    const [card, second] = rows.filter(({ isMain }) => !isMain);
    for (const row of rows) {
      const dated = await this.#dated(row);
      if (row !== card || second || !(await this.#isRepeat(dated))) page.push(dated);
    }
    if (page.length === 0) return [];

    const identities = this.#identities.identify(page);
    if (this.#lastSync && contradicts(page, identities, this.#lastSync))
      throw outdated(this.#pilot);
    this.#lastSync = undefined;
    await Promise.all([this.#identities.remember(page, identities), this.#noteLooks(page)]);
    return Promise.all(
      page.map((dated, index) => this.#billOf(dated, identities[index] as Identity)),
    );
  }

  async #dated(row: BillRow): Promise<Dated> {
    const { days, reference, isRefund, amount, isOwing, way } = row;
    const read = await this.#dating.read(days);
    if (!read) throw outdated(this.#pilot);
    // A number that only a card shows is gone once the bill has moved into the list.
    const isLasting = row.isMain || this.#walk.given.recipe.lists[0]?.reference;
    const number = reference && isLasting ? `${reference}${isRefund ? ' refund' : ''}` : undefined;
    return { ...read, row, number, amount, isOwing, address: way?.url };
  }

  /** A card for the latest bill stays on every page and year, away from the row that it repeats. */
  async #isRepeat(dated: Dated): Promise<boolean> {
    if (dated.number) return false;
    const isNumbered = await this.#pilot.notes.get(numberedNote(dated));
    return isNumbered === true || this.#looks.has(lookOf(dated));
  }

  async #noteLooks(page: Dated[]): Promise<void> {
    for (const dated of page) this.#looks.add(lookOf(dated));
    if (this.#walk.given.recipe.lists.slice(1).some(({ reference }) => !reference))
      await Promise.all(
        page
          .filter(({ number }) => number)
          .map((dated) => this.#pilot.notes.set(numberedNote(dated), true)),
      );
  }

  async #billOf({ row, date }: Dated, { key }: Identity): Promise<Listed> {
    const { amount, currency, reference, isRefund, isVoid, isOwing } = row;
    const bill = {
      key,
      vendor: this.#walk.given.recipe.vendor,
      vendorRef: reference,
      date,
      amount: isOwing ? await mostOwed(this.#pilot.notes, key, amount) : amount,
      currency,
      isRefund: isRefund || undefined,
      status: isVoid ? 'cancelled' : undefined,
    };
    return { row, bill };
  }
}

function lookOf({ day, amount }: Sighting): string {
  return `${day} ${amount}`;
}

/** A digest, since a card that repeats an erased bill must still be known for a repeat. */
function numberedNote(sighting: Sighting): string {
  return `numbered ${shortDigest(lookOf(sighting))}`;
}

/**
 * Bills that are held must read as they did. If most now have another day or amount, or none is
 * known although they are older than the last sync, the page has changed in a way that its labels
 * do not show.
 */
function contradicts(page: Dated[], identities: Identity[], lastSync: string): boolean {
  const changed = identities.filter(({ standing }) => standing === 'other').length;
  const same = identities.filter(({ standing }) => standing === 'same').length;
  const cutOff = new Date(Date.parse(lastSync) - LATE_LISTING * 86_400_000).toISOString();
  const old = page.filter(({ date }) => date < cutOff).length;
  return (changed > 1 && changed > same) || (changed + same === 0 && old > 1);
}
