// What the pilot may ask of the page, and the answers that it gets.

import type {
  AccountClues,
  Money,
  Notice,
  Page,
  PageCopy,
  PaperKind,
  SiteRecipe,
} from '../../../kit/index.ts';
import type { DateOrderEvidence, DateReadings } from './date-order.ts';
import type { CaughtDownload } from './page-hooks.ts';
import type { FetchedPage, StrayDocument, Surroundings } from './surroundings.ts';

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

export interface PaperValues {
  title: string;
  kind: PaperKind;
  issuer?: string;
  /** It is the same for everyone, as general terms are, or the row offers no file. */
  isLeftOut: boolean;
}

/** A style sheet or an image that the copy of a page needs. */
export interface ResourceRequest {
  url: string;
  kind: 'style' | 'image';
}

/** By address: a style sheet's text, or an image as a `data:` address. */
export type CopyResources = Record<string, string | undefined>;

/** What a row says of its bill. */
export interface BillValues {
  days: DateReadings;
  amount: number | null;
  currency: string | null;
  reference?: string;
  isRefund: boolean;
  /** Only its list says that it is a credit note. Unlike `isRefund`, this is no part of its key. */
  isAmongCredits?: boolean;
  isVoid: boolean;
  /** Its date is the day when it is due, paid or delivered, or may be, as it has no name. */
  otherDay?: 'certain' | 'possible';
  /** It is an order or a ride, for which there may be no invoice, and why if its row says. */
  order?: 'failed' | 'awaiting' | 'placed';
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
  /** The row is a paper, and no bill. */
  paper?: PaperValues;
}

export function lacksTotal({ amount, isAmountDue, total }: BillValues): boolean {
  return !total && (amount === null || isAmountDue);
}

/** The row lacks its total, its number or its day of issue. */
export function needsDetails(row: BillValues): boolean {
  return lacksTotal(row) || row.otherDay === 'certain' || !(row.reference || row.paper);
}

/** What a recipe that has since been replaced reads in a row. */
export interface EarlierReading extends BillValues {
  revision: number;
  /** Its main list has numbers. */
  hasNumbers: boolean;
  source?: DocumentSource;
}

/** An invoice or a credit note that an order lists, with what the page states as its own. */
export interface OrderInvoice {
  /** The order's, if it shows none of its own. */
  reference: string;
  orderRef: string;
  /** From 2 on, among those that have no number. */
  place?: number;
  isRefund: boolean;
  days?: DateReadings;
  total?: Money;
  source: DocumentSource;
}

/** Tells an order's invoices apart. A credit note may bear its invoice's number. */
export function idOfInvoice({ reference, isRefund, place }: OrderInvoice): string {
  return [reference, isRefund && 'refund', place].filter(Boolean).join(' ');
}

/** A page beside an order's details that lists its invoices or its credit notes. */
export interface OrderTab {
  url: string;
  name: string;
  isRefund: boolean;
}

export interface BillRow extends BillValues {
  /** Finds the row again on the same page. */
  id: string;
  /** How its details name the bill: its number, or its amount and date as printed. */
  marks: string[];
  earlier?: EarlierReading[];
  /** What only the page's JSON says. It has no part in the bill's key, as a sync may go without. */
  unprinted?: { reference?: string; day?: string };
  source?: DocumentSource;
  /** Where its total, number or day of issue may be, if the row lacks it and `source` leads straight to the document. */
  details?: DocumentSource;
  /** The row is an order, and lists these. */
  invoices?: OrderInvoice[];
  /** It stands for an invoice that this order lists. */
  orderRef?: string;
  /** Its only link looks like the way to its document, but says that it pays or does other harm. */
  hasUnsafeLink?: boolean;
}

/** A page that has asked for no data, and has a link to the next. */
export interface PlainPage {
  nextUrl: string;
  /** Changes with the scripts in its markup. */
  scripts: string;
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
  /** How many dates the page has, in its rows or not. */
  dates: number;
  /** The page says that it is not the last, as in "Page 1 of 3". */
  saysMore: boolean;
  total?: number;
  views: View[];
  /** The filters whose choices are in a menu that is closed. */
  closedMenus: FilterKind[];
  dateRange?: DateRangeState;
  /** The recipe that read the rows, where that is not the one that was given. */
  adapted?: SiteRecipe;
  /** The page has no script, so it will stay as it is. */
  isStatic: boolean;
  plain?: PlainPage;
  /** It was read from its markup, and the tab is still on an earlier page. */
  isFetched?: boolean;
  /** Tells this document from the one before. */
  loadedAt: number;
  statements: (DocumentSource & { name: string })[];
  isSignedIn: boolean;
}

/** A filter of statuses also stands for one of kinds of document. */
export type FilterKind = 'status' | 'period';

/** One choice of one of a list's filters. */
export interface View {
  /** The filter's kind, and from the second of a kind on a number. */
  filter: string;
  name: string;
  text: string;
  url?: string;
  isShown: boolean;
  /** It shows all that the filter's other choices do. */
  isAll: boolean;
}

/** Calendar days, both included. */
export interface Days {
  from: string;
  to: string;
}

/** What a list's "from" and "to" fields hold. */
export interface DateRangeState extends Partial<Days> {
  hasEnd: boolean;
  /** The first day that the site lets one choose. */
  earliest?: string;
  /** The page's warnings, of which a new one says that a range was refused. */
  complaints: string[];
}

/**
 * How far a recipe may give way to a fresh look. In another `view` of its page it is kept while it
 * reads the rows. On another `page`, a fresh look must agree with it.
 */
export type Adaptation = 'view' | 'page';

export type Move =
  | 'next'
  | 'first'
  | 'scroll'
  | 'bills'
  | { menu: FilterKind }
  | { filter: string; view: string }
  | { days: Days }
  | { link: string };

/** What a press on a bill has brought up: a page, a dialog or a menu. */
export interface DetailsState extends Activity {
  source?: DocumentSource;
  /** What seems to offer the document, where that may not be used. */
  unusedControl?: string;
  /** The page names the bill, so its details have been drawn. */
  namesBill: boolean;
  isSignedOut: boolean;
  /** It has no date, no amount and no word of there being no document. */
  isBare: boolean;
  /** The bill's total, if its row lacks it. */
  total?: Money;
  /** Its number, if its row lacks it. */
  number?: string;
  /** Its date, if it is an invoice that an order lists, or its row may show another day. */
  days?: DateReadings;
  /** What it lists or links to, if it is an order. */
  invoices?: OrderInvoice[];
  tabs?: OrderTab[];
}

/** The methods of `page.ts` that the pilot calls. */
export interface PageMethods {
  readAccountClues(page: Page, siteRecipe: SiteRecipe): AccountClues;
  readList(page: Page, siteRecipe: SiteRecipe, adaptation?: Adaptation): ListState;
  readSurroundings(page: Page, siteRecipe: SiteRecipe, arrivedFor: string[]): Surroundings;
  readStrayDocuments(page: Page, siteRecipe: SiteRecipe): StrayDocument[];
  checkListRecipe(page: Page, siteRecipe: SiteRecipe): SiteRecipe | undefined;
  move(page: Page, siteRecipe: SiteRecipe, how: Move): Promise<boolean>;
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
  copyDetails(
    page: Page,
    siteRecipe: SiteRecipe,
    row: BillRow,
    fetched: { html: string; url: string } | undefined,
    resources?: CopyResources,
  ): PageCopy | ResourceRequest[] | undefined;
  readFetchedPage(page: Page, bytes: Blob, url: string): Promise<FetchedPage>;
  readActivity(page: Page): Activity;
  closeDetails(page: Page): void;
  goBack(): void;
  reload(): void;
}
