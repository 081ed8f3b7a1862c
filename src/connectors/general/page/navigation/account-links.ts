// The links, tabs and menus of a page that may lead to bills.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import type { AccountLink } from '../../shared/surroundings.ts';
import { anyOf, oneOf, PLURAL } from '../../shared/words.ts';
import { isOpener } from '../controls/choice-groups.ts';
import { type Control, controlsIn, isCurrent, press } from '../controls/controls.ts';
import { isUnderstood } from '../controls/known-words.ts';
import { findViews, groupsBy } from '../controls/list-views.ts';
import { cardsOf, distanceFrom, findNextPage, NEARBY } from '../controls/pagination.ts';
import {
  type Box,
  boxAround,
  isInHeaderOrFooter,
  type PageText,
  rowAround,
  textOf,
} from '../text/page-text.ts';
import { findMenuEntries } from './account-menu.ts';
import { findContracts, opensContracts } from './contracts.ts';
import { isPayingSection, isSafe, namesOnlyList } from './link-safety.ts';
import {
  ALL,
  type Candidate,
  headingOver,
  headingsOf,
  isForOneItem,
  namesSection,
  namesWholeList,
  ONLY_ALL,
  pageNameOf,
  TAB,
  targetOf,
} from './link-targets.ts';

export interface LinkOnPage extends AccountLink {
  element: Element;
  /** It stands by the page's list, and promises all of it. */
  showsAll: boolean;
  follow(): void;
}

export interface AccountLinks {
  links: LinkOnPage[];
  /** The contract that the page shows. */
  contract?: string;
  /** The names of links to lists that are not safe to follow. */
  refused: string[];
  /** The names of the menu's entries for paying, which are not followed either. */
  paying: string[];
}

const MAX_CARDS = 5;
/** What programmers call the parameter that chooses a tab. */
const TAB_PARAMETER = oneOf(PAGE_WORDS.filters.status, 'tab, view, section, list, folder, t, v');
const FILE = anyOf(PAGE_WORDS.links.download, 'pdf, csv, xls(x), zip, export*, print');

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

/** Tabs right above a list, one of which is the list's own. Links among them stay in its folder. */
function siblingTabsOf(pageText: PageText, rows: Box[], views: Set<Element>): Set<Element> {
  const [first] = rows;
  const folder = new URL(pageText.url).pathname.replace(/\/$/, '');
  const groups = groupsBy(pageText, rows).filter(
    ({ box, choices }) =>
      first &&
      // The site's own menu stands above the page's heading.
      headingsOf(pageText).some(({ last }) => last < box.index) &&
      box.last < first.index &&
      distanceFrom(rows, box) <= NEARBY &&
      choices.length <= 6 &&
      choices.every(({ name }) => !/^\d+$/.test(name)) &&
      !choices[0]?.element.closest('th') &&
      !choices.some(({ element }) => views.has(element)) &&
      choices.some(({ isShown }) => isShown),
  );
  const here = new URL(pageText.url).searchParams;
  const isBeside = (element: Element, url: string): boolean => {
    const { pathname, searchParams } = new URL(url);
    // Links such as "On" and "Off" lead to the same page too, and change a setting.
    if (pathname.replace(/\/$/, '') === folder)
      return (
        element.matches(TAB) ||
        [...searchParams].every(
          ([name, value]) => here.get(name) === value || TAB_PARAMETER.test(wordsOf(name)),
        )
      );
    return folder !== '' && pathname.startsWith(`${folder}/`);
  };
  const isTab = ({ element, url }: { element: Element; url?: string }): boolean =>
    url ? isBeside(element, url) && !isForOneItem(pageText, url) : element.matches(TAB);
  return new Set(
    groups.flatMap(({ choices }) => choices.filter(isTab).map(({ element }) => element)),
  );
}

export function findAccountLinks(pageText: PageText, rows: Box[]): AccountLinks {
  const taken = new Set(findViews(pageText, rows).map(({ element }) => element));
  const next = findNextPage(pageText, rows)?.element;
  const cards = cardsOf(rows);
  const controls = controlsIn(pageText, pageText.root).filter(
    (control) =>
      !control.isDisabled &&
      control.element !== next &&
      (!rowAround(cards, control.box) ||
        (rows.length <= MAX_CARDS && namesWholeList(pageText, control))),
  );
  const contracts = findContracts(pageText, rows, controls, (element) => taken.has(element));
  const links = contracts.choices.map(
    ({ element, text, url, contract, choose }): LinkOnPage => ({
      element,
      id: `contract ${contract}`,
      text,
      target: 'contract',
      url,
      contract,
      showsAll: false,
      follow: choose,
    }),
  );
  for (const { element } of links) taken.add(element);

  const siblingTabs = siblingTabsOf(pageText, rows, taken);
  const openers = controls.filter(isOpener);
  const refused: string[] = [];
  const paying: string[] = [];
  for (const control of controls) {
    const { element, url, box, isLarge, isHidden } = control;
    const name = labelOf(pageText, control);
    if (taken.has(element) || url === pageText.url || (!url && isCurrent(element))) continue;
    if (
      (isLarge && !url && !isOpener(control) && element.querySelector('a, button')) ||
      // In the site's menu, "Download invoices" is the page to do that on.
      (FILE.test(name) && !(url && PLURAL.test(name) && element.closest('nav')))
    )
      continue;
    if (element.hasAttribute('download') || (url && FILE.test(pageNameOf(url)))) continue;
    const isByList =
      rows.length > 0 && distanceFrom(rows, box) <= NEARBY && !isInHeaderOrFooter(box);
    const candidate: Candidate = {
      control,
      name,
      isByList,
      isSiblingTab: siblingTabs.has(element),
    };
    const target = opensContracts(control) ? 'home' : targetOf(pageText, candidate);
    if (isPayingSection(candidate) && !(target && isSafe(pageText, candidate)))
      paying.push(control.text);
    if (!target) continue;
    const lines = isHidden ? [control.text] : textOf(pageText, box).split('\n');
    const text = lines.find((line) => wordsOf(line).includes(name)) || name;
    if (
      !isSafe(pageText, candidate) ||
      !(url || isOpener(control) || isUnderstood(pageText, control) || namesSection(candidate))
    ) {
      if (namesOnlyList(candidate)) refused.push(text);
      continue;
    }
    links.push({
      element,
      // A switcher is labelled with whatever was chosen last.
      id:
        target === 'home' && isOpener(control)
          ? `menu ${openers.indexOf(control)}`
          : ONLY_ALL.test(name)
            ? `${name} ${headingOver(pageText, control)}`
            : name || control.marks,
      text,
      target,
      url,
      showsAll: (target === 'bills' || target === 'papers') && isByList && ALL.test(name),
      // A menu's entry may listen only on its title.
      follow: () =>
        press(
          { element, isHarmful: false },
          element.matches('li')
            ? boxAround(pageText, { start: box.start, end: box.start + 1 }).element
            : element,
        ),
    });
  }
  const known = new Set(links.map(({ element }) => element));
  for (const { element, text, url } of findMenuEntries(pageText, controls, known))
    links.push({
      element,
      id: wordsOf(text),
      text,
      target: 'menu',
      url,
      showsAll: false,
      follow: () => press({ element, isHarmful: false }),
    });
  return { links, contract: contracts.shown, refused, paying };
}
