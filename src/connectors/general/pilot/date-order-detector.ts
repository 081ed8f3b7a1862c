// Whether a site puts the day or the month first, as far as this sync and earlier ones can tell.

import { type DateOrder, type Notes, problem } from '../../../kit/index.ts';
import {
  DATE_ORDERS,
  type DateOrderEvidence,
  type DateReadings,
  isAmbiguous,
  likelyOrder,
  provenOrder,
} from '../shared/date-order.ts';

const PROVEN = 'proven date order';
const KEYED = 'date order of keys';

export class DateOrderDetector {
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

  static async of(notes: Notes, given: DateOrder | undefined): Promise<DateOrderDetector> {
    const dateOrder = new DateOrderDetector(notes, given);
    const noted = async (name: string): Promise<DateOrder | undefined> => {
      const value = await notes.get(name);
      return DATE_ORDERS.find((order) => order === value);
    };
    // The date that gave the proof may have left the list since.
    dateOrder.#order ??= await noted(PROVEN);
    dateOrder.#keyed = await noted(KEYED);
    return dateOrder;
  }

  get isUndecided(): boolean {
    return this.#order === undefined;
  }

  async learn(evidence: DateOrderEvidence): Promise<void> {
    if (this.#isCertain || evidence.column.length === 0) return;
    const proven = provenOrder(evidence);
    if (proven) {
      this.isDisproved = this.#hasGuessed && proven !== this.#order;
      [this.#order, this.#isCertain] = [proven, true];
      await this.#notes.set(PROVEN, proven);
    } else if (evidence.column.some(isAmbiguous)) this.#order ??= likelyOrder(evidence);
  }

  /** The day that an earlier sync made a key of, for a date that need not be the bill's. */
  keyDayOf(days: DateReadings): string | undefined {
    return days[this.#keyed ?? this.#order ?? 'dmy'] ?? days.dmy ?? days.mdy;
  }

  /** An invoice's date, which is the one nearer to its order's where the site has not shown how it writes them. */
  dayNear(days: DateReadings, near: string): string | undefined {
    const apart = (day: string): number => Math.abs(Date.parse(day) - Date.parse(near));
    const [nearest] = [days.dmy, days.mdy]
      .flatMap((day) => day ?? [])
      .sort((a, b) => apart(a) - apart(b));
    return (this.#order && days[this.#order]) ?? nearest;
  }

  /** A row's date, and the day for its key. Undefined if it cannot be in the site's order. */
  async read(days: DateReadings): Promise<{ date: string; day: string } | undefined> {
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
