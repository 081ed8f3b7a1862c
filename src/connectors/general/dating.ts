// Whether a site puts the day or the month first, as far as this sync and earlier ones can tell.

import { type DateOrder, type Notes, problem } from '../../kit/index.ts';
import { type Days, isAmbiguous, likelyOrder, type OrderClues, provenOrder } from './days.ts';

const ORDERS: DateOrder[] = ['dmy', 'mdy'];
const PROVEN = 'proven date order';
const KEYED = 'date order of keys';

export class Dating {
  /** Dates have been read in an order that a later page disproved. */
  isDisproved = false;

  readonly #notes: Notes;
  #order: DateOrder | undefined;
  /** By the recipe or by a page of this sync. */
  #isCertain: boolean;
  #hasGuessed = false;
  /** The order in which dates were first read. Keys keep to it, whatever is learnt later. */
  #keyed: DateOrder | undefined;

  private constructor(notes: Notes, given: DateOrder | undefined) {
    this.#notes = notes;
    this.#order = given;
    this.#isCertain = given !== undefined;
  }

  static async of(notes: Notes, given: DateOrder | undefined): Promise<Dating> {
    const dating = new Dating(notes, given);
    const noted = async (name: string): Promise<DateOrder | undefined> => {
      const value = await notes.get(name);
      return ORDERS.find((order) => order === value);
    };
    // The date that gave the proof may have left the list since.
    dating.#order ??= await noted(PROVEN);
    dating.#keyed = await noted(KEYED);
    return dating;
  }

  get isOpen(): boolean {
    return this.#order === undefined;
  }

  async learn(clues: OrderClues): Promise<void> {
    if (this.#isCertain || clues.column.length === 0) return;
    const proven = provenOrder(clues);
    if (proven) {
      this.isDisproved = this.#hasGuessed && proven !== this.#order;
      [this.#order, this.#isCertain] = [proven, true];
      await this.#notes.set(PROVEN, proven);
    } else if (clues.column.some(isAmbiguous)) this.#order ??= likelyOrder(clues);
  }

  /** A row's date, and the day for its key. Undefined if it cannot be in the site's order. */
  async read(days: Days): Promise<{ date: string; day: string } | undefined> {
    const order = this.#order;
    if (isAmbiguous(days)) {
      if (!order) throw problem('ambiguous_date', { text: `${days.dmy} / ${days.mdy}` });
      this.#hasGuessed ||= !this.#isCertain;
      if (!this.#keyed) await this.#notes.set(KEYED, order);
      this.#keyed ??= order;
    }
    const date = order ? days[order] : (days.dmy ?? days.mdy);
    return date ? { date, day: (this.#keyed && days[this.#keyed]) ?? date } : undefined;
  }
}
