// Turns the rows that are papers into what is saved.

import { type PaperEntry, revisionOf, type SiteRecipe } from '../../../kit/index.ts';
import type { BillRow } from '../shared/page-api.ts';
import { BillKeys, type KeyedRow } from './bill-keys.ts';
import { PaperKeys } from './paper-keys.ts';
import type { SeenBills } from './seen-bills.ts';
import type { SitePilot } from './wait-for-page.ts';

type DatedRow = KeyedRow & { row: BillRow; date: string };

export interface ListedPaper {
  row: BillRow;
  paper: PaperEntry;
  /** When a twin appears, the rows may have changed places, so the files of all are fetched again. */
  twins: number;
  /** It is only counted, as the site's own count includes it. */
  isLeftOut?: boolean;
}

export class PaperEntries {
  readonly #keys: PaperKeys;
  /** A set of its own, so that looking a paper up takes no key from a bill. */
  readonly #formerBills: BillKeys;
  readonly #issuer: string;

  private constructor(keys: PaperKeys, formerBills: BillKeys, issuer: string) {
    this.#keys = keys;
    this.#formerBills = formerBills;
    this.#issuer = issuer;
  }

  static async of({ notes, settings }: SitePilot): Promise<PaperEntries> {
    const siteRecipe = settings as SiteRecipe;
    const formerBills = await BillKeys.of(notes, revisionOf(siteRecipe));
    return new PaperEntries(await PaperKeys.of(notes), formerBills, siteRecipe.recipe.vendor);
  }

  beginView(): void {
    this.#keys.beginView();
    this.#formerBills.beginView();
  }

  /**
   * The papers among a page's rows, once its bills are among those `seen`. Only in the list that the
   * last sync read, which `isUsual`, can an earlier release have saved a paper as a bill.
   */
  async among(page: DatedRow[], seen: SeenBills, isUsual: boolean): Promise<ListedPaper[]> {
    const asBills = this.#formerBills.identify(page);
    const rows = page.flatMap((dated, index) => {
      const { paper } = dated.row;
      return paper ? [{ ...dated, ...paper, asBill: asBills[index] }] : [];
    });
    const isWanted = ({ isLeftOut, address, date }: (typeof rows)[number]): boolean =>
      !isLeftOut && !seen.hasBillAt(address) && !seen.hadPaperAt(address, date);
    const leftOut = rows
      .filter((each) => !isWanted(each))
      .map(({ row, title, date }) => {
        const paper = { key: `left out ${row.id}`, title, date };
        return { row, paper, twins: 1, isLeftOut: true };
      });

    const wanted = rows.filter(isWanted);
    const matches = this.#keys.identify(
      wanted.map(({ day, title, address, number }) => ({ day, title, address: address ?? number })),
    );
    const listed = matches.map(async (match, index): Promise<ListedPaper> => {
      const { row, title, date, kind, issuer, address, asBill } = wanted[
        index
      ] as (typeof rows)[number];
      const { key, twins, isNew, wasBill } = match;
      const isHeldAsBill = asBill?.comparison === 'same' && !seen.has(asBill.key);
      const formerBillKey =
        isHeldAsBill && (wasBill || (isNew && isUsual)) ? asBill.key : undefined;
      seen.add(`paper ${key}`, { date, amount: null, address, isPaper: true });
      await this.#keys.remember(match, formerBillKey !== undefined);
      const paper = { key, title, date, kind, issuer: issuer || this.#issuer, formerBillKey };
      return { row, paper, twins };
    });
    return [...(await Promise.all(listed)), ...leftOut];
  }
}
