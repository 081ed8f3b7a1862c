// What the pilot may ask of the page, and the answers that it gets.

import type { AccountClues, Money, Notice, Page, SiteRecipe } from '../../../kit/index.ts';
import type { DateOrderEvidence, DateReadings } from './date-order.ts';
import type { CaughtDownload } from './page-hooks.ts';

/**
 * `file` promises a download. `document` names an invoice, which may turn out to be a web page.
 * `detail` shows more of the bill, and `menu` opens the row's further controls.
 */
export type LinkPurpose = 'file' | 'document' | 'detail' | 'menu';

export function isDocument(link: { purpose: LinkPurpose } | undefined): boolean {
  return link?.purpose === 'file' || link?.purpose === 'document';
}

/** What has happened in the page since the last press. */
export interface Activity {
  isBusy: boolean;
  /** A request is open. */
  isWaiting: boolean;
  hasChanged: boolean;
  hasRequested: boolean;
  /** The status of a request that was refused, or 0 if the site did not answer it. */
  refusal?: number;
  saysNothingCame: boolean;
  saysFailed: boolean;
  caught?: CaughtDownload;
  /** Changes with the page's text. */
  digest: string;
}

/** Where a document comes from. Without an address, a control has to be pressed. */
export interface DocumentSource {
  purpose: LinkPurpose;
  url?: string;
}

/** What a row says of its bill. */
export interface BillValues {
  days: DateReadings;
  amount: number | null;
  currency: string | null;
  reference?: string;
  isRefund: boolean;
  isVoid: boolean;
  /** Its amount is what is left to pay. */
  isAmountDue: boolean;
  /** The page prints it as negative, as a ledger does with what is owed. */
  isDebit?: boolean;
  /** What the row gives as its total elsewhere, where `amount` is none or what is left to pay. */
  total?: Money;
  /** Its list shows some bills without an amount, or too few to tell, so this one's may go too. */
  mayLoseAmount?: boolean;
  /** It is in the main list, and not in a card or a list beside it. */
  isMain: boolean;
}

export function lacksTotal({ amount, isAmountDue, total }: BillValues): boolean {
  return !total && (amount === null || isAmountDue);
}

/** What a recipe that has since been replaced reads in a row. */
export interface EarlierReading extends BillValues {
  revision: number;
  /** Its main list has numbers. */
  hasNumbers: boolean;
  source?: DocumentSource;
}

export interface BillRow extends BillValues {
  /** Finds the row again on the same page. */
  id: string;
  /** How its details name the bill: its number, or its amount and date as printed. */
  marks: string[];
  earlier?: EarlierReading[];
  source?: DocumentSource;
  /** Where its total may be, if the row lacks it and `source` leads straight to the document. */
  details?: DocumentSource;
}

/** What a page shows of the list. */
export interface ListState extends Activity {
  url: string;
  rows: BillRow[];
  /** The page says that there are no bills. */
  saysEmpty: boolean;
  /** One view of several has no rows, and does not say why. */
  isBlank: boolean;
  skipped: Notice[];
  /** The label of a button that an imported recipe names, and the person has not allowed. */
  importedButton?: string;
  evidence: DateOrderEvidence;
  account?: string;
  hasNextPage: boolean;
  /** The page says that it is not the last, as in "Page 1 of 3". */
  saysMore: boolean;
  total?: number;
  views: { name: string; isShown: boolean }[];
  statements: (DocumentSource & { name: string })[];
  isSignedIn: boolean;
}

export type Move = 'next' | 'first' | 'scroll' | 'years' | 'bills' | { view: string };

/** What a press on a bill has brought up: a page, a dialog or a menu. */
export interface DetailsState extends Activity {
  source?: DocumentSource;
  /** The page names the bill, so its details have been drawn. */
  namesBill: boolean;
  isSignedOut: boolean;
  /** It has no date, no amount and no word of there being no document. */
  isBare: boolean;
  /** The bill's total, if its row lacks it. */
  total?: Money;
}

/** The methods of `page.ts` that the pilot calls. */
export interface PageMethods {
  readList(page: Page, siteRecipe: SiteRecipe): ListState;
  readAccountClues(page: Page, siteRecipe: SiteRecipe): AccountClues;
  checkListRecipe(page: Page, siteRecipe: SiteRecipe): SiteRecipe | undefined;
  move(page: Page, siteRecipe: SiteRecipe, how: Move): boolean;
  pressRow(page: Page, siteRecipe: SiteRecipe, id: string, part?: 'details'): boolean;
  pressStatement(page: Page, hasBills: boolean, index: number): void;
  readDetails(page: Page, siteRecipe: SiteRecipe, row: BillRow): DetailsState;
  pressInDetails(page: Page, siteRecipe: SiteRecipe, row: BillRow): void;
  readFetchedDetails(
    page: Page,
    siteRecipe: SiteRecipe,
    bytes: Blob,
    url: string,
    row: BillRow,
  ): Promise<DetailsState>;
  readActivity(page: Page): Activity;
  closeDetails(page: Page): void;
  goBack(): void;
}
