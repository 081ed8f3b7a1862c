// Which bill a row is, from one sync to the next, while the site's recipe stays the same.
//
// A numbered bill is its number and its day, since numbers restart and some "references" are a
// contract's. One without a number has a place among those of its day. Notes let a bill keep its
// key when it gains a number, is corrected, or has its day moved. They hold only digests, as
// they must outlast an erasure: an erased bill under a new key would be saved again.

import { shortDigest } from '../../../kit/index.ts';
import { DAY } from '../shared/date-order.ts';

/** What a row shows of a bill. */
export interface RowFacts {
  day: string;
  number?: string;
  amount: number | null;
  /** Where its document or its details are. */
  address?: string;
  /** The amount is what is left to pay. */
  isAmountDue?: boolean;
  /** The contract whose list it is in, where the account has several. */
  contract?: string;
}

export interface KeyMatch {
  key: string;
  /** How the row's day and amount compare with those of the last sync. */
  comparison: 'same' | 'other' | 'none';
}

const FACTS = ['day', 'number', 'amount', 'address', 'contract'] as const;
type Fact = (typeof FACTS)[number];

/** A bill's note: a digest of each fact as it was last seen. */
export type FactDigests = Partial<Record<Fact, string>>;

/** Places are spread by amount, so that two browsers agree whichever bill each saw first. */
const PLACES = 32;
/** Less than a month, so that the next bill under a contract's number is never the last one. */
const MAX_MOVE = 25;

export class RowMatcher {
  /** The notes, by `nameOf` their keys. */
  readonly #held: ReadonlyMap<string, FactDigests>;
  /** The places that are taken, by the digest of their day. */
  readonly #places = new Map<string, number[]>();
  /** The amount that this sync first saw under each number and day. */
  readonly #firstAmounts = new Map<string, number | null>();
  /** The keys that rows of the view at hand have. Another view may show the same bills again. */
  #claimed = new Set<string>();
  /** The keys that this sync has given out, and those of them that earlier lists' bills have. */
  readonly #given = new Set<string>();
  #inEarlierLists = new Set<string>();
  /** The account's other contracts, whose bills may look the same as this view's. */
  #otherContracts: string[] = [];

  constructor(held: ReadonlyMap<string, FactDigests>) {
    this.#held = held;
    for (const name of held.keys()) {
      const [day = '', place] = name.split(' #');
      if (place) this.#places.set(day, [...(this.#places.get(day) ?? []), Number(place)]);
    }
    for (const places of this.#places.values()) places.sort((a, b) => a - b);
  }

  beginList(): void {
    this.#inEarlierLists = new Set(this.#given);
  }

  beginView(otherContracts: string[] = []): void {
    this.#otherContracts = otherContracts;
    this.#claimed = new Set();
  }

  /** For one page. The surest matches are made first, so that a looser one cannot take their key. */
  identify(page: RowFacts[]): KeyMatch[] {
    const rows = withOwnAddresses(page);
    // Look-alikes are counted from the oldest, as a list grows at its other end.
    const inTurn = `${rows[0]?.day}` >= `${rows.at(-1)?.day}` ? rows.toReversed() : rows;
    const numbers = new Set(rows.flatMap(({ number }) => number ?? []));
    const rules: ((row: RowFacts) => string | undefined)[] = [
      (row) => row.number && [this.#numberedKey(row)].find((key) => this.#noteOf(key)),
      (row) => (row.number ? undefined : this.#placeOf(row, ['amount', 'address'])),
      (row) => this.#placeOf(row, row.number ? ['number'] : ['amount']),
      (row) => this.#placeOf(row, ['address']),
      (row) => this.#placeOf(row, row.isAmountDue && !row.amount ? [] : ['amount']),
    ];
    const found = new Map<RowFacts, KeyMatch>();
    const claim = (row: RowFacts, key: string, fact: Fact): void => {
      const isSame = row.isAmountDue || this.#agrees(key, row, [fact]);
      this.#claimed.add(key);
      this.#given.add(key);
      found.set(row, { key, comparison: !this.#noteOf(key) ? 'none' : isSame ? 'same' : 'other' });
    };
    const open = (): RowFacts[] => inTurn.filter((row) => !found.has(row));

    for (const rule of rules) {
      for (const row of open()) {
        const key = rule(row);
        if (key) claim(row, key, 'amount');
      }
    }
    for (const row of open())
      claim(row, this.#movedFrom(row, numbers.size > 1) ?? this.#newKey(row), 'day');
    return rows.map((row) => found.get(row) as KeyMatch);
  }

  /** How a page's bills look now, for the next sync to know them by. */
  notesOn(page: RowFacts[], keys: string[]): FactDigests[] {
    return withOwnAddresses(page).map((row, index) => {
      const key = keys[index] as string;
      const note = { ...this.#noteOf(key) };
      for (const fact of FACTS) note[fact] = digestOf(key, row[fact]) ?? note[fact];
      return note;
    });
  }

  #noteOf(key: string): FactDigests | undefined {
    return this.#held.get(nameOf(key));
  }

  /** A fact that neither the row nor the note has counts as agreed. */
  #agrees(key: string, row: RowFacts, facts: Fact[]): boolean {
    const note = this.#noteOf(key);
    return note !== undefined && facts.every((fact) => note[fact] === digestOf(key, row[fact]));
  }

  #numberedKey({ number, day, amount }: RowFacts): string {
    const key = `${number} ${day}`;
    if (!this.#firstAmounts.has(key)) this.#firstAmounts.set(key, amount);
    return this.#firstAmounts.get(key) === amount ? key : `${key} ${amount}`;
  }

  /** A place on the row's day that agrees in some facts, and has not gone to another number. */
  #placeOf(row: RowFacts, facts: Fact[]): string | undefined {
    if (facts.some((fact) => row[fact] === undefined)) return undefined;
    return this.#placesOn(row.day)
      .map((place) => `${row.day} #${place}`)
      .find((key) => {
        // A number may be met twice in a view, and is the same bill then.
        const isTaken = this.#claimed.has(key) || this.#inEarlierLists.has(key);
        if (isTaken && !facts.includes('number')) return false;
        const { contract } = this.#noteOf(key) ?? {};
        if (this.#otherContracts.some((other) => digestOf(key, other) === contract)) return false;
        return this.#agrees(key, row, this.#noteOf(key)?.number ? ['number', ...facts] : facts);
      });
  }

  /** The same number, amount and document under a day nearby, as when "due" gives way to "paid". */
  #movedFrom(row: RowFacts, numbersDiffer: boolean): string | undefined {
    if (!row.number || !(row.address || numbersDiffer)) return undefined;
    return Array.from({ length: 2 * MAX_MOVE + 1 }, (_, index) => {
      const day = new Date(Date.parse(row.day) + (index - MAX_MOVE) * DAY);
      return `${row.number} ${day.toISOString().slice(0, 10)}`;
    })
      .filter((key) => !this.#firstAmounts.has(key) && !this.#claimed.has(key))
      .find((key) => this.#agrees(key, row, ['amount', 'address']));
  }

  #newKey(row: RowFacts): string {
    if (row.number) return this.#numberedKey(row);
    const taken = this.#placesOn(row.day);
    let place = Number.parseInt(shortDigest(`${row.amount}`).slice(0, 4), 16) % PLACES;
    while (taken.includes(place)) place++;
    taken.push(place);
    return `${row.day} #${place}`;
  }

  #placesOn(day: string): number[] {
    const name = shortDigest(day);
    const places = this.#places.get(name) ?? [];
    this.#places.set(name, places);
    return places;
  }
}

/** A place's number stays readable, so that the names list the places of a day. */
export function nameOf(key: string): string {
  const [, day, place] = /^(\S+) #(\d*)$/.exec(key) ?? [];
  return day ? `${shortDigest(day)} #${place}` : shortDigest(key);
}

/** With the key, since a day or an amount alone has so few values that its digest tells it. */
function digestOf(key: string, value: RowFacts[Fact]): string | undefined {
  return value === undefined ? undefined : shortDigest(JSON.stringify([key, value]));
}

/** An address that several rows share tells none of them from another. */
function withOwnAddresses(rows: RowFacts[]): RowFacts[] {
  const counts = new Map<string | undefined, number>();
  for (const { address } of rows) counts.set(address, (counts.get(address) ?? 0) + 1);
  return rows.map((row) =>
    counts.get(row.address) === 1 ? { ...row } : { ...row, address: undefined },
  );
}
