// The contracts, lines or homes of one account, each of which has bills of its own.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { anyOf, BILL_NAMES, BILLING, madeOf, PLURAL } from '../../shared/words.ts';
import {
  type Choice,
  type ChoiceGroup,
  captionOf,
  choiceOf,
  findChoiceGroups,
  isOpener,
} from '../controls/choice-groups.ts';
import type { Control } from '../controls/controls.ts';
import { isAll, parameterOf } from '../controls/list-views.ts';
import {
  type Box,
  encloses,
  type PageText,
  selfAndAncestors,
  textOf,
  within,
} from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { headingOver } from './link-targets.ts';

export interface ContractChoice extends Choice {
  /** Tells the contract from the account's others: its number where it shows one. */
  contract: string;
}

const { bills, filters, harmful, links, navigation, views } = PAGE_WORDS;
const CONTRACT = anyOf(navigation.contracts);
/** Cards, bills and files are chosen by their numbers too. */
const NOT_CONTRACT = anyOf(
  navigation.otherPages,
  harmful.paymentPages,
  links.download,
  BILL_NAMES,
  'pdf, visa, mastercard, iban',
);
const DISPLAY = anyOf(filters.display);
const STREET = /\p{L}{3}.*,|\d,? \p{Lu}\p{L}+ \p{L}+/u;
const CHOOSE = anyOf(navigation.choose);
const OPENS = madeOf(
  navigation.choose,
  navigation.contracts,
  navigation.fillers,
  navigation.home,
  links.view,
  views.all,
  views.billingTab,
  bills.billing,
  BILL_NAMES,
);
const FILE = anyOf(links.download, 'pdf');
const DAY_OR_SUM =
  /(?<![\d.])(?:\d\d?[./]\d\d?[./]\d{4}|\d{4}-\d\d-\d\d|\d{1,3}(?:[., ]?\d{3})*[.,]\d\d)(?![\d.])/g;
const MAX_CARDS = 60;
const MAX_CARD_LENGTH = 500;

/** The longest run of figures that is no year: a contract's or a telephone's number. */
function numberIn(text: string): string | undefined {
  const [longest = ''] = (text.replace(DAY_OR_SUM, ' | ').match(/\d(?:[ .-]?\d)+/g) ?? [])
    .filter((run) => !/^(?:19|20)\d\d(?:\D(?:20)?\d\d)?$/.test(run))
    .map((run) => run.replace(/\D/g, ''))
    .sort((a, b) => b.length - a.length);
  return longest.length >= 4 ? longest : undefined;
}

function idOf(text: string): string {
  return numberIn(text) ?? wordsOf(text);
}

/** The contract that an address names, as `/contracts/17/bills` and `?line=2` do, and what follows it. */
function contractInAddress(url: string): { id: string; rest: string } | undefined {
  const { pathname, search, hash } = new URL(url);
  const [route = '', routeQuery = ''] = hash.split('?');
  const parts = `${pathname}/${route.slice(1)}`.split('/').filter(Boolean);
  const query = search || routeQuery ? [...new URLSearchParams(`${search}&${routeQuery}`)] : [];
  const isName = (part = ''): boolean => CONTRACT.test(wordsOf(part));
  const named = query.find(([name, value]) => value && isName(name));
  if (named) return { id: named[1], rest: parts.at(-1) ?? '' };
  const at = parts.findIndex(
    (part, index) =>
      /\d/.test(part) &&
      (isName(parts[index - 1]) ||
        (CHOOSE.test(wordsOf(parts[index - 1] ?? '')) && isName(parts[index - 2]))),
  );
  if (at >= 0) return { id: parts[at] as string, rest: parts.slice(at + 1).join(' ') };
  const id = query.find(([name]) => name === 'id')?.[1];
  return id && isName(parts.at(-1)) && !/^account/i.test(parts.at(-1) ?? '')
    ? { id, rest: '' }
    : undefined;
}

/** The places, among the parts of their addresses, in which two links differ. */
function differencesOf(one = '', other = ''): number[] {
  const [ours, theirs] = [partsOf(one), partsOf(other)];
  const longer = ours.length > theirs.length ? ours : theirs;
  return longer.flatMap((_, index) => (ours[index] === theirs[index] ? [] : index));
}

function partsOf(url = ''): string[] {
  return url.split(/[/?&=#]/);
}

/** Buttons, or links that differ in one part of their address only, as a site's menu does not. */
function areOfOneKind(choices: Choice[]): boolean {
  const [first, ...others] = choices;
  if (choices.every(({ url }) => !url)) return true;
  const [at, ...more] = new Set(others.flatMap(({ url }) => differencesOf(first?.url, url)));
  return (
    more.length === 0 &&
    (at === undefined ||
      choices.every(({ url }) => /\d/.test(partsOf(url)[at] ?? '') || url?.includes('?')))
  );
}

/** A menu or tabs whose name, or whose choices' numbers and addresses, say that they are contracts. */
function isSwitcher(pageText: PageText, group: ChoiceGroup): boolean {
  const { kind, label, choices, opener } = group;
  const parameter = parameterOf(pageText, choices);
  const most = (test: (choice: Choice) => unknown): boolean =>
    choices.filter(test).length > choices.length / 2;
  // A menu whose button shows one contract may list only the others.
  const least = opener && numberIn(opener.text) ? 1 : 2;
  if (choices.length < least || most(({ isHarmful }) => isHarmful)) return false;
  if (DISPLAY.test(parameter ?? label) || most(({ name }) => /^\d{1,3}$/.test(name))) return false;
  if (!areOfOneKind(choices)) return false;
  if ((kind !== 'controls' || parameter) && CONTRACT.test(parameter ?? label)) return true;
  if (NOT_CONTRACT.test(label) || most(({ name }) => NOT_CONTRACT.test(name))) return false;
  // What the site's frame lets one pick, and is no language or currency, is whose pages these are.
  const isInFrame =
    kind === 'menu' &&
    opener?.element.closest('header, aside, nav') &&
    !opener.element.closest('main, footer');
  const isLanguage = ({ name, url = '' }: Choice): boolean =>
    DISPLAY.test(name) || name.length <= 3 || /lang|locale/i.test(url);
  if (isInFrame && !choices.some(isLanguage)) return true;
  const isNamed = ({ name, text }: Choice): unknown =>
    numberIn(text) || (/\d/.test(name) && (CONTRACT.test(name) || STREET.test(text)));
  // Links that are only numbers may be to orders, unless they stand in a menu or lead to this page.
  const isChosenFrom =
    kind !== 'controls' ||
    opener ||
    parameter ||
    choices.some(({ isShown, url }) => isShown || !url) ||
    choices[0]?.element.closest('details, header');
  return most(isNamed) && Boolean(isChosenFrom);
}

/** The cards or rows of several contracts, where a control stands in one of them, which comes first. */
function cardsAround(pageText: PageText, control: Control): Box[] {
  const hasNumber = (box: Box): boolean => numberIn(withoutDates(pageText, box)) !== undefined;
  for (const card of selfAndAncestors(control.box).slice(0, 5)) {
    if (card.end - card.start > MAX_CARD_LENGTH || (card.parent?.children.length ?? 0) > MAX_CARDS)
      break;
    const { localName, classList } = card.element;
    const twins = (card.parent?.children ?? []).filter(
      (box) =>
        box !== card &&
        box.element.localName === localName &&
        box.element.classList[0] === classList[0] &&
        hasNumber(box),
    );
    if (twins.length === 0 || !hasNumber(card)) continue;
    const columns = [...(card.element.closest('table')?.querySelectorAll('th') ?? [])];
    const said = [textOf(pageText, card), ...columns.map(({ textContent }) => textContent)].join(
      ' ',
    );
    const choosesOne =
      control.names.some((name) => CHOOSE.test(name)) &&
      CONTRACT.test(headingOver(pageText, control));
    const isOfBills =
      within(findValues(pageText).date, card).length > 0 &&
      BILLING.test(wordsOf(said)) &&
      !control.names.some((name) => PLURAL.test(name));
    if ((CONTRACT.test(wordsOf(said)) && !(isOfBills && columns.length > 0)) || choosesOne)
      return [card, ...twins];
  }
  return [];
}

/** Several links that each say "View bills" lead to the bills of several things. */
function namesakesOf(pageText: PageText, controls: Control[]): ContractChoice[] {
  const toBills = controls.filter(
    ({ url, names: [name = ''] }) => url && PLURAL.test(name) && OPENS.test(name),
  );
  return [...Map.groupBy(toBills, ({ names }) => names[0]).values()].flatMap((group) => {
    const urls = [...new Set(group.map(({ url }) => url))];
    const [at, ...more] = urls.length > 1 ? differencesOf(urls[0], urls[1]) : [];
    if (at === undefined || more.length > 0 || group.length > MAX_CARDS) return [];
    return group
      .filter(({ isHarmful }) => !isHarmful)
      .map((control) => {
        const card = selfAndAncestors(control.box).findLast((box) =>
          group.every((other) => other === control || !encloses(box, other.box)),
        );
        const [text = ''] = textOf(pageText, card ?? control.box).split('\n');
        return {
          ...choiceOf(pageText, control),
          text,
          contract: partsOf(control.url)[at] ?? '',
        };
      });
  });
}

function withoutDates(pageText: PageText, box: Box): string {
  return within(findValues(pageText).datesAndAmounts, box).reduce(
    (text, value) => text.replace(textOf(pageText, value), ' '),
    textOf(pageText, box),
  );
}

/**
 * Each way from this page to a contract, and the contract that it shows. `controls` are the page's
 * links and buttons outside its rows. A menu with "All contracts" is a filter, and no switcher.
 */
export function findContracts(
  pageText: PageText,
  rows: Box[],
  controls: Control[],
  isFilter: (element: Element) => boolean,
): { choices: ContractChoice[]; shown?: string } {
  const inSwitchers = findChoiceGroups(pageText, rows)
    .filter(
      (group) =>
        !group.choices.some((choice) => isFilter(choice.element) || isAll(choice, group)) &&
        isSwitcher(pageText, group),
    )
    .flatMap(({ choices }) => choices)
    .filter(
      ({ element, name, isHarmful }) => name && !isHarmful && element.getAttribute('value') !== '',
    )
    .map((choice) => ({ ...choice, contract: idOf(choice.text) }));
  const here = contractInAddress(pageText.url)?.id;
  const taken = new Set(inSwitchers.map(({ element }) => element));

  const inLinks = controls.flatMap((control): ContractChoice[] => {
    const { element, names, url, isLarge, text } = control;
    if (isOpener(control) || taken.has(element) || isFilter(element)) return [];
    if (!isLarge && names.some((name) => FILE.test(name))) return [];
    const inAddress = url ? contractInAddress(url) : undefined;
    if (inAddress) {
      const rest = wordsOf(inAddress.rest);
      const isItsPage =
        !rest ||
        OPENS.test(rest) ||
        new URL(url as string).pathname === new URL(pageText.url).pathname;
      return isItsPage && inAddress.id !== here && !control.isHarmful
        ? [{ ...choiceOf(pageText, control), contract: inAddress.id }]
        : [];
    }
    const opens = isLarge
      ? !element.querySelector('a, button')
      : names.length > 0 && (names.every((name) => OPENS.test(name)) || numberIn(text));
    const [card, ...twins] =
      opens && !control.isHidden && !control.isHarmful ? cardsAround(pageText, control) : [];
    const choiceFor = (box: Box): ContractChoice => {
      const said = withoutDates(pageText, box);
      return {
        ...choiceOf(pageText, control),
        text: said.trim().split('\n')[0] ?? '',
        contract: idOf(said),
      };
    };
    // The one that is chosen now has no button, and will have one once another has been.
    const chosen = names.some((name) => CHOOSE.test(name))
      ? twins.filter(
          (twin) =>
            !controls.some((other) => encloses(twin, other.box) && other.names[0] === names[0]),
        )
      : [];
    const waiting =
      chosen.length === 1
        ? chosen.map((box) => ({
            ...choiceFor(box),
            element: box.element,
            url: undefined,
            choose() {},
          }))
        : [];
    return card ? [...waiting, choiceFor(card)] : [];
  });
  const linked = new Set(inLinks.map(({ element }) => element));
  const namesakes = namesakesOf(
    pageText,
    controls.filter(({ element }) => !linked.has(element) && !taken.has(element)),
  );
  return {
    choices: [...inSwitchers, ...inLinks, ...namesakes],
    shown: inSwitchers.find(({ isShown }) => isShown)?.contract ?? here,
  };
}

/** A button that shows one contract, and opens a menu of the others. */
export function opensContracts(control: Control): boolean {
  const said = [...control.names, wordsOf(captionOf(control.element))].join(' ');
  return (
    isOpener(control) &&
    control.element.getAttribute('aria-expanded') !== 'true' &&
    (numberIn(control.text) !== undefined || CONTRACT.test(said))
  );
}
