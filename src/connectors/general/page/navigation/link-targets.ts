// Where a link or a tab is likely to lead, by its words, its address and its place on the page.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { leadsToPayment } from '../../shared/harmful-controls.ts';
import { parsedAddress } from '../../shared/parsed-address.ts';
import type { LinkTarget } from '../../shared/surroundings.ts';
import {
  anyOf,
  BILL_NAMES,
  countWords,
  madeOf,
  NOT_BILLING,
  type Pattern,
  PLURAL,
  wordsOutside,
} from '../../shared/words.ts';
import { holderOf, isOpener } from '../controls/choice-groups.ts';
import type { Control } from '../controls/controls.ts';
import { memoize } from '../text/memoize.ts';
import { type Box, isInHeaderOrFooter, type PageText, textOf } from '../text/page-text.ts';

/** A control, with its name as words and where it stands. */
export interface Candidate {
  control: Control;
  name: string;
  isByList: boolean;
  /** It is one of the tabs of which the list's own is another. */
  isSiblingTab: boolean;
}

const { bills, filters, harmful, links, navigation, pagination, papers, views } = PAGE_WORDS;
const BILLS = [BILL_NAMES, bills.billing, views.billingTab].join();
const PAPERS = [links.documents, papers.sections].join();
const AROUND = [navigation.fillers, views.beforeTab, views.afterTab, views.all, links.view].join();
const KNOWN_WORDS = [
  BILLS,
  AROUND,
  navigation.money,
  navigation.home,
  PAPERS,
  views.statuses,
  navigation.choose,
  bills.usage,
].join();
export const NAMES_BILLS: Pattern = anyOf(BILLS);
const NAMES_PAPERS = anyOf(PAPERS);
export const SECTION: Pattern = anyOf(
  bills.plurals,
  views.billingTab,
  views.afterTab,
  views.beforeTab,
  views.all,
);
export const KNOWN: Pattern = madeOf(KNOWN_WORDS);
const strangeWords = wordsOutside(KNOWN_WORDS, pagination.more, pagination.verbs, bills.spending);
export const OTHER_PAGE: Pattern = anyOf(navigation.otherPages);
const NOT_A_SWITCH = anyOf(navigation.otherPages, filters.display, links.menu);
const VIEW = anyOf(pagination.verbs);
export const MONEY: Pattern = anyOf(navigation.money);
const AHEAD = anyOf(PAGE_WORDS.rows.notBills);
const EARLIER = anyOf(
  pagination.earlier,
  pagination.next,
  pagination.more,
  views.statuses,
  filters.otherStatuses,
);
export const PAYMENTS: Pattern = anyOf(harmful.paymentPages, 'payments');
export const ALL: Pattern = anyOf(views.all, pagination.more);
export const ONLY_ALL: Pattern = madeOf(AROUND, pagination.more, pagination.verbs);
const SECTIONS: [LinkTarget, Pattern, Pattern][] = [
  ['papers', NAMES_PAPERS, madeOf(PAPERS, AROUND)],
  ['home', anyOf(navigation.home), madeOf(navigation.home, AROUND)],
  ['money', MONEY, madeOf(navigation.money, AROUND)],
  ['home', anyOf(navigation.contracts), madeOf(navigation.contracts, AROUND)],
  ['hub', anyOf(navigation.hubs), madeOf(navigation.hubs, navigation.home, AROUND)],
];
export const SITE_MENU =
  'nav, aside, [role="navigation"], [role="menubar"], [class*="navbar" i], [class*="menu" i], [class*="sidebar" i]';
const NAVIGATION = `${SITE_MENU}, header, h2, h3, h4, summary, [role="tablist"], [role="menu"], [class*="nav" i], [class*="tabs" i]`;
export const TAB = '[role="tab"], [data-bs-toggle="tab"], [data-toggle="tab"]';
const CHANGES = anyOf(navigation.changes);
export const CONJUNCTION: Pattern = anyOf(navigation.conjunctions);
const MAX_WORDS = 6;
const MAX_SECTION_LENGTH = 1500;

export const headingsOf: (pageText: PageText) => Box[] = memoize((pageText: PageText) =>
  pageText.boxes.filter(
    (box) =>
      box.element.matches(
        'h1, h2, h3, h4, h5, [role="heading"], [class*="card-title" i], [class*="card-header" i]',
      ) && !isInHeaderOrFooter(box),
  ),
);

/** The heading over a control, which says what its "See all" is all of. */
export function headingOver(pageText: PageText, { box }: Pick<Control, 'box'>): string {
  const heading = headingsOf(pageText).findLast(({ index }) => index < box.index);
  const isNear = heading && box.start - heading.end < MAX_SECTION_LENGTH;
  return wordsOf(isNear ? textOf(pageText, heading) : pageText.title);
}

function pathOf(url: string): string {
  const { pathname, hash } = parsedAddress(url);
  return /^#[/!]/.test(hash) ? hash.replace(/\?.*/, '') : pathname;
}

/** The last part of an address, where a site names its pages in English whatever it speaks. */
export function pageNameOf(url: string): string {
  const last = pathOf(url).split('/').findLast(Boolean) ?? '';
  return wordsOf(last.replace(/\.(?:php|aspx?|html?|jsp|do)$/, ''));
}

function isListAddress(url: string | undefined): boolean {
  const page = url ? pageNameOf(url) : '';
  return (PLURAL.test(page) || /(?:^| )(?:billing|orders)$/.test(page)) && KNOWN.test(page);
}

/** The address has a number that the page's own has not, so it is about one order or bill. */
export function isForOneItem({ url: here }: PageText, url: string): boolean {
  const { pathname, search, hash } = new URL(url);
  const numbers = `${pathname}${search}${hash}`.match(/\d{3,}/g) ?? [];
  return numbers.some((number) => !here.includes(number) && !/^(?:19|20)\d\d$/.test(number));
}

/** A tab or a heading that only uncovers a part of this page, in which there are dates and sums. */
function uncoversRows({ element }: Control): boolean {
  const id = ['aria-controls', 'data-bs-target', 'data-target', 'href']
    .map((name) => /^#?([\w-]+)$/.exec(element.getAttribute(name) ?? '')?.[1])
    .find(Boolean);
  const panel = id ? element.ownerDocument.getElementById(id) : undefined;
  if (!panel || panel.checkVisibility() || panel.matches('dialog, [role="dialog"], .modal'))
    return false;
  const text = panel.textContent ?? '';
  return (
    (element.matches(TAB) || !panel.querySelector('form')) &&
    /(?:19|20)\d\d/.test(text) &&
    /\d[.,]\d\d(?!\d)/.test(text)
  );
}

/** A journey that is still to come has been paid for all the same. */
function isUnbilled(name: string): boolean {
  return NOT_BILLING.test(name) && !AHEAD.test(name);
}

/** For a name that has a word for bills. */
function billsTargetOf(pageText: PageText, { control, name }: Candidate): LinkTarget | undefined {
  const { url, element } = control;
  const isInMenu = element.closest(NAVIGATION) !== null;
  // A button is pressed only if all its words are known, and "Order" alone may be a verb.
  if (!url && !element.matches(TAB) && !(KNOWN.test(name) && (isInMenu || SECTION.test(name))))
    return undefined;
  // "Submit a receipt" stands in menus too.
  if (CHANGES.test(name) && !KNOWN.test(name)) return undefined;
  const isList = PLURAL.test(name) || (SECTION.test(name) && KNOWN.test(name));
  // "Archive order" and "Hide invoice" do something to one of them.
  if (url && !isList && !VIEW.test(name) && isForOneItem(pageText, url)) return undefined;
  // "Order history and details" has the list, whatever else it has.
  const hasList = CONJUNCTION.test(name) && (MONEY.test(name) || SECTION.test(name));
  if (OTHER_PAGE.test(name) && !PLURAL.test(name) && !isListAddress(url))
    return url && hasList ? 'money' : 'hub';
  const isOneBill = VIEW.test(name) && !SECTION.test(name) && !isInMenu;
  if (isOneBill) return 'hub';
  // A page within this one's folder is a part of it, such as "Premium invoice" under "Payments".
  const isBelow = url?.startsWith(`${pageText.url.replace(/\/$/, '')}/`) && !url.includes('?');
  return KNOWN.test(name) || SECTION.test(name) || isInMenu || isBelow || isListAddress(url)
    ? 'bills'
    : undefined;
}

export function targetOf(pageText: PageText, candidate: Candidate): LinkTarget | undefined {
  const { control, name, isByList, isSiblingTab } = candidate;
  const { url, element, box } = control;
  const isShort = countWords(name) <= MAX_WORDS && !/\d{3}/.test(name);
  if (NAMES_BILLS.test(name) && isShort && !NOT_BILLING.test(name.replace(MONEY, '')))
    return billsTargetOf(pageText, candidate);
  if (
    url &&
    isShort &&
    NAMES_PAPERS.test(name) &&
    strangeWords(name).length <= 1 &&
    !OTHER_PAGE.test(name)
  )
    return isInHeaderOrFooter(box) || !isForOneItem(pageText, url) ? 'papers' : undefined;
  if (
    ALL.test(name) &&
    strangeWords(name).length <= (url && VIEW.test(name) ? 1 : 0) &&
    !isOpener(control)
  ) {
    const isAbout =
      isByList || (ONLY_ALL.test(name) && NAMES_BILLS.test(headingOver(pageText, control)));
    if (isAbout && !element.closest(SITE_MENU) && !OTHER_PAGE.test(name) && !NOT_BILLING.test(name))
      return PAYMENTS.test(name) ? 'hub' : 'bills';
  }
  if (url && pathOf(url) !== pathOf(pageText.url) && !OTHER_PAGE.test(name)) {
    if (isListAddress(url)) return 'bills';
    // A tile is named for a service, and says below that it has the bills.
    const [, ...below] = control.isHidden ? [] : textOf(pageText, box).split('\n').map(wordsOf);
    if (below.some((words) => PLURAL.test(words) && countWords(words) <= MAX_WORDS)) return 'bills';
  }
  if (
    isSiblingTab &&
    !CHANGES.test(name) &&
    !OTHER_PAGE.test(name) &&
    !PAYMENTS.test(name) &&
    !isUnbilled(name)
  )
    return EARLIER.test(name) ? 'bills' : 'money';
  if (!url && uncoversRows(control)) return 'money';
  const [target] = SECTIONS.find(([, says, only]) => says.test(name) && only.test(name)) ?? [];
  if (
    target &&
    (url
      ? target === 'home' || !isForOneItem(pageText, url)
      : element.closest(NAVIGATION) || (holderOf(element)?.childElementCount ?? 0) > 2)
  ) {
    // "Fees & payments" has more than payments.
    const isForPaying =
      (PAYMENTS.test(name) && !(partsOfName(control.text).length > 1 && url)) ||
      (url !== undefined && leadsToPayment(url, pageText.url));
    return isForPaying ? 'hub' : target;
  }
  // A tab only shows a part of its page, whatever it is called.
  if (!url && element.matches(TAB) && name && !OTHER_PAGE.test(name) && !CHANGES.test(name))
    return MONEY.test(name) || NAMES_PAPERS.test(name) ? 'money' : 'hub';
  if (!isOpener(control) || !(isInHeaderOrFooter(box) || element.closest(SITE_MENU)))
    return undefined;
  // A menu that shows a name may be one of companies or homes.
  return /\p{L}{3}/u.test(control.text) && !NOT_A_SWITCH.test(name) ? 'home' : 'hub';
}

/** The names that "and" or a sign joins. */
export function partsOfName(text: string): string[] {
  return text
    .split(/[&・/,]/)
    .flatMap((part) => wordsOf(part).replace(CONJUNCTION, '|').split('|'))
    .map((part) => part.trim());
}

/** Words that are all known need no proof of the page's language. */
export function namesSection({ name, control }: Candidate): boolean {
  return (
    control.names.length === 1 &&
    SECTIONS.some(([, says, only]) => says.test(name) && only.test(name))
  );
}

/** In a card of one bill, "All invoices" leads out of it. */
export function namesWholeList(pageText: PageText, { url, names: [name = ''] }: Control): boolean {
  const namesList = (PLURAL.test(name) || NAMES_PAPERS.test(name)) && KNOWN.test(name);
  return (
    namesList &&
    (ALL.test(name) || (url !== undefined && PLURAL.test(name) && !isForOneItem(pageText, url)))
  );
}
