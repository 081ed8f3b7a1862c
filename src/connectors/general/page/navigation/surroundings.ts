// What stands round a page's list, or in place of one: where else to look, and what kind it is.

import { PAGE_WORDS, wordPattern, wordsOf } from '../../../../kit/index.ts';
import type { FetchedPage, ListKind, Surroundings } from '../../shared/surroundings.ts';
import {
  anyOf,
  BILLING,
  FAILURE,
  INVOICE,
  type Pattern,
  PLURAL,
  RECEIPT,
} from '../../shared/words.ts';
import { findBillLists } from '../bills/find-bill-lists.ts';
import { findRowGroups } from '../bills/row-groups.ts';
import { controlsIn } from '../controls/controls.ts';
import { findDateRange } from '../controls/date-range.ts';
import { findViews } from '../controls/list-views.ts';
import { nameInMenu } from '../controls/page-name.ts';
import { findNextPage } from '../controls/pagination.ts';
import { hasPricedRows } from '../state/empty-list.ts';
import { type Box, isInHeaderOrFooter, type PageText, textOf } from '../text/page-text.ts';
import { findHeaderRow } from '../values/column-headers.ts';
import { findValues } from '../values/find-values.ts';
import { billNumbersIn, isBookingCode, moneyIn } from '../values/row-fields.ts';
import { findAccountLinks } from './account-links.ts';
import { headingsOf } from './link-targets.ts';
import { findStrayDocuments } from './stray-documents.ts';
import { findUnreadRowControls } from './unread-controls.ts';
import { findUnusedControls } from './unused-controls.ts';

const { bills, harmful, rows: rowWords, views } = PAGE_WORDS;
const KINDS: [ListKind, Pattern][] = [
  [
    'credit notes',
    new RegExp(`^(?:${wordPattern(views.beforeTab)} )?${wordPattern(bills.creditNotes)}\\S{0,2}$`),
  ],
  ['invoices', INVOICE],
  ['receipts', RECEIPT],
  ['orders', anyOf(bills.orders)],
  ['invoices', anyOf(views.billingTab)],
  ['payments', anyOf(harmful.paymentPages, rowWords.payments, 'payments, transactions')],
];
const LATEST = anyOf(PAGE_WORDS.navigation.latest);
const MAX_CARD_ROWS = 10;
const MAX_SHELL_LENGTH = 400;
const CONTAINER = 'div, main, section, ul, table, tbody, iframe';

/** The headings over a list, the nearest first, then its columns, and then the page's title. */
function headingsOver(pageText: PageText, first: Box | undefined): string[] {
  const headings = pageText.boxes.filter(
    (box) =>
      box.element.matches(
        'h1, h2, h3, h4, caption, [role="heading"], [role="tab"][aria-selected="true"]',
      ) &&
      box.last < (first?.index ?? Number.POSITIVE_INFINITY) &&
      !isInHeaderOrFooter(box) &&
      !box.element.closest('aside'),
  );
  const header = first && findHeaderRow(findValues(pageText), first);
  const columns = header ? textOf(pageText, header).split('\n') : [];
  const [near, far] = [headings.slice(-2).reverse(), headings.slice(0, -2).reverse()].map((boxes) =>
    boxes.map((box) => textOf(pageText, box)),
  );
  return [near, columns, far, pageText.title, nameInMenu(pageText)]
    .flat()
    .map((text) => wordsOf(text ?? ''));
}

function kindOfList(pageText: PageText, first: Box | undefined): ListKind | undefined {
  const named = headingsOver(pageText, first)
    .map((words) => KINDS.find(([, pattern]) => pattern.test(words))?.[0])
    .find(Boolean);
  if (named || !first) return named;
  // Bookings that show no price give way to the invoices for them, as orders do.
  const values = findValues(pageText);
  const isBooking =
    moneyIn(values, first).length === 0 && billNumbersIn(values, first).some(isBookingCode);
  return isBooking ? 'orders' : undefined;
}

/** "Latest invoices" says that there are others. */
function excerptHeading(pageText: PageText, rows: Box[]): string | undefined {
  const [first] = rows;
  if (!first || rows.length > MAX_CARD_ROWS) return undefined;
  const heading = headingsOf(pageText).findLast(({ index }) => index <= first.index + 1);
  const text = heading ? textOf(pageText, heading) : '';
  return LATEST.test(wordsOf(text)) && BILLING.test(wordsOf(text)) ? text : undefined;
}

/** The page as a whole is about bills, which a dashboard is not. */
function isBillingPage(pageText: PageText): boolean {
  const main = pageText.boxes.filter(
    (box) => box.element.matches('h1') && !isInHeaderOrFooter(box),
  );
  return [pageText.title, ...main.map((box) => textOf(pageText, box))].some((text) =>
    BILLING.test(wordsOf(text)),
  );
}

/** A page without rows shows a status or some days that have none, however it words that. */
export function isFilteredOut(pageText: PageText): boolean {
  const views = findViews(pageText, []);
  const isFiltered =
    views.some(({ filter }) => filter.startsWith('status')) ||
    // A year without bills may say nothing at all, and so may a page whose years are all folded.
    (views.length > 0 && findValues(pageText).date.length === 0) ||
    // Its menu says "Choose a year".
    views.some(({ element }) => element.closest('select')?.value === '') ||
    findDateRange(pageText, []) !== undefined;
  const lines = pageText.text.split('\n');
  return (
    isFiltered && !hasPricedRows(pageText) && !lines.some((line) => FAILURE.test(wordsOf(line)))
  );
}

/** `arrivedFor` is the contract that was chosen on the way here, by its number and its name. */
export function surroundingsOf(
  pageText: PageText,
  rows: Box[],
  arrivedFor: string[] = [],
): Surroundings {
  const { links, contract, refused, paying } = findAccountLinks(pageText, rows);
  const isAboutBills =
    isBillingPage(pageText) ||
    (rows.length === 0 && findViews(pageText, []).some(({ name }) => BILLING.test(name)));
  const isCard =
    rows.length > 0 &&
    rows.length <= MAX_CARD_ROWS &&
    !findNextPage(pageText, rows) &&
    links.some(
      ({ target, showsAll }) =>
        showsAll || (target === 'bills' && !isAboutBills && rows.length <= 5),
    );
  const said = wordsOf(pageText.text).replace(/(?<=\d) (?=\d)/g, '');
  const isInAddress = pageText.url.split(/[/?&=#]/).includes(arrivedFor[0] ?? '?');
  const isNamed =
    isInAddress ||
    arrivedFor.some(
      (name) => name.length > 3 && said.includes(wordsOf(name).replace(/(?<=\d) (?=\d)/g, '')),
    );
  return {
    links: links.map(({ id, text, target, url, contract }) => ({
      id,
      text,
      target,
      url,
      contract,
    })),
    contract: contract ?? (isNamed ? arrivedFor[0] : undefined),
    kind: kindOfList(pageText, rows[0]),
    isAboutBills,
    isCard,
    hasUnreadRows: rows.length === 0 && hasPricedRows(pageText),
    refusedLinks: refused,
    payingLinks: paying,
    excerpt: isAboutBills ? undefined : excerptHeading(pageText, rows),
    unusedInRows: findUnreadRowControls(pageText, rows).map(
      ({ text, names }) => text || (names[0] ?? '…'),
    ),
    strayDocuments: findStrayDocuments(pageText, rows),
    unusedControls: findUnusedControls(pageText, rows, links),
  };
}

/** Whether a page that was fetched, and not run, is worth a visit. */
export function glanceAt(pageText: PageText): FetchedPage {
  const promising = findAccountLinks(pageText, []).links;
  const hasRows = findRowGroups(findValues(pageText)).some(({ documents }) => documents > 0.5);
  return {
    hasList:
      hasRows ||
      findBillLists(pageText).length > 0 ||
      isBillingPage(pageText) ||
      isShell(pageText) ||
      promising.some(({ url, target }) => !url && target !== 'home' && target !== 'hub') ||
      headingsOf(pageText).some((box) => PLURAL.test(wordsOf(textOf(pageText, box)))),
    links: promising.flatMap(({ url }) => url ?? []),
  };
}

/** It has scripts, next to no content, and an empty place for them to draw some. */
function isShell(pageText: PageText): boolean {
  const inControls = controlsIn(pageText, pageText.root).reduce(
    (sum, { text, isHidden }) => sum + (isHidden ? 0 : text.length),
    0,
  );
  return (
    pageText.text.length - inControls < MAX_SHELL_LENGTH &&
    pageText.root.element.ownerDocument.querySelector('script, iframe') !== null &&
    pageText.boxes.some(
      ({ element, start, end }) =>
        start === end && (element.matches(CONTAINER) || element.localName.includes('-')),
    )
  );
}
