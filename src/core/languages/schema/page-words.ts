// The words of vendors' pages. An entry is found as whole words anywhere in a text, unless its
// list says otherwise.

import type { FilterWords, NavigationWords } from './navigation-words.ts';
import type { PaperWords } from './paper-words.ts';
import type { Translation, WordList } from './word-list.ts';

export interface PageWords {
  harmful: HarmfulWords;
  bills: BillWords;
  papers: PaperWords;
  rows: RowWords;
  dateLabels: DateLabels;
  amountLabels: AmountLabels;
  numberLabels: NumberLabels;
  links: LinkWords;
  statements: StatementWords;
  pagination: PaginationWords;
  views: ViewWords;
  navigation: NavigationWords;
  filters: FilterWords;
  messages: MessageWords;
  signIn: SignInWords;
  account: AccountWords;
}

/**
 * A language may leave out any list but the harmful ones. Its other words lead Garner to press
 * controls, and only these keep it from pressing the wrong one.
 */
export type PageTranslation = Translation<PageWords> & { harmful: HarmfulWords };

/**
 * What Garner must never press or follow. One of these words in a control's label, class, handler
 * or address is enough to refuse it, unless its list says otherwise.
 */
interface HarmfulWords {
  /** Pays a bill. */
  pay: WordList;
  /** Buys something, or leads to the basket. */
  buy: WordList;
  /** Cancels an order or ends a contract. */
  cancel: WordList;
  /** Deletes something. */
  delete: WordList;
  /** Repeats or renews an order. */
  orderAgain: WordList;
  /** "New" as in "New order". It is harmful only before a word of `bills.orders`. */
  newBeforeOrder: WordList;
  /** Signs the person out. */
  signOut: WordList;
  /**
   * Any other verb that changes or sends something. It counts as a label's first, second or last
   * word.
   */
  otherActions: WordList;
  /** Names a page or a means for paying. It is harmless only beside a word of `bills.receipts`. */
  paymentPages: WordList;
}

/** What bills, and lists of them, are called. */
interface BillWords {
  /** An invoice, or several. */
  invoices: WordList;
  /** A proof of payment, or several. */
  receipts: WordList;
  /** An order or a purchase, or several. */
  orders: WordList;
  /** Several invoices or receipts. A link that says so leads back to the list. */
  plurals: WordList;
  /** Begins a line of a row that gives money back. */
  creditNotes: WordList;
  /** Other words that say that a page or a list is about bills. */
  billing: WordList;
  /** Heads a list of things that were paid for, such as trips. */
  spending: WordList;
  /** Heads a list with dates and prices of things that nobody has been billed for. */
  notBilled: WordList;
  /** Heads a list of meter readings. */
  usage: WordList;
}

/** What a row of a list says of itself. */
interface RowWords {
  /** The whole status of a bill that no longer counts. */
  cancelled: WordList;
  /** The whole status of an order that never went through. */
  failed: WordList;
  /** The whole status of an order that is not ready to be invoiced. */
  awaiting: WordList;
  /** A status that only a bill has. */
  paidOrUnpaid: WordList;
  /** A whole status, which is not the label of the value beside it. */
  statuses: WordList;
  /** "Total", at the start of a row that sums others up. */
  totals: WordList;
  /** May stand before one of `totals`. End it with a hyphen if it is a word of its own. */
  beforeTotals: WordList;
  /** Other beginnings of a row that sums others up. */
  sums: WordList;
  /** Marks a row as a payment or a forecast. */
  notBills: WordList;
  /** The whole name of a payment, in a statement of account. */
  payments: WordList;
}

/** What stands beside a date or heads its column. Garner wants the day of issue. */
interface DateLabels {
  /** The day by which to pay, or on which something ends. */
  deadline: WordList;
  /** Those of `deadline` that only a bill has. */
  due: WordList;
  /** The day of a delivery or a journey, or an end of the period that is billed. */
  delivery: WordList;
  /** The day of payment. */
  payment: WordList;
  /** The day of issue. Words of `bills.invoices` and `bills.orders` count too. */
  issue: WordList;
  /** Any date. */
  plain: WordList;
}

/** What stands beside an amount or heads its column. Garner wants the gross total. */
interface AmountLabels {
  /** Brings in a part of the amount before it. */
  ofWhich: WordList;
  /** The amount of the bill before, or of the next one. */
  otherBills: WordList;
  /** What is left to pay of an account. */
  balance: WordList;
  /** A subtotal, or an amount before tax. */
  net: WordList;
  /** An amount with its tax. */
  gross: WordList;
  /** A tax. */
  tax: WordList;
  /** May stand between an amount and the name of its tax, as in "£7.42 in VAT". */
  beforeTaxName: WordList;
  /** Shipping, a discount, a unit's price or a quantity. */
  parts: WordList;
  /** What has to be paid, which is the total until a part of it has been. */
  toPay: WordList;
  /** An amount that falls as the bill is paid. */
  stillDue: WordList;
  /** What has been paid. */
  paid: WordList;
  /** The total. */
  total: WordList;
  /** Any amount. */
  plain: WordList;
  /** A price. */
  price: WordList;
}

/** What stands beside a number or heads its column. Garner wants the bill's own. */
interface NumberLabels {
  /** The number of something else: a customer, a contract, a meter or a card. */
  other: WordList;
  /** The number of a bill. Words of `bills.invoices` and `bills.receipts` count too. */
  invoice: WordList;
  /** The number of an order or a booking. Words of `bills.orders` count too. */
  order: WordList;
  /** Any number. */
  plain: WordList;
}

/**
 * What the links and buttons of a bill say. One is used only if all its words are known to be
 * harmless, so a word that could change something belongs in none of these lists.
 */
interface LinkWords {
  /** Promises a file. */
  download: WordList;
  /** A harmful word that programmers also use for downloading, as the Spanish "baja". */
  downloadHandlers: WordList;
  /** Shows more of a bill. */
  view: WordList;
  /** A document, or several. */
  documents: WordList;
  /** A copy or a file. */
  copies: WordList;
  /** Single words that may stand beside those, and change nothing. */
  fillers: WordList;
  /** Opens a row's further controls. */
  menu: WordList;
  /** A version of the bill that is not the one to keep, even where it says "download". */
  otherVersions: WordList;
  /** A document that is not the bill: terms, a manual, a ticket or all bills at once. */
  otherDocuments: WordList;
  /** The whole label of the button that closes a dialog. */
  close: WordList;
  /**
   * Harmless words of any list that mean something else in another language, as the Swedish "Visa"
   * does. A control with one is used only on a page in a language that lists it here.
   */
  falseFriends: WordList;
}

/** What a link to a bank statement says. */
interface StatementWords {
  /** A statement, or its transactions. */
  names: WordList;
  /** Says, anywhere in a word, that it is a bank's. */
  bankStems: WordList;
  /** An upload, a template or help. */
  notDownloads: WordList;
}

/** What the controls that lead to the rest of a list say. */
interface PaginationWords {
  /** The next page, or older rows. */
  next: WordList;
  /** More rows. */
  more: WordList;
  /** Earlier rows, after one of `verbs`. Alone it may be the way back. */
  earlier: WordList;
  /** Loads or shows rows. */
  verbs: WordList;
  /** "Year", as in "Previous year". */
  year: WordList;
  /** "Month", as in "Previous month". */
  month: WordList;
  /** Single words that may stand beside those, and change nothing. */
  fillers: WordList;
  /** More to read, a form's next step, or newer rows. */
  notPagination: WordList;
  /** The page before. One of `page` may follow it. */
  previous: WordList;
  /** "Page". */
  page: WordList;
  /** "Page", in a language that says "page previous". */
  pageBeforePrevious: WordList;
  /** The start of "page", as in "Page 1 of 3". As printed. */
  pageStems: WordList;
  /** Other parts of words that the label of an arrow to the next page may have. */
  arrowStems: WordList;
  /** "To" in "1 to 10 of 42". As printed. */
  rangeTo: WordList;
  /** "Of" in "1 to 10 of 42" and "Page 1 of 3". As printed. */
  rangeOf: WordList;
  /** May follow `rangeOf`, as "a total of" does. As printed. */
  rangeTotal: WordList;
  /** May stand before "42 invoices". */
  beforeCount: WordList;
  /** May stand after "42 invoices". */
  afterCount: WordList;
  /** Gives the number of rows, at the `#`, otherwise than the lists above can. As printed. */
  totalCounts: WordList;
}

/** What the tabs and menus that choose a year, a period or a status say. */
interface ViewWords {
  /** Single words that may stand beside a year. */
  besideYear: WordList;
  /** Says, anywhere in a word, that a menu is one of years. */
  yearStems: WordList;
  /** All time. */
  all: WordList;
  /** Single words that may stand beside `all`. */
  besideAll: WordList;
  /** The unit in "Last 30 days". */
  days: WordList;
  /** The unit in "Last 6 months". */
  months: WordList;
  /** The unit in "Last 2 years". */
  years: WordList;
  /** A tab for the bills of one status. */
  statuses: WordList;
  /** The button that applies a menu's choice. */
  apply: WordList;
  /** Sends any form. It is pressed only in one that has nothing but a menu of periods. */
  submit: WordList;
  /** A tab that shows the bills, beside the words for bills themselves. */
  billingTab: WordList;
  /** May stand before a tab's name, as in "My invoices". */
  beforeTab: WordList;
  /** May stand after a tab's name, as in "Order history". */
  afterTab: WordList;
  /** The class that marks the chosen tab or page number. As printed. */
  currentClasses: WordList;
}

/** What a page says in place of a list. */
interface MessageWords {
  /** Says that there is none of something. */
  none: WordList;
  /** Looks like one of `none` and is not, as "no" in "Invoice no". */
  notNone: WordList;
  /** What a list may say that it has none of, without naming bills. */
  results: WordList;
  /** Narrows "no bills" to some of them, as in "No new bills". */
  someBills: WordList;
  /** Something went wrong. */
  failure: WordList;
  /** The list is on its way. */
  loading: WordList;
}

/** How a site asks the person to sign in. */
interface SignInWords {
  /** The whole label of a link to the sign-in. */
  links: WordList;
  /** "Session" in "Session has expired". */
  session: WordList;
  /** "Has" in "Session has expired". */
  has: WordList;
  /** "Expired" in "Session has expired". */
  expired: WordList;
  /** Other ways to say that the session is over. */
  signedOut: WordList;
  /** Begins a part of the sign-in page's address. As printed. */
  paths: WordList;
  /** Part of the name or id of a field for a one-time code. As printed. */
  codeFields: WordList;
  /** The whole name of such a field, where the page has no other. As printed. */
  loneCodeFields: WordList;
}

/** How a page names the person and the site. */
interface AccountWords {
  /** Stands before the person's name. As printed, and capitals count. */
  greetings: WordList;
  /** Follows a greeting and is no name. As printed, and capitals count. */
  notNames: WordList;
  /** Stands before the person's customer number. As printed. */
  customerNumber: WordList;
  /** Begins an email address that is the site's own. As printed. */
  siteMailboxes: WordList;
  /** Marks the part of a title that names the page, and not the vendor. */
  pageTitles: WordList;
}
