// What a page tells the pilot of the rest of the account.

/**
 * Where a link is likely to lead. `home` is a front page or a list of contracts, and `menu` is
 * any other entry of the account's menu. A `hub` is worth a look only while no bills have been found.
 */
export type LinkTarget = 'bills' | 'papers' | 'contract' | 'money' | 'home' | 'menu' | 'hub';

/** A link, a tab or a choice that leads to another part of the account. */
export interface AccountLink {
  /** Finds it again on the same page. */
  id: string;
  text: string;
  target: LinkTarget;
  url?: string;
  /** The contract that it chooses. */
  contract?: string;
  /** The site has not said that there are bills behind it. */
  isGuess?: boolean;
  /** It is pressed although it has an address, as loading that would lose what the page remembers. */
  isPressed?: boolean;
}

export type ListKind = 'invoices' | 'credit notes' | 'receipts' | 'orders' | 'payments';

/** What stands round a page's list, or in place of one. */
export interface Surroundings {
  links: AccountLink[];
  /** The contract that the page says that it shows. */
  contract?: string;
  /** What the headings call the list. */
  kind?: ListKind;
  isAboutBills: boolean;
  /** The list is only the latest few of another. */
  isCard: boolean;
  /** No list was found, though there are rows with dates and sums. */
  hasUnreadRows: boolean;
  /** The names of controls that may hide bills, and that Garner cannot use. */
  unusedControls: string[];
  /** The names of controls that most rows have, where none is known to lead to a document. */
  unusedInRows: string[];
  /** The names of links to lists that are not safe to follow. */
  refusedLinks: string[];
  /** The names of the menu's entries for paying, which are never opened. */
  payingLinks: string[];
  /** The list's heading, where that calls it the latest few. */
  excerpt?: string;
  strayDocuments: StrayDocument[];
}

/** A link to a dated document that is in no row, with all that stands beside it. */
export interface StrayDocument {
  name: string;
  url?: string;
  /** Each day, or month, that a date beside it may mean. */
  days: string[];
  amounts: number[];
}

/** What a page has before its scripts have run. */
export interface FetchedPage {
  hasList: boolean;
  /** The addresses of its links to other parts of the account. */
  links: string[];
}
