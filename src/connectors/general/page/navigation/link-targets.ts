// Where a link or a tab is likely to lead, by its words, its address and its place on the page.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import {
  isHarmfulAddress,
  isHarmfulCode,
  isHarmfulLabel,
  leadsToPayment,
} from '../../shared/harmful-controls.ts';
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
const NAMES_BILLS = anyOf(BILLS);
const PAYSLIPS = anyOf(papers.payslips);
const NAMES_PAPERS = anyOf(PAPERS);
const SECTION = anyOf(bills.plurals, views.billingTab, views.afterTab, views.beforeTab, views.all);
const KNOWN = madeOf(KNOWN_WORDS);
const strangeWords = wordsOutside(KNOWN_WORDS, pagination.more, pagination.verbs, bills.spending);
const OTHER_PAGE = anyOf(navigation.otherPages);
const NOT_A_SWITCH = anyOf(navigation.otherPages, filters.display, links.menu);
const VIEW = anyOf(pagination.verbs);
const MONEY = anyOf(navigation.money);
const AHEAD = anyOf(PAGE_WORDS.rows.notBills);
const EARLIER = anyOf(
  pagination.earlier,
  pagination.next,
  pagination.more,
  views.statuses,
  filters.otherStatuses,
);
const PAYMENTS = anyOf(harmful.paymentPages, 'payments');
export const ALL: Pattern = anyOf(views.all, pagination.more);
export const ONLY_ALL: Pattern = madeOf(AROUND, pagination.more, pagination.verbs);
const SECTIONS: [LinkTarget, Pattern, Pattern][] = [
  ['papers', NAMES_PAPERS, madeOf(PAPERS, AROUND)],
  ['home', anyOf(navigation.home), madeOf(navigation.home, AROUND)],
  ['money', MONEY, madeOf(navigation.money, AROUND)],
  ['home', anyOf(navigation.contracts), madeOf(navigation.contracts, AROUND)],
  ['hub', anyOf(navigation.hubs), madeOf(navigation.hubs, navigation.home, AROUND)],
];
const SITE_MENU =
  'nav, aside, [role="navigation"], [role="menubar"], [class*="navbar" i], [class*="menu" i], [class*="sidebar" i]';
const NAVIGATION = `${SITE_MENU}, header, h2, h3, h4, summary, [role="tablist"], [role="menu"], [class*="nav" i], [class*="tabs" i]`;
export const TAB = '[role="tab"], [data-bs-toggle="tab"], [data-toggle="tab"]';
const CHANGES = anyOf(navigation.changes);
const CONJUNCTION = anyOf(navigation.conjunctions);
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
  if (OTHER_PAGE.test(name) && !PLURAL.test(name) && !isListAddress(url)) return 'hub';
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
    const isForPaying =
      PAYMENTS.test(name) || (url !== undefined && leadsToPayment(url, pageText.url));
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

/**
 * A plain link that names a list is judged by its own class and address, as its icon may be a
 * shopping cart. One to pay slips may have "pay" in its address.
 */
function isPlainListLink({ url: here }: PageText, candidate: Candidate): boolean {
  const { element, url } = candidate.control;
  const isForPayslips = PAYSLIPS.test(candidate.name) && KNOWN.test(candidate.name);
  if (!url || !(isForPayslips || namesOnlyList(candidate))) return false;
  const isBare = /^[^?\d]*$/.test(url.replace(/^\w+:\/\/[^/]+/, ''));
  return (
    element.getAttributeNames().every((name) => /^(?:href|class|aria-current)$/.test(name)) &&
    !isHarmfulCode(element.getAttribute('class') ?? '') &&
    !isHarmfulAddress(isForPayslips && isBare ? url.replace(/\bpay\b/g, '') : url, here)
  );
}

/** "Billing & payments" is the name of a page, though "Payment" alone may be where one pays. */
export function isSafe(pageText: PageText, candidate: Candidate): boolean {
  const { control, name } = candidate;
  if (isPlainListLink(pageText, candidate) && control.names.length === 1) return true;
  if (control.doesHarm) return false;
  const others = CONJUNCTION.test(name) ? name.replace(PAYMENTS, '').trim() : name;
  const isSection = KNOWN.test(others) && NAMES_BILLS.test(name);
  const harms = (words: string): boolean =>
    isHarmfulLabel(isSection ? words.replace(PAYMENTS, '').trim() : words);
  // The rest of a tile describes its page, as in "View and pay your bills".
  const isTile = control.url !== undefined && control.names[0] !== name;
  return (
    !(isTile ? [name] : [name, ...control.names]).some(harms) &&
    !(control.isLarge && control.isHarmful)
  );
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

/** Its name is nothing but that of a list, so something is missed if it cannot be followed. */
export function namesOnlyList({ name }: Candidate): boolean {
  const isList =
    PLURAL.test(name) || (NAMES_BILLS.test(name) && (SECTION.test(name) || MONEY.test(name)));
  return isList && KNOWN.test(name) && !isHarmfulLabel(name);
}
