import { shortDigest } from '../../../core/model/digest.ts';
import type { BillEntry } from '../../../kit/harvest.ts';
import type { Archive } from '../../archive/archive.ts';
import type { Mark } from '../../archive/database.ts';

/**
 * Keys for bills that have no number. Those of one day and amount take numbered slots. Each
 * slot remembers its document's address, so that a look-alike which appears later takes a new
 * slot and not an old one's. Where a site's addresses change on each visit, order decides.
 */
export class BillKeys {
  readonly #archive: Archive;
  readonly #source: string;
  /** The slots given out in this run, with the address that each went to. */
  readonly #claimed = new Map<string, string>();
  #areAddressesStable = false;

  constructor(archive: Archive, source: string) {
    this.#archive = archive;
    this.#source = source;
  }

  async assign(bills: BillEntry[]): Promise<BillEntry[]> {
    const keyed = bills.map((bill) => ({ ...bill, key: bill.key || bill.vendorRef || '' }));
    const unkeyed = keyed.filter(({ key }) => !key);
    if (unkeyed.length === 0) return keyed;
    // Oldest first, so that slots stay as they are when a list grows at its newer end.
    if (`${unkeyed[0]?.date}` >= `${unkeyed.at(-1)?.date}`) unkeyed.reverse();

    const slots = await this.#storedSlots(unkeyed);
    const slotOf = (bill: BillEntry): string | undefined => {
      const [address, group] = [addressOf(bill), groupOf(bill)];
      if (!address) return undefined;
      const all = [...this.#claimed, ...slots];
      return all.find(([key, held]) => held === address && key.startsWith(group))?.[0];
    };
    for (const bill of unkeyed) {
      bill.key = slotOf(bill) ?? '';
      if (!bill.key) continue;
      this.#areAddressesStable ||= !this.#claimed.has(bill.key);
      this.#claimed.set(bill.key, addressOf(bill));
    }

    const marks: Mark[] = [];
    for (const bill of unkeyed.filter(({ key }) => !key)) {
      bill.key = slotOf(bill) ?? this.#freeSlot(groupOf(bill), slots);
      const fingerprint = addressOf(bill);
      this.#claimed.set(bill.key, fingerprint);
      marks.push({ source: this.#source, key: bill.key, fingerprint, filesMissing: false });
    }
    await this.#archive.commit({ marks });
    return keyed;
  }

  #freeSlot(group: string, slots: Map<string, string>): string {
    for (let number = 1; ; number++) {
      const key = group + number;
      if (!this.#claimed.has(key) && !(this.#areAddressesStable && slots.get(key))) return key;
    }
  }

  async #storedSlots(bills: BillEntry[]): Promise<Map<string, string>> {
    const ranges = [...new Set(bills.map(groupOf))].map((group) =>
      this.#archive.db.marks
        .where('[source+key]')
        .between([this.#source, group], [this.#source, `${group}\uffff`])
        .toArray(),
    );
    return new Map((await Promise.all(ranges)).flat().map((mark) => [mark.key, mark.fingerprint]));
  }
}

function groupOf({ vendor, date, amount, currency }: BillEntry): string {
  return `${shortDigest(JSON.stringify([vendor, date, amount, currency]))}#`;
}

function addressOf({ fileurl, requestOptions }: BillEntry): string {
  return fileurl ? shortDigest(JSON.stringify([fileurl, requestOptions?.body])) : '';
}
