// The links, tabs and menus of a page that may lead to bills.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { isHarmfulLabel, leadsToPayment } from '../../shared/harmful-controls.ts';
import type { AccountLink, LinkTarget } from '../../shared/page-api.ts';
import { anyOf, BILL_NAMES, countWords, madeOf, NOT_BILLING } from '../../shared/words.ts';
import { isOpener } from '../controls/choice-groups.ts';
import { type Control, controlsIn, isCurrent, press } from '../controls/controls.ts';
import { isUnderstood } from '../controls/known-words.ts';
import { findViews } from '../controls/list-views.ts';
import { distanceFrom, findNextPage, NEARBY } from '../controls/pagination.ts';
import {
  type Box,
  isInHeaderOrFooter,
  type PageText,
  rowAround,
  selfAndAncestors,
  textOf,
} from '../text/page-text.ts';
import { findContracts, opensContracts } from './contracts.ts';

export interface LinkOnPage extends AccountLink {
  element: Element;
  /** It stands by the page's list, and promises all of it. */
  showsAll: boolean;
  follow(): void;
}

const { bills, harmful, links, navigation, pagination, papers, views } = PAGE_WORDS;
const BILLS = [BILL_NAMES, bills.billing, views.billingTab].join();
const PAPERS = [links.documents, papers.sections].join();
const AROUND = [navigation.fillers, views.beforeTab, views.afterTab, views.all, links.view].join();
const NAMES_BILLS = anyOf(BILLS);
const PLURAL = anyOf(bills.plurals);
const SECTION = anyOf(bills.plurals, views.billingTab, views.afterTab, views.beforeTab, views.all);
const KNOWN = madeOf(
  BILLS,
  AROUND,
  navigation.money,
  navigation.home,
  PAPERS,
  views.statuses,
  bills.usage,
);
const OTHER_PAGE = anyOf(navigation.otherPages);
const VIEW = anyOf(pagination.verbs);
const ALL = anyOf(views.all, pagination.more);
const ONLY_ALL = madeOf(AROUND, pagination.more, pagination.verbs);
const PAYMENTS = anyOf(harmful.paymentPages, 'payments');
const FILE = anyOf(links.download, 'pdf, csv, xls(x), zip, export*, print');
const SECTIONS: [LinkTarget, RegExp, RegExp][] = [
  ['papers', anyOf(PAPERS), madeOf(PAPERS, AROUND)],
  ['home', anyOf(navigation.home), madeOf(navigation.home, AROUND)],
  ['money', anyOf(navigation.money), madeOf(navigation.money, AROUND)],
  ['home', anyOf(navigation.contracts), madeOf(navigation.contracts, AROUND)],
  ['hub', anyOf(navigation.hubs), madeOf(navigation.hubs, navigation.home, AROUND)],
];
const NAVIGATION =
  'nav, aside, header, h2, h3, h4, summary, [role="navigation"], [role="tablist"], [role="menu"], [role="menubar"], [class*="nav" i], [class*="menu" i], [class*="tabs" i], [class*="sidebar" i]';
const MAX_WORDS = 6;

/** A tile's name is its first line, and a count or an icon's name beside it is no part of it. */
function labelOf(pageText: PageText, control: Control): string {
  const lines = control.isHidden ? [control.text] : textOf(pageText, control.box).split('\n');
  const named = lines.map(wordsOf).filter((words) => /\p{L}/u.test(words));
  const isIcon = (words: string): boolean =>
    [...control.element.querySelectorAll('[class*="icon" i], [class*="symbol" i], mat-icon')].some(
      (icon) => wordsOf(icon.textContent ?? '') === words,
    );
  return (named.find((words) => !isIcon(words)) ?? control.names[0] ?? '').replace(
    /^\d{1,3} | \d{1,3}$/g,
    '',
  );
}

/** The heading over a control, which says what its "See all" is all of. */
function headingOver(pageText: PageText, { box }: Control): string {
  for (const outer of selfAndAncestors(box).slice(1, 5)) {
    const heading = outer.element.querySelector('h1, h2, h3, h4, h5, [class*="title" i]');
    if (heading) return wordsOf(heading.textContent ?? '');
    if (outer.end - outer.start > 1500) break;
  }
  return wordsOf(pageText.title);
}

/** The last part of an address, where a site names its pages in English whatever it speaks. */
function pageNameOf(url: string): string {
  const { pathname, hash } = new URL(url);
  const path = /^#[/!]/.test(hash) ? hash.replace(/\?.*/, '') : pathname;
  return wordsOf(
    path
      .split('/')
      .findLast(Boolean)
      ?.replace(/\.(?:php|aspx?|html?|jsp|do)$/, '') ?? '',
  );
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
    !panel.querySelector('form') && /(?:19|20)\d\d/.test(text) && /\d[.,]\d\d(?!\d)/.test(text)
  );
}

function targetOf(
  pageText: PageText,
  control: Control,
  name: string,
  isByList: boolean,
): LinkTarget | undefined {
  const { url, element } = control;
  const isInMenu = element.closest(NAVIGATION) !== null;
  const isShort = countWords(name) <= MAX_WORDS && !/\d{3}/.test(name);
  if (
    NAMES_BILLS.test(name) &&
    isShort &&
    !NOT_BILLING.test(name.replace(anyOf(navigation.money), ''))
  ) {
    // A button is pressed only if all its words are known, and "Order" alone may be a verb.
    if (!url && !(KNOWN.test(name) && (isInMenu || SECTION.test(name)))) return undefined;
    if (OTHER_PAGE.test(name) && !PLURAL.test(name)) return 'hub';
    const isOneBill = VIEW.test(name) && !SECTION.test(name) && !isInMenu;
    return isOneBill || !(KNOWN.test(name) || SECTION.test(name) || isInMenu) ? 'hub' : 'bills';
  }
  if (ALL.test(name) && ONLY_ALL.test(name) && !isOpener(control)) {
    const heading = headingOver(pageText, control);
    if (isByList || NAMES_BILLS.test(heading)) return 'bills';
  }
  if (url && (PLURAL.test(pageNameOf(url)) || /^(?:billing|orders)$/.test(pageNameOf(url))))
    return KNOWN.test(pageNameOf(url)) && !OTHER_PAGE.test(name) ? 'bills' : undefined;
  if (!url && uncoversRows(control)) return 'money';
  const [target] = SECTIONS.find(([, says, only]) => says.test(name) && only.test(name)) ?? [];
  if (target && (url || isInMenu)) {
    const isForPaying =
      PAYMENTS.test(name) || (url !== undefined && leadsToPayment(url, pageText.url));
    return isForPaying ? 'hub' : target;
  }
  return isOpener(control) && isInHeaderOrFooter(control.box) ? 'hub' : undefined;
}

/** "Billing & payments" is the name of a page, though "Payment" alone may be where one pays. */
function isSafe(control: Control, name: string): boolean {
  if (control.doesHarm) return false;
  const isSection = KNOWN.test(name) && NAMES_BILLS.test(name);
  const harms = (words: string): boolean =>
    isHarmfulLabel(isSection ? words.replace(PAYMENTS, '').trim() : words);
  // The rest of a tile describes its page, as in "View and pay your bills".
  const isTile = control.url !== undefined && control.names[0] !== name;
  return (
    !(isTile ? [name] : [name, ...control.names]).some(harms) &&
    (!control.isLarge || !control.isHarmful)
  );
}

export function findAccountLinks(
  pageText: PageText,
  rows: Box[],
): { links: LinkOnPage[]; contract?: string } {
  const taken = new Set(findViews(pageText, rows).map(({ element }) => element));
  const next = findNextPage(pageText, rows)?.element;
  const controls = controlsIn(pageText, pageText.root).filter(
    ({ box, element, isDisabled }) => !isDisabled && element !== next && !rowAround(rows, box),
  );
  const contracts = findContracts(pageText, rows, controls, (element) => taken.has(element));
  const toContracts = contracts.choices.map(
    ({ element, text, name, url, contract, choose }): LinkOnPage => ({
      element,
      id: `${name} ${contract}`,
      text,
      target: 'contract',
      url,
      contract,
      showsAll: false,
      follow: choose,
    }),
  );
  for (const { element } of toContracts) taken.add(element);

  const others = controls.flatMap((control): LinkOnPage[] => {
    const { element, url, box, isLarge } = control;
    const name = labelOf(pageText, control);
    if (taken.has(element) || url === pageText.url || (!url && isCurrent(element))) return [];
    if ((isLarge && !url && element.querySelector('a, button')) || FILE.test(name)) return [];
    if (element.hasAttribute('download') || (url && FILE.test(pageNameOf(url)))) return [];
    const isByList =
      rows.length > 0 && distanceFrom(rows, box) <= NEARBY && !isInHeaderOrFooter(box);
    const target = opensContracts(control) ? 'home' : targetOf(pageText, control, name, isByList);
    if (!target || !isSafe(control, name) || !(url || isUnderstood(pageText, control))) return [];
    const showsAll = target === 'bills' && isByList && ALL.test(name);
    return [
      {
        element,
        id: ONLY_ALL.test(name)
          ? `${name} ${headingOver(pageText, control)}`
          : name || control.marks,
        text:
          (control.isHidden
            ? control.text
            : textOf(pageText, box)
                .split('\n')
                .find((line) => wordsOf(line).includes(name))) || name,
        target,
        url,
        showsAll,
        follow: () => press({ element, isHarmful: false }),
      },
    ];
  });
  return { links: [...toContracts, ...others], contract: contracts.shown };
}
