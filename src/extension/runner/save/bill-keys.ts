import { shortDigest } from '../../../core/model/digest.ts';
import type { BillEntry } from '../../../kit/harvest.ts';
import type { Archive } from '../../archive/archive.ts';
import type { Mark } from '../../archive/database.ts';

/**
 * Keys for bills that have no number. Those of one day and amount take numbered places. Each
 * place remembers its document's address, so that a look-alike which appears later takes a new
 * place and not an old one's. Where a site's addresses change on each visit, order decides.
 */
export class BillKeys {
  readonly #archive: Archive;
  readonly #source: string;
  /** The places given out in this run, with the address that each went to. */
  readonly #claimed = new Map<string, string>();
  #addressesLast = false;

  constructor(archive: Archive, source: string) {
    this.#archive = archive;
    this.#source = source;
  }

  async assign(bills: BillEntry[]): Promise<BillEntry[]> {
    const keyed = bills.map((bill) => ({ ...bill, key: bill.key || bill.vendorRef || '' }));
    const loose = keyed.filter(({ key }) => !key);
    if (loose.length === 0) return keyed;
    // Oldest first, so that places stay as they are when a list grows at its newer end.
    if (`${loose[0]?.date}` >= `${loose.at(-1)?.date}`) loose.reverse();

    const places = await this.#places(loose);
    const placeOf = (bill: BillEntry): string | undefined => {
      const [address, group] = [addressOf(bill), groupOf(bill)];
      if (!address) return undefined;
      const all = [...this.#claimed, ...places];
      return all.find(([key, held]) => held === address && key.startsWith(group))?.[0];
    };
    for (const bill of loose) {
      bill.key = placeOf(bill) ?? '';
      if (!bill.key) continue;
      this.#addressesLast ||= !this.#claimed.has(bill.key);
      this.#claimed.set(bill.key, addressOf(bill));
    }

    const marks: Mark[] = [];
    for (const bill of loose.filter(({ key }) => !key)) {
      bill.key = placeOf(bill) ?? this.#freePlace(groupOf(bill), places);
      const fingerprint = addressOf(bill);
      this.#claimed.set(bill.key, fingerprint);
      marks.push({ source: this.#source, key: bill.key, fingerprint, filesMissing: false });
    }
    await this.#archive.commit({ marks });
    return keyed;
  }

  #freePlace(group: string, places: Map<string, string>): string {
    for (let number = 1; ; number++) {
      const key = group + number;
      if (!this.#claimed.has(key) && !(this.#addressesLast && places.get(key))) return key;
    }
  }

  async #places(bills: BillEntry[]): Promise<Map<string, string>> {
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
