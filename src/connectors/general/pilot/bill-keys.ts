// The key of each row's bill, which outlasts a correction of the site's recipe.
//
// A key is made of a row's values, and a corrected recipe reads other values. So each revision of
// the recipe has notes of its own. A row that this revision does not know yet is looked up as the
// earlier ones read it, and takes over the key that it had then.

import { type Notes, shortDigest } from '../../../kit/index.ts';
import {
  type FactDigests,
  type KeyMatch,
  nameOf,
  type RowFacts,
  RowMatcher,
} from './row-matcher.ts';

export interface KeyedRow extends RowFacts {
  /** What the recipe's earlier revisions read in the same row, by their numbers. */
  earlier?: Record<number, RowFacts>;
}

export interface BillMatch extends KeyMatch {
  /** The key by this revision's values, under which its note is filed. */
  slot: string;
}

type BillNote = FactDigests & {
  /** The bill's key, masked, where that is not its slot. */
  key?: string;
  /** The name of that key. */
  of?: string;
};

interface EarlierRevision {
  revision: number;
  /** One is given the rows as that revision reads them, and one as they are read now. */
  past: RowMatcher;
  present: RowMatcher;
}

const PREFIX = 'bill ';
/** The first revision's notes have no number in their names. */
const NOTE_NAME = /^bill (?:(\d+):)?(.*)$/;

export class BillKeys {
  readonly #notes: Notes;
  readonly #revision: number;
  /** Each revision's notes, by the names of their slots. */
  readonly #held = new Map<number, Map<string, BillNote>>();
  /** The latest revision that knows each bill, by the name of its key. */
  readonly #owners = new Map<string, number>();
  readonly #matcher: RowMatcher;
  /** The latest first. */
  readonly #earlier: EarlierRevision[];

  private constructor(notes: Notes, revision: number, all: Map<string, BillNote>) {
    this.#notes = notes;
    this.#revision = revision;
    for (const [fullName, note] of all) {
      const [, number = '0', name = ''] = NOTE_NAME.exec(fullName) ?? [];
      this.#file(Number(number), name, note);
    }
    this.#matcher = new RowMatcher(this.#notesOf(revision));
    this.#earlier = [...new Set(this.#owners.values())]
      .filter((owner) => owner < revision)
      .sort((a, b) => b - a)
      .map((owner) => ({
        revision: owner,
        past: new RowMatcher(this.#notesOf(owner)),
        present: new RowMatcher(this.#notesOf(owner)),
      }));
  }

  /** `revision` counts how often the site's recipe has been replaced. */
  static async of(notes: Notes, revision = 0): Promise<BillKeys> {
    return new BillKeys(notes, revision, (await notes.all(PREFIX)) as Map<string, BillNote>);
  }

  /** A row of the next list that is an earlier list's bill must have been left out. */
  beginList(): void {
    this.#matcher.beginList();
  }

  beginView(otherContracts: string[] = []): void {
    this.#matcher.beginView(otherContracts);
    for (const { past, present } of this.#earlier)
      for (const matcher of [past, present]) matcher.beginView(otherContracts);
  }

  /** For one page. */
  identify(page: KeyedRow[]): BillMatch[] {
    const before = this.#earlier.map((earlier) => this.#heldUnder(earlier, page));
    const bySlot = new Map<string, KeyMatch>();
    const inherited = new Set<string>();
    const inherit = (index: number): KeyMatch | undefined => {
      const match = before
        .map((matches) => matches[index])
        .find((each) => each && !inherited.has(each.key));
      if (match) inherited.add(match.key);
      return match;
    };
    return this.#matcher.identify(page).map(({ key: slot, comparison }, index) => {
      if (comparison !== 'none')
        return { slot, key: this.#keyAt(this.#revision, slot), comparison };
      const match = bySlot.get(slot) ?? inherit(index) ?? { key: this.#newKey(slot), comparison };
      bySlot.set(slot, match);
      return { ...match, slot };
    });
  }

  /** Notes how a page's bills look now, for the next sync to know them by. */
  async remember(page: RowFacts[], matches: BillMatch[]): Promise<void> {
    const slots = matches.map(({ slot }) => slot);
    const writes = this.#matcher.notesOn(page, slots).map((facts, index) => {
      const { key, slot } = matches[index] as BillMatch;
      const note = key === slot ? facts : { ...facts, key: mask(key, slot), of: nameOf(key) };
      this.#file(this.#revision, nameOf(slot), note);
      const number = this.#revision > 0 ? `${this.#revision}:` : '';
      return this.#notes.set(PREFIX + number + nameOf(slot), note);
    });
    await Promise.all(writes);
  }

  /** Each row's bill among those that no later revision has taken over. */
  #heldUnder(
    { revision, past, present }: EarlierRevision,
    page: KeyedRow[],
  ): (KeyMatch | undefined)[] {
    const asThen = past.identify(page.map((row) => ({ ...row, ...row.earlier?.[revision] })));
    const asNow = present.identify(page);
    const known = (matches: KeyMatch[]): number =>
      matches.filter(({ comparison }) => comparison === 'same').length;
    // The earlier recipe misreads a page that has changed since, where the new one reads what is
    // held. It gets the benefit of the doubt, as one bill's due date may be the next one's date.
    const isMisread = 2 * known(asThen) < known(asNow);
    const numbersDiffer = new Set(page.map(({ number }) => number)).size === page.length;

    return page.map(({ number }, index) => {
      // Whatever the earlier recipe reads, a number of its own and a day are one bill.
      const isSure = numbersDiffer && number && asNow[index]?.key.startsWith(`${number} `);
      const readings = isMisread ? [asNow] : isSure ? [asThen, asNow] : [asThen];
      return readings
        .map((matches) => matches[index] as KeyMatch)
        .filter(({ comparison }) => comparison !== 'none')
        .map(({ key: slot, comparison }) => ({ key: this.#keyAt(revision, slot), comparison }))
        .find(({ key }) => this.#owners.get(nameOf(key)) === revision);
    });
  }

  /** An earlier revision may have made the same key of another bill's values. */
  #newKey(slot: string): string {
    return this.#owners.has(nameOf(slot)) ? `${slot} r${this.#revision}` : slot;
  }

  #keyAt(revision: number, slot: string): string {
    const masked = this.#notesOf(revision).get(nameOf(slot))?.key;
    return masked ? unmask(masked, slot) : slot;
  }

  #file(revision: number, name: string, note: BillNote): void {
    this.#notesOf(revision).set(name, note);
    const bill = note.of ?? name;
    this.#owners.set(bill, Math.max(revision, this.#owners.get(bill) ?? 0));
  }

  #notesOf(revision: number): Map<string, BillNote> {
    const notes = this.#held.get(revision) ?? new Map<string, BillNote>();
    this.#held.set(revision, notes);
    return notes;
  }
}

/** A note outlasts its bill's erasure, so the key in it is unreadable without the row's values. */
function mask(key: string, slot: string): string {
  return btoa(String.fromCharCode(...xor(new TextEncoder().encode(key), slot)));
}

function unmask(masked: string, slot: string): string {
  const bytes = Uint8Array.from(atob(masked), (letter) => letter.charCodeAt(0));
  return new TextDecoder().decode(xor(bytes, slot));
}

function xor(bytes: Uint8Array, slot: string): Uint8Array {
  const pad = Array.from({ length: Math.ceil(bytes.length / 16) }, (_, block) =>
    shortDigest(`mask ${block} ${slot}`),
  ).join('');
  return bytes.map((byte, at) => byte ^ Number.parseInt(pad.slice(2 * at, 2 * at + 2), 16));
}
