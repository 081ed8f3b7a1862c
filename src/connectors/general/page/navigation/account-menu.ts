// Links whose names say nothing of bills, such as "Rent" or "View policy", but which can only be
// pages and no actions. They are asked for without the tab, and entered if they turn out to lead on.

import { PAGE_WORDS, wordPattern, wordsOf } from '../../../../kit/index.ts';
import { isHarmfulLabel, leadsToPayment } from '../../shared/harmful-controls.ts';
import { anyOf, countWords, madeOf, wordsOutside } from '../../shared/words.ts';
import { addressShape, addressWords } from '../controls/addresses.ts';
import { holderOf } from '../controls/choice-groups.ts';
import type { Control } from '../controls/controls.ts';
import { onlyShows, VIEW } from '../controls/document-words.ts';
import type { PageText } from '../text/page-text.ts';
import { CHOOSE } from './contract-ids.ts';
import { pageNameOf, partsOfName } from './link-targets.ts';

const { bills, harmful, links, navigation, pagination, papers, views } = PAGE_WORDS;
const SIGN_OUT = anyOf(harmful.signOut);
/** Words of pages that have no bills, or that lead to a change. */
const ELSEWHERE = anyOf(
  navigation.changes,
  harmful.paymentPages,
  harmful.newBeforeOrder,
  bills.orders,
  links.download,
);
const OTHER_PAGE = anyOf(navigation.otherPages, bills.usage, bills.notBilled);
const SECTIONS = [
  navigation.money,
  navigation.contracts,
  papers.sections,
  papers.statements,
  papers.certificates,
  papers.contracts,
  bills.billing,
].join();
const SECTION = anyOf(SECTIONS);
const ONLY_SECTIONS = madeOf(
  SECTIONS,
  navigation.fillers,
  navigation.home,
  navigation.choose,
  views.beforeTab,
  views.all,
  links.view,
  bills.usage,
  bills.notBilled,
);
const SHOWS = new RegExp(`^${wordPattern(pagination.verbs)} `);
const OWNED = anyOf(views.beforeTab);
const RECORDS = anyOf(views.afterTab, papers.sections);
const MENU =
  'nav, aside, header, [role="navigation"], [class*="nav" i], [class*="menu" i], [id*="nav" i], [id*="menu" i]';
const ACTS = '[role="button"], [role="switch"], [aria-pressed], [rel~="nofollow"], [data-action]';
const HEADING = 'h2, h3, h4, h5';
/** A longer menu is a shop's catalogue. */
const MAX_ENTRIES = 14;
const MAX_WORDS = 5;
const ownWords = wordsOutside(navigation.fillers, views.beforeTab);

/** Two words may be a verb and its object, as in "Stop service". */
function isOneWord(name: string): boolean {
  return countWords(ownWords(name).join(' ')) <= 1;
}

function isSection(words: string): boolean {
  return SECTION.test(words) && ONLY_SECTIONS.test(words);
}

/** What is joined to a known part of the account, as in "Rent and deposit", is another. */
function joinsSections(text: string): boolean {
  const names = partsOfName(text);
  return (
    names.length > 1 &&
    names.some(isSection) &&
    names.every((name) => isSection(name) || isOneWord(name))
  );
}

/** The words that an address adds to the page's, if it has nothing to carry out beside them. */
function pageWordsOf({ url: here }: PageText, url: string, known: Control[]): string | undefined {
  const { origin, pathname, searchParams, hash } = new URL(url);
  const [parameter, ...more] = searchParams;
  // Some sites name each page in one parameter, as their links that are known show.
  const namesPages = (other: Control): boolean => {
    const address = URL.parse(other.url ?? '');
    return address?.pathname === pathname && address.searchParams.has(`${parameter?.[0]}`);
  };
  const isPlain = !parameter || (more.length === 0 && known.some(namesPages));
  if (origin !== new URL(here).origin || !isPlain || leadsToPayment(url, here)) return undefined;
  return wordsOf(parameter?.[1] ?? (hash.slice(1) || pageNameOf(url)));
}

/**
 * `known` are the links that lead to bills or to the account's front page. A word that is not known
 * at all is trusted only beside a sign-out that is, which shows that Garner can read the language.
 */
export function findMenuEntries(
  pageText: PageText,
  controls: Control[],
  known: Set<Element>,
): Control[] {
  const isSignOut = ({ names }: Control): boolean => names.some((name) => SIGN_OUT.test(name));
  const canSignOut = controls.some(isSignOut);
  const knownLinks = controls.filter((each) => known.has(each.element) || isSignOut(each));
  const inMenus = new Set(
    [...Map.groupBy(controls, ({ element }) => holderOf(element)).values()]
      .filter((menu) => menu.length > 2 && menu.length <= MAX_ENTRIES)
      .filter((menu) =>
        menu.some(
          (each) =>
            isSignOut(each) ||
            (each.element.closest(MENU) && (known.has(each.element) || each.url === pageText.url)),
        ),
      )
      .flat(),
  );
  const namesakes = Map.groupBy(controls, ({ text }) => text);

  const tiles = controls.filter(
    ({ url, element }) => url && addressShape(url) !== url && element.querySelector(HEADING),
  );
  const tileTitles = new Map(
    [...Map.groupBy(tiles, ({ url }) => addressShape(url as string))].map(([shape, alike]) => [
      shape,
      new Set(alike.map(({ element }) => element.querySelector(HEADING)?.textContent)),
    ]),
  );

  const isPage = (control: Control): boolean => {
    const { element, url, text } = control;
    if (!url || url === pageText.url || known.has(element)) return false;
    if (element.matches('[onclick], [target], [download], footer *')) return false;
    const title = element.querySelector(HEADING)?.textContent ?? text;
    const name = wordsOf(title);
    const page =
      name && countWords(name) <= MAX_WORDS ? pageWordsOf(pageText, url, knownLinks) : undefined;
    if (page === undefined || control.isHarmful) return false;
    if ([name, page].some((words) => ELSEWHERE.test(words) || isHarmfulLabel(words))) return false;
    if (isSection(name) || joinsSections(title)) return true;
    if (OTHER_PAGE.test(page)) return false;
    const shows = SHOWS.test(name) && onlyShows(name, 2) && (namesakes.get(text)?.length ?? 0) <= 2;
    // An unknown folder may be the verb, as in `/freeze/membership`.
    const folder = url.slice(0, url.lastIndexOf('/', url.length - 2) + 1);
    const isInKnownFolder = [pageText, ...knownLinks].some((other) =>
      `${other.url}/`.startsWith(folder),
    );
    if (shows || (isSection(page) && isInKnownFolder))
      return !OTHER_PAGE.test(name.replace(VIEW, ''));
    // "Parking history" is a record of something, whatever that is.
    const isRecord = RECORDS.test(name) && countWords(name.replace(RECORDS, '').trim()) <= 2;
    if (isRecord && inMenus.has(control) && !OTHER_PAGE.test(name) && !element.matches(ACTS))
      return canSignOut;
    const isTile =
      element.querySelector(HEADING) !== null || element.parentElement?.matches(HEADING);
    // Tiles that lead to one kind of address under different titles are things, and no actions.
    const isOneOfSeveral =
      isTile &&
      (tileTitles.get(addressShape(url))?.size ?? 0) > 1 &&
      !CHOOSE.test(addressWords(control));
    if (isOneOfSeveral && !OTHER_PAGE.test(name) && !element.querySelector('img'))
      return canSignOut;
    return (
      canSignOut &&
      Boolean(inMenus.has(control) || isTile) &&
      !element.matches('[class*="btn" i], [class*="button" i]') &&
      !/\d{3}/.test(new URL(url).pathname) &&
      !OTHER_PAGE.test(name) &&
      // The address or the markup may give away an action that the one word does not.
      !(page.endsWith(` ${name}`) && !OWNED.test(page) && !SECTION.test(page)) &&
      !element.matches(ACTS) &&
      (title === text ? control.names : [name]).every(isOneWord)
    );
  };
  return controls.filter(isPage).slice(0, 2 * MAX_ENTRIES);
}
