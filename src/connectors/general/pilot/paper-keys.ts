// Which paper a row is, from one sync to the next.
//
// A paper is its day and its title, and has a place among those that share both. Its note, which
// holds only digests, lets it keep its key when its title changes or a twin appears.

import { type Notes, shortDigest } from '../../../kit/index.ts';

export interface PaperFacts {
  day: string;
  title: string;
  /** Where its file is, or else its number. */
  address?: string;
}

export interface PaperMatch {
  key: string;
  /** How many rows of the page have its day and title. */
  twins: number;
  isNew: boolean;
  /** An earlier release saved it as a bill. */
  wasBill: boolean;
}

/** How a paper was last seen. */
type PaperNote = { title: string; address?: string; wasBill?: true };

interface Slot {
  /** The digests of its day and of its first title, and its place. */
  key: string;
  note: PaperNote;
  /** The view of this sync in which it was last met. */
  view?: number;
}

const PREFIX = 'paper ';

export class PaperKeys {
  readonly #notes: Notes;
  /** By the digest of their day. */
  readonly #slots: Map<string, Slot[]>;
  #view = 0;

  private constructor(notes: Notes, slots: Slot[]) {
    this.#notes = notes;
    this.#slots = Map.groupBy(slots, ({ key }) => key.slice(0, key.indexOf(' ')));
  }

  static async of(notes: Notes): Promise<PaperKeys> {
    const slots = [...(await notes.all(PREFIX))]
      .map(([name, note]) => ({ key: name.slice(PREFIX.length), note: note as PaperNote }))
      .sort((a, b) => a.key.localeCompare(b.key, 'en', { numeric: true }));
    return new PaperKeys(notes, slots);
  }

  beginView(): void {
    this.#view++;
  }

  /** For one page. */
  identify(page: PaperFacts[]): PaperMatch[] {
    // Twins are counted from the oldest, as a list grows at its other end.
    const inTurn = `${page[0]?.day}` >= `${page.at(-1)?.day}` ? page.toReversed() : page;
    const matches = new Map(
      [...Map.groupBy(inTurn, ({ day }) => day)].flatMap(([day, rows]) => this.#onDay(day, rows)),
    );
    return page.map((row) => matches.get(row) as PaperMatch);
  }

  /** Notes how a paper looks now, for the next sync to know it by. */
  async remember({ key }: PaperMatch, wasBill: boolean): Promise<void> {
    const slots = this.#slots.get(key.slice(0, key.indexOf(' '))) ?? [];
    const { note } = slots.find((slot) => slot.key === key) as Slot;
    if (wasBill) note.wasBill = true;
    await this.#notes.set(PREFIX + key, note);
  }

  #onDay(day: string, rows: PaperFacts[]): [PaperFacts, PaperMatch][] {
    const digest = (text: string): string => shortDigest(`${day} ${text}`).slice(0, 16);
    const slots = this.#slots.get(digest('')) ?? [];
    this.#slots.set(digest(''), slots);
    const seen = rows.map(({ title, address }) => ({
      title: digest(title),
      address: address && digest(address),
    }));
    // Another view may show the same paper again, and so may a card beside the list.
    const isSame = ({ title, address }: PaperNote, { note, view }: Slot): boolean =>
      title === note.title && address === note.address && Boolean(address || view !== this.#view);
    const rules: (typeof isSame)[] = [
      isSame,
      // Some sites' addresses change at each visit.
      ({ title }, { note, view }) => title === note.title && view === undefined,
      ({ address }, { note, view }) => !!address && address === note.address && view === undefined,
    ];
    const found = new Map<PaperNote, Slot>();
    const claim = (row: PaperNote, slot: Slot): Slot => {
      found.set(row, Object.assign(slot, { note: { ...slot.note, ...row }, view: this.#view }));
      return slot;
    };
    for (const rule of rules) {
      for (const row of seen.filter((each) => !found.has(each))) {
        const slot = slots.find((each) => rule(row, each));
        if (slot) claim(row, slot);
      }
    }

    const twins = Map.groupBy(seen, ({ title }) => title);
    return seen.map((row, index) => {
      const known = found.get(row) ?? slots.find((slot) => isSame(row, slot));
      const name = `${digest('')} ${row.title}`;
      const place = slots.filter(({ key }) => key.startsWith(name)).length + 1;
      const slot = known ?? claim(row, { key: `${name} ${place}`, note: row });
      if (!known) slots.push(slot);
      const match = {
        key: slot.key,
        twins: twins.get(row.title)?.length ?? 1,
        isNew: !known,
        wasBill: slot.note.wasBill === true,
      };
      return [rows[index] as PaperFacts, match];
    });
  }
}
