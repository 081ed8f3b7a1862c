// Which bill a row is, from one sync to the next.
//
// A numbered bill is its number and its day, since numbers restart and some "references" are a
// contract's. One without a number has a place among those of its day. Notes let a bill keep its
// key when it gains a number, is corrected, or has its day moved.

import { type Agreement, type Note, type Notes, shortDigest } from '../../kit/index.ts';

/** What a row shows of a bill. */
export interface Sighting {
  day: string;
  number?: string;
  amount: number | null;
  /** Where its document or its details are. */
  address?: string;
  /** The amount is what is left to pay. */
  isOwing?: boolean;
}

export interface Identity {
  key: string;
  /** How the row's day and amount compare with those of the last sync. */
  standing: Agreement;
}

type Fact = 'amount' | 'address' | 'number';

/** Places are spread by amount, so that two browsers agree whichever bill each saw first. */
const PLACES = 32;
/** Less than a month, so that the next bill under a contract's number is never the last one. */
const MAX_MOVE = 25;
const DAY = 86_400_000;
const BEGUN: Note = ['bills noted', null];

export class Identities {
  readonly #notes: Notes;
  /** The places that are taken on each day. */
  readonly #places = new Map<string, Promise<Set<string>>>();
  /** The amount that this sync first saw under each number and day. */
  readonly #firstAmounts = new Map<string, number | null>();
  /** The keys that rows of the view at hand have. Another view may show the same bills again. */
  #claimed = new Set<string>();
  /** Then no bill is held, and none need be searched for. */
  #isFirstSync: boolean | undefined;

  constructor(notes: Notes) {
    this.#notes = notes;
  }

  beginView(): void {
    this.#claimed = new Set();
  }

  /** For one page. The surest matches are made first, so that a looser one cannot take their key. */
  async identify(page: Sighting[]): Promise<Identity[]> {
    this.#isFirstSync ??= (await this.#notes.compare([BEGUN]))[0] === 'none';
    const rows = withOwnAddresses(page);
    // Look-alikes are counted from the oldest, as a list grows at its other end.
    const inTurn = `${rows[0]?.day}` >= `${rows.at(-1)?.day}` ? rows.toReversed() : rows;
    const numbers = new Set(rows.flatMap(({ number }) => number ?? []));
    const rules: ((row: Sighting) => Promise<string | undefined>)[] = [
      async (row) => (row.number ? undefined : this.#placeOf(row, ['amount', 'address'])),
      (row) => this.#placeOf(row, row.number ? ['number'] : ['amount']),
      (row) => this.#placeOf(row, ['address']),
      (row) => this.#placeOf(row, row.isOwing && !row.amount ? [] : ['amount']),
    ];
    const found = new Map<Sighting, Identity>();
    const claim = (row: Sighting, key: string, standing: Agreement): void => {
      this.#claimed.add(key);
      found.set(row, { key, standing: row.isOwing && standing === 'other' ? 'same' : standing });
    };
    const open = (): Sighting[] => inTurn.filter((row) => !found.has(row));

    const numbered = inTurn.filter(({ number }) => number);
    const held = await this.#notes.compare(
      numbered.map((row) => noteOf(this.#numberedKey(row), 'amount', row)),
    );
    for (const [index, row] of numbered.entries()) {
      const standing = held[index] ?? 'none';
      if (standing !== 'none') claim(row, this.#numberedKey(row), standing);
    }
    for (const rule of rules) {
      for (const row of open()) {
        const key = await rule(row);
        if (!key) continue;
        const [standing = 'none'] = await this.#notes.compare([noteOf(key, 'amount', row)]);
        claim(row, key, standing);
      }
    }
    for (const row of open()) {
      const moved = await this.#movedFrom(row, numbers.size > 1);
      if (!moved) claim(row, await this.#newKey(row), 'none');
      else
        claim(row, moved, (await this.#notes.which(`${moved} day`, [row.day])) ? 'same' : 'other');
    }
    return rows.map((row) => found.get(row) as Identity);
  }

  /** Notes how a page's bills look now, for the next sync to know them by. */
  async remember(page: Sighting[], identities: Identity[]): Promise<void> {
    const notes = withOwnAddresses(page).flatMap((row, index): Note[] => {
      const { key } = identities[index] as Identity;
      const isPlace = key.startsWith(placeOn(row.day, ''));
      const hasMoved = !isPlace && key !== this.#numberedKey(row);
      return [
        noteOf(key, 'amount', row),
        ...(row.address ? [noteOf(key, 'address', row)] : []),
        ...(row.number && isPlace ? [noteOf(key, 'number', row)] : []),
        ...(hasMoved ? [[`${key} day`, row.day] satisfies Note] : []),
      ];
    });
    await this.#notes.keep([BEGUN, ...notes]);
  }

  #numberedKey({ number, day, amount }: Sighting): string {
    const key = `${number} ${day}`;
    if (!this.#firstAmounts.has(key)) this.#firstAmounts.set(key, amount);
    return this.#firstAmounts.get(key) === amount ? key : `${key} ${amount}`;
  }

  /** A place on the row's day that agrees in some facts, and has not gone to another number. */
  async #placeOf(row: Sighting, facts: Fact[]): Promise<string | undefined> {
    if (facts.some((fact) => row[fact] === undefined)) return undefined;
    for (const key of await this.#placesOn(row.day)) {
      // A number may be met twice in a view, and is the same bill then.
      if (this.#claimed.has(key) && !facts.includes('number')) continue;
      const [number, ...others] = await this.#notes.compare(
        ['number' as const, ...facts].map((fact) => noteOf(key, fact, row)),
      );
      if (number !== 'other' && others.every((other) => other === 'same')) return key;
    }
    return undefined;
  }

  /** The same number, amount and document under a day nearby, as when "due" gives way to "paid". */
  async #movedFrom(row: Sighting, numbersDiffer: boolean): Promise<string | undefined> {
    if (this.#isFirstSync || !row.number || !(row.address || numbersDiffer)) return undefined;
    const keys = Array.from({ length: 2 * MAX_MOVE + 1 }, (_, index) => {
      const day = new Date(Date.parse(row.day) + (index - MAX_MOVE) * DAY);
      return `${row.number} ${day.toISOString().slice(0, 10)}`;
    }).filter((key) => !this.#firstAmounts.has(key) && !this.#claimed.has(key));
    const amounts = await this.#notes.compare(keys.map((key) => noteOf(key, 'amount', row)));
    const alike = keys.filter((_, index) => amounts[index] === 'same');
    const addresses = await this.#notes.compare(alike.map((key) => noteOf(key, 'address', row)));
    return alike[addresses.indexOf(row.address ? 'same' : 'none')];
  }

  async #newKey(row: Sighting): Promise<string> {
    if (row.number) return this.#numberedKey(row);
    const taken = await this.#placesOn(row.day);
    let place = Number.parseInt(shortDigest(`${row.amount}`).slice(0, 4), 16) % PLACES;
    while (taken.has(placeOn(row.day, place))) place++;
    taken.add(placeOn(row.day, place));
    return placeOn(row.day, place);
  }

  #placesOn(day: string): Promise<Set<string>> {
    const places = this.#places.get(day) ?? this.#heldPlaces(day, 0).then((keys) => new Set(keys));
    this.#places.set(day, places);
    return places;
  }

  async #heldPlaces(day: string, first: number): Promise<string[]> {
    if (this.#isFirstSync) return [];
    const keys = Array.from({ length: PLACES }, (_, index) => placeOn(day, first + index));
    const held = await this.#notes.compare(keys.map((key) => [`${key} amount`, null]));
    const further = held.at(-1) === 'none' ? [] : await this.#heldPlaces(day, first + PLACES);
    return [...keys.filter((_, index) => held[index] !== 'none'), ...further];
  }
}

function placeOn(day: string, place: number | ''): string {
  return `${day} #${place}`;
}

function noteOf(key: string, fact: Fact, row: Sighting): Note {
  return [`${key} ${fact}`, row[fact] ?? null];
}

/** An address that several rows share tells none of them from another. */
function withOwnAddresses(rows: Sighting[]): Sighting[] {
  const counts = new Map<string | undefined, number>();
  for (const { address } of rows) counts.set(address, (counts.get(address) ?? 0) + 1);
  return rows.map((row) =>
    counts.get(row.address) === 1 ? { ...row } : { ...row, address: undefined },
  );
}
