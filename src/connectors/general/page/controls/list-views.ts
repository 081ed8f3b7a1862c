// A list's other views: years, periods, statuses and kinds of document.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import type { FilterKind, View } from '../../shared/page-api.ts';
import { anyOf, BILL_NAMES, countWords, madeOf } from '../../shared/words.ts';
import { type Box, isInHeaderOrFooter, type PageText, rowAround } from '../text/page-text.ts';
import {
  type Choice,
  type ChoiceGroup,
  choiceOf,
  findChoiceGroups,
  holderOf,
  isOpener,
  isToPay,
} from './choice-groups.ts';
import { type Control, controlOf } from './controls.ts';
import { applyField, asksForSamePage, captionOf, holdsSecrets } from './form-fields.ts';
import { isUnderstood } from './known-words.ts';
import { controlsNear, distanceFrom } from './pagination.ts';
import { namesPeriod, periodsInMenu, periodsToVisit, spanOf, yearOf } from './periods.ts';

export interface ListView extends Choice, View {}

/** How far from a list, in characters, its filters may stand. */
export const REACH = 1200;

const { filters, links, navigation, views } = PAGE_WORDS;
/** More characters than "Loading…" has. */
const MIN_FOLDED = 30;
const MAX_PLAIN_CHOICES = 8;
const CONTRACT = anyOf(navigation.contracts);
const KINDS = [BILL_NAMES, links.documents].join();
const ALL = anyOf(views.all);
const WITH_ALL = madeOf(views.all, views.besideAll, views.besideYear, filters.status, KINDS);
const STATUS = anyOf(views.statuses, filters.otherStatuses);
const WITH_STATUS = madeOf(views.statuses, filters.otherStatuses, navigation.fillers, KINDS);
const NAMES_STATUS = anyOf(filters.status);
const FILE = anyOf(links.download, 'pdf, zip, print');
const PERIOD_IN_ADDRESS = /[/=]((20[0-3]\d)(?:[-/]?(?:0[1-9]|1[0-2]))?)(?=$|[/?&])/;
const DISPLAY = anyOf(filters.display);

function isStatus(name: string): boolean {
  return (STATUS.test(name) && WITH_STATUS.test(name)) || isToPay(name);
}

/** In a menu, "All" may be followed by any word for what there is all of. */
export function isAll({ name }: Choice, { kind }: ChoiceGroup): boolean {
  return ALL.test(name) && (WITH_ALL.test(name) || (kind === 'menu' && name.length < 30));
}

/** A menu for the order of the rows, the size of a page or the language hides no bills. */
export function isForDisplay({ label, choices }: ChoiceGroup): boolean {
  const most = (test: (choice: Choice) => boolean): boolean =>
    choices.filter(test).length >= choices.length / 2;
  return (
    DISPLAY.test(label) ||
    most(({ name }) => DISPLAY.test(name) || /^(?:\D+ )?\d{1,3}(?: \D+)?$/.test(name))
  );
}

/** The one query parameter in which links to this very page differ. */
export function parameterOf({ url }: PageText, choices: Choice[]): string | undefined {
  const here = new URL(url);
  const addresses = choices.map((choice) => URL.parse(choice.url ?? ''));
  if (choices.length < 2 || addresses.some((each) => each?.pathname !== here.pathname))
    return undefined;
  const names = new Set(addresses.flatMap((each) => [...(each?.searchParams.keys() ?? [])]));
  const differing = [...names].filter(
    (name) => new Set(addresses.map((each) => each?.searchParams.get(name))).size > 1,
  );
  return differing.length === 1 ? wordsOf(differing[0] as string) : undefined;
}

/** The groups of choices that stand by a list, or anywhere in the content of a page that has none. */
export function groupsBy(pageText: PageText, rows: Box[]): ChoiceGroup[] {
  return findChoiceGroups(pageText, rows).filter(
    ({ box }) => !isInHeaderOrFooter(box) && distanceFrom(rows, box) <= REACH,
  );
}

/** A menu whose form only asks for this page again is a filter under any name. Contracts are more than that. */
function isPlainFilter(pageText: PageText, { label, choices }: ChoiceGroup): boolean {
  const form = choices[0]?.element.closest('select')?.form;
  return (
    Boolean(form && asksForSamePage(pageText, form) && !form.matches('[method="post" i]')) &&
    !CONTRACT.test(label) &&
    choices.length <= MAX_PLAIN_CHOICES &&
    choices.every(({ name }) => !/\d/.test(name))
  );
}

/** Of a group of statuses or kinds: "All", else each one that is safe to choose. */
function statusesIn(pageText: PageText, group: ChoiceGroup): Choice[] {
  const { kind, label, choices } = group;
  const all = choices.find((choice) => isAll(choice, group) && !choice.isHarmful);
  const known = choices.filter(({ name, isHarmful }) => isStatus(name) && !isHarmful);
  const parameter = parameterOf(pageText, choices);
  const isClosedSet = kind !== 'controls' || parameter !== undefined;
  const isNamed =
    (kind === 'menu' || parameter !== undefined) &&
    (NAMES_STATUS.test(parameter ?? label) || isPlainFilter(pageText, group)) &&
    !isForDisplay(group);
  const hasActions = kind === 'menu' && choices.some(({ isHarmful }) => isHarmful);
  if (hasActions && known.length === 0) return [];
  if (all && (known.length > 0 || (isClosedSet && choices.length > 1))) return [all];
  if (!isNamed && known.length < (isClosedSet ? 1 : 2)) return [];
  // Links of which none is the one on show may as well be a dashboard's tiles.
  const isOneShown = kind !== 'controls' || choices.some(({ isShown }) => isShown);
  const takesAll =
    isNamed || (isClosedSet && 2 * known.length >= choices.length + Number(!isOneShown));
  return takesAll ? choices.filter(({ isHarmful }) => !isHarmful) : known;
}

/** A box to tick such as "Show paid invoices" is a filter with two choices. */
function checkboxFilters(pageText: PageText, rows: Box[]): Choice[][] {
  return pageText.boxes.flatMap((box) => {
    const field = (box.element as HTMLLabelElement).control as HTMLInputElement | null | undefined;
    if (!field?.matches('[type="checkbox"]:enabled') || holdsSecrets(pageText, field)) return [];
    const text = captionOf(field);
    const name = wordsOf(text);
    const isFilter =
      STATUS.test(name) && countWords(name) <= 5 && !controlOf(pageText, box).isHarmful;
    if (!isFilter || rowAround(rows, box) || distanceFrom(rows, box) > REACH) return [];
    const choices = [true, false].map((isTicked) => ({
      element: field,
      text,
      name: `${name} ${isTicked}`,
      isShown: field.checked === isTicked,
      isHarmful: false,
      choose(): void {
        field.click();
        applyField(pageText, field);
      },
    }));
    return [choices];
  });
}

/** A `details` element is read as if it were open, unless opening is what fills it. */
function isReadWhileClosed({ element, box }: Control): boolean {
  return element.localName === 'summary' && (box.parent?.end ?? 0) - box.end > MIN_FOLDED;
}

/** Years that are links, tabs or the heads of an accordion, wherever each stands. */
function periodControls(pageText: PageText, rows: Box[]): Choice[] {
  const nameOf = ({ names }: Control): string => names[0] ?? '';
  const isDated = (control: Control): unknown =>
    (yearOf(nameOf(control)) || spanOf(nameOf(control))) &&
    !isOpener(control) &&
    !isReadWhileClosed(control) &&
    isUnderstood(pageText, control);
  const dated = controlsNear(pageText, rows, Number.POSITIVE_INFINITY, isDated);
  const isAllTime = (control: Control): boolean =>
    spanOf(nameOf(control)) === Number.POSITIVE_INFINITY;
  const isBeside = (one: Control, other: Control): boolean =>
    one !== other && Math.abs(one.box.start - other.box.start) < 40;
  // "All" among years is all years. Anywhere else it is all of something else.
  const isAmongPeriods = (control: Control): boolean =>
    yearOf(nameOf(control)) !== undefined ||
    dated.some((other) =>
      isAllTime(control)
        ? !isAllTime(other) && holderOf(other.element) === holderOf(control.element)
        : isBeside(control, other),
    );
  const named = periodsToVisit(
    dated.filter(isAmongPeriods).map((control) => choiceOf(pageText, control)),
  );
  return named.length > 0 ? named : periodLinks(pageText, rows);
}

/** Links such as "Previous year", whose address is this page's with another year or month in it. */
function periodLinks(pageText: PageText, rows: Box[]): Choice[] {
  const withoutPeriod = (url: string): string =>
    new URL(url).pathname.replace(PERIOD_IN_ADDRESS, '').replace(/\/$/, '');
  const periodOf = ({ url }: Control): string | undefined => {
    const { pathname, search } = new URL(url ?? pageText.url);
    const [, period, year] = PERIOD_IN_ADDRESS.exec(`${pathname}${search}`) ?? [];
    const isOther =
      url &&
      period &&
      !pageText.url.includes(period) &&
      withoutPeriod(url) === withoutPeriod(pageText.url);
    return isOther && Number(year) <= new Date().getFullYear() ? period : undefined;
  };
  return controlsNear(pageText, rows, REACH, periodOf)
    .filter(({ names }) => !names.some((name) => DISPLAY.test(name) || FILE.test(name)))
    .map((control) => {
      const period = periodOf(control) as string;
      // It may be a business year, which the person's range of days must not leave out.
      return {
        ...choiceOf(pageText, control),
        name: `p${period.replace(/\D/g, '')}`,
        text: period,
      };
    });
}

/** Two menus with the same periods are "from" and "to", which are set to the two ends. */
function asRange(menus: Choice[][]): Choice[][] {
  const yearIn = (choice?: Choice): string => /\d{4}/.exec(choice?.name ?? '')?.[0] ?? '';
  const alike = Map.groupBy(menus, (choices) => `${choices.map(({ name }) => name)}`);
  return [...alike.values()].flatMap((group) => {
    const [from = [], to = []] = group;
    if (group.length !== 2 || from.length < 2) return group;
    const [oldest, newest] = yearIn(from[0]) > yearIn(from.at(-1)) ? [-1, 0] : [0, -1];
    return [[from.at(oldest) as Choice], [to.at(newest) as Choice]];
  });
}

/** The choices to go through, statuses before periods, since each status may have its own years. */
export function findViews(pageText: PageText, rows: Box[]): ListView[] {
  const inMenus = new Map(
    findChoiceGroups(pageText, rows)
      .filter((group) => group.kind === 'menu' && !isInHeaderOrFooter(group.box))
      .map((group) => [group, periodsInMenu(group.choices)] as const)
      .filter(([, periods]) => periods.length > 0),
  );
  const periods =
    inMenus.size > 0 ? asRange([...inMenus.values()]) : [periodControls(pageText, rows)];
  const isPeriod = new Set(periods.flat().map(({ element }) => element));
  const statuses = groupsBy(pageText, rows)
    .filter(
      (group) =>
        !inMenus.has(group) &&
        !group.choices.some(
          ({ element, name }) => isPeriod.has(element) || (yearOf(name) && inMenus.size === 0),
        ),
    )
    .map((group) => statusesIn(pageText, group));
  const named = (kind: FilterKind, sets: Choice[][]): ListView[] =>
    sets
      .filter((choices) => choices.length > 0)
      .flatMap((choices, index) =>
        [...Map.groupBy(choices, ({ name }) => name).values()].map(([choice]) => ({
          ...(choice as Choice),
          filter: index === 0 ? kind : `${kind} ${index + 1}`,
          isAll:
            choices.length === 1 &&
            (ALL.test((choice as Choice).name) || (kind === 'period' && inMenus.size > 0)),
        })),
      );
  return [
    ...named('status', [...statuses, ...checkboxFilters(pageText, rows)]),
    ...named('period', periods),
  ];
}

/** Buttons that open a menu of years or statuses, whose choices are not in the page until they have. */
export function findClosedMenus(pageText: PageText, rows: Box[]): Map<FilterKind, Control> {
  const closed = controlsNear(
    pageText,
    rows,
    REACH,
    (control) => isOpener(control) && control.element.getAttribute('aria-expanded') !== 'true',
  );
  const tests: [FilterKind, (name: string) => boolean][] = [
    [
      'status',
      (name) =>
        !ALL.test(name) && (isStatus(name) || (NAMES_STATUS.test(name) && STATUS.test(name))),
    ],
    ['period', namesPeriod],
  ];
  return new Map(
    tests.flatMap(([kind, test]) => {
      const opener = closed.find(({ names }) => names.some(test));
      return opener ? [[kind, opener]] : [];
    }),
  );
}
