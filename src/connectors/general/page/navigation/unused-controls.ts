// Controls by a list that may hide bills, and that Garner does not know how to use.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { anyOf } from '../../shared/words.ts';
import { type ChoiceGroup, choosesLoneRow, isOpener } from '../controls/choice-groups.ts';
import type { Control } from '../controls/controls.ts';
import { findDateRange } from '../controls/date-range.ts';
import { captionOf } from '../controls/form-fields.ts';
import {
  findClosedMenus,
  findViews,
  groupsBy,
  isForDisplay,
  parameterOf,
} from '../controls/list-views.ts';
import { controlsNear, distanceFrom, findNextPage, NEARBY } from '../controls/pagination.ts';
import type { Box, PageText } from '../text/page-text.ts';
import type { LinkOnPage } from './account-links.ts';
import { findUnreadControls } from './unread-controls.ts';

const { filters, links, navigation, pagination, views } = PAGE_WORDS;
const DISPLAY = anyOf(filters.display, pagination.page, 'p, pg, offset, start, dir');
const ALL = anyOf(views.all);
const KNOWN_BUTTON = anyOf(
  links.download,
  links.close,
  links.view,
  navigation.otherPages,
  navigation.home,
  filters.display,
  pagination.previous,
  pagination.next,
  views.apply,
);

const GOES_ON = anyOf(pagination.more, pagination.earlier);

/** Rows like this one are in the page, and not shown. */
function hasHiddenRows({ element, parent }: Box): boolean {
  const isAlike = (other: Element): boolean =>
    other.localName === element.localName &&
    other.classList[0] === element.classList[0] &&
    other.childElementCount === element.childElementCount;
  return (parent?.hidden ?? []).some((hidden) => [hidden, ...hidden.children].some(isAlike));
}

/** What a person would call each. */
export function findUnusedControls(
  pageText: PageText,
  rows: Box[],
  followed: LinkOnPage[],
): string[] {
  const used = new Set(
    [
      ...findViews(pageText, rows),
      ...findClosedMenus(pageText, rows).values(),
      ...followed,
      findNextPage(pageText, rows) ?? [],
    ].flatMap((each) => ('element' in each ? each.element : [])),
  );
  const isAbove = ({ box }: { box: Box }): boolean =>
    distanceFrom(rows, box) <= NEARBY && box.index < (rows[0]?.index ?? Number.POSITIVE_INFINITY);

  const mayHide = (group: ChoiceGroup): boolean => {
    const { kind, choices, hasUnknownButton } = group;
    const isUsed = choices.some(({ element }) => used.has(element));
    if (isUsed)
      return (
        hasUnknownButton && choices.some(({ element, isShown }) => used.has(element) && !isShown)
      );
    const parameter = parameterOf(pageText, choices);
    const isFilter =
      kind === 'menu'
        ? choices.length > 1 && !choices.some(({ isHarmful }) => isHarmful)
        : parameter !== undefined &&
          !DISPLAY.test(parameter) &&
          !choices[0]?.element.closest('th, nav[class*="main" i]') &&
          choices.some(({ isShown }) => isShown);
    const showsAll = choices.some(
      ({ isShown, name, element }) =>
        isShown && (ALL.test(name) || element.getAttribute('value') === ''),
    );
    const isByList = isAbove(group) || choosesLoneRow(rows, group);
    return isFilter && !showsAll && isByList && !isForDisplay(group) && !DISPLAY.test(group.label);
  };
  const menus = groupsBy(pageText, rows)
    .filter(mayHide)
    .map(
      ({ text, choices }) =>
        text ||
        choices
          .map((choice) => choice.text)
          .slice(0, 3)
          .join(', '),
    );

  const near = controlsNear(pageText, rows).filter(
    ({ element, isHidden, isDisabled }) => !(isHidden || isDisabled || used.has(element)),
  );
  const isUnknownMenu = (control: Control): boolean =>
    isOpener(control) &&
    control.element.matches('[role="combobox"], [aria-haspopup="listbox"]') &&
    isAbove(control) &&
    ![...control.names, wordsOf(captionOf(control.element))].some(
      (name) => DISPLAY.test(name) || ALL.test(name) || /^\d{1,3}$/.test(name),
    );
  // A list that stops at a round number, with one button right under it, has a "Load more".
  const last = rows.at(-1);
  // Where rows can be ticked, it does something with those.
  const hasTicks = Boolean(last?.element.querySelector('[type="checkbox"]'));
  const isUnknownMore = ({ box, url, names, marks }: Control): boolean =>
    last !== undefined &&
    box.index > last.last &&
    distanceFrom(rows, box) < 5 &&
    (!url || new URL(url).pathname === new URL(pageText.url).pathname) &&
    names.some((name) => /\p{L}/u.test(name)) &&
    (hasHiddenRows(last) || !names.some((name) => KNOWN_BUTTON.test(name))) &&
    (/\b(?:more|load)\b/.test(marks) ||
      hasHiddenRows(last) ||
      names.some((name) => GOES_ON.test(name)) ||
      (!hasTicks && (rows.length % 5 === 0 || rows.length % 6 === 0)));
  const hasPager = findNextPage(pageText, rows) !== undefined;
  const buttons = new Set([
    ...near.filter((control) => isUnknownMenu(control) || (!hasPager && isUnknownMore(control))),
    ...findUnreadControls(pageText, rows, near, hasPager),
  ]);

  const range = findDateRange(pageText, rows);
  const isNarrowed = range && !range.isUsable && range.fields.some(({ value }) => value);
  return [
    ...menus,
    ...[...buttons].map(({ text, names }) => text || `${names[0]}`),
    ...(isNarrowed ? [range.text] : []),
  ];
}
