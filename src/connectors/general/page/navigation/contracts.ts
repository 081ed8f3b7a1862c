// The contracts, lines or homes of one account, each of which has bills of its own.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { anyOf, BILL_NAMES, BILLING, madeOf, PLURAL } from '../../shared/words.ts';
import {
  type Choice,
  type ChoiceGroup,
  choiceOf,
  findChoiceGroups,
  isOpener,
} from '../controls/choice-groups.ts';
import type { Control } from '../controls/controls.ts';
import { formHas } from '../controls/controls.ts';
import { captionOf } from '../controls/form-fields.ts';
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
import {
  CHOOSE,
  CONTRACT,
  contractInAddress,
  differencesOf,
  idOf,
  numberIn,
  partsOf,
} from './contract-ids.ts';
import { headingOver } from './link-targets.ts';

export interface ContractChoice extends Choice {
  /** Tells the contract from the account's others: its number where it shows one. */
  contract: string;
}

const { bills, filters, harmful, links, navigation, views } = PAGE_WORDS;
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
const MAX_CARDS = 60;
/** A longer menu in the site's frame is one of countries or departments. */
const MAX_IN_FRAME = 6;
const MAX_CARD_LENGTH = 500;

/** Buttons, or links that differ in one part of their address only, as a site's menu does not. */
function areOfOneKind(choices: Choice[]): boolean {
  const [first, ...others] = choices;
  if (choices.every(({ url }) => !url)) return true;
  const [at, ...more] = new Set(others.flatMap(({ url }) => differencesOf(first?.url, url)));
  return (
    more.length === 0 &&
    (at === undefined ||
      choices.every(
        ({ url, text }) =>
          /\d/.test(partsOf(url)[at] ?? '') || url?.includes('?') || numberIn(text),
      ))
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
  // People and companies have names of several words, and settings such as "Away" do not.
  const select =
    choices.length <= MAX_IN_FRAME &&
    most(({ name }) => name.includes(' ')) &&
    choices[0]?.element.closest('select');
  const picker =
    opener?.element ??
    (select && !formHas(pageText, select, 'input:not([type="hidden"], [type="submit"])')
      ? select
      : undefined);
  const isInFrame =
    kind === 'menu' && picker?.closest('header, aside, nav') && !picker.closest('main, footer');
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
  const hasNumber = (box: Box): boolean =>
    numberIn(withoutDates(pageText, box)) !== undefined || isOfHome(pageText, box);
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
      (CONTRACT.test(headingOver(pageText, control)) || isUnderContracts(pageText, card));
    const isOfBills =
      within(findValues(pageText).date, card).length > 0 &&
      BILLING.test(wordsOf(said)) &&
      !control.names.some((name) => PLURAL.test(name));
    if (
      (CONTRACT.test(wordsOf(said)) && !(isOfBills && columns.length > 0)) ||
      choosesOne ||
      isOfHome(pageText, card) ||
      // One may go by its product's name, where the others are called contracts.
      (!isOfBills && twins.some((twin) => CONTRACT.test(wordsOf(textOf(pageText, twin)))))
    )
      return [card, ...twins];
  }
  return [];
}

/** It is headed by a street and a house's number, under a heading of contracts. */
function isOfHome(pageText: PageText, card: Box): boolean {
  const [title = ''] = withoutDates(pageText, card).split('\n');
  return /\d/.test(title) && STREET.test(title) && isUnderContracts(pageText, card);
}

/** Each card may have a heading of its own, so it is that over the first which counts. */
function isUnderContracts(pageText: PageText, card: Box): boolean {
  const first = card.parent?.children.find(
    ({ element }) => element.localName === card.element.localName,
  );
  return CONTRACT.test(headingOver(pageText, { box: first ?? card }));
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
      : names.length > 0 &&
        (names.every((name) => OPENS.test(name)) ||
          numberIn(text) ||
          (url && element.closest('h2, h3, h4')));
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
