// The controls that lead to the rest of a list: next links, "load more" buttons and page numbers.

import { PAGE_WORDS } from '../../../../kit/index.ts';
import { isHarmfulLabel } from '../../shared/harmful-controls.ts';
import { anyOf, type Pattern } from '../../shared/words.ts';
import { memoize } from '../text/memoize.ts';
import {
  type Box,
  encloses,
  isInHeaderOrFooter,
  overlapsRows,
  type PageText,
  selfAndAncestors,
  type TextRange,
} from '../text/page-text.ts';
import {
  type Choice,
  type ChoiceGroup,
  choiceOf,
  findChoiceGroups,
  radioLabels,
} from './choice-groups.ts';
import { type Control, controlsIn, formHas } from './controls.ts';
import { isUnderstood } from './known-words.ts';
import { nextByAddress, nextNumber, pagerOf } from './page-numbers.ts';
import {
  ARROW_LABEL,
  EARLIER,
  ICON_NAME,
  isPaginationLabel,
  MORE,
  NEXT,
  namesOneStep,
  PAGE,
  PREVIOUS,
  VERB,
} from './pagination-words.ts';

const YEAR = anyOf(PAGE_WORDS.pagination.year);
const ALL = anyOf(PAGE_WORDS.views.all);

/** How far from a list, in characters, its pager may stand. */
export const NEARBY = 400;

/** In a form where bills are ticked, "Next" is the way to paying them. */
function isFormStep(pageText: PageText, { element }: Control): boolean {
  return (
    (element as HTMLButtonElement).type === 'submit' &&
    !element.hasAttribute('name') &&
    formHas(pageText, element, '[type="checkbox"], [type="radio"]')
  );
}

/** A row may be only the head of a card, and the list ends where the last card does. */
function lastCardOf(rows: Box[]): Box | undefined {
  const [last, before] = [rows.at(-1), rows.at(-2)];
  if (!last || !before)
    return last?.element.matches('tr, li')
      ? last
      : last?.parent?.children[0] === last && last?.parent?.children.length === 2
        ? last.parent
        : last;
  return selfAndAncestors(last).findLast((box) => !encloses(box, before));
}

/** The whole card of each row. */
export function cardsOf(rows: Box[]): Box[] {
  return rows.map((row, index) => {
    const neighbours = [rows[index - 1] ?? [], rows[index + 1] ?? []].flat();
    const own = (box: Box): boolean => !neighbours.some((other) => encloses(box, other));
    const card = neighbours.length > 0 ? selfAndAncestors(row).findLast(own) : lastCardOf([row]);
    // A row that is alone under its heading is not the whole section.
    return card &&
      (card === row || card === row.parent || card === row.parent?.parent) &&
      !row.element.matches('tr')
      ? card
      : row;
  });
}

export const extentOf = memoize(
  (rows: Box[]): TextRange => ({ start: rows[0]?.start ?? 0, end: lastCardOf(rows)?.end ?? 0 }),
);

/** How far from a list a box stands, in characters. What is above it counts as further. */
export function distanceFrom(rows: Box[], box: Box): number {
  if (rows.length === 0) return 0;
  const { start, end } = extentOf(rows);
  return Math.max(box.start - end, 1.5 * (start - box.end), 0);
}

/** The harmless controls beside a list that pass a test, nearest first. */
export function controlsNear(
  pageText: PageText,
  rows: Box[],
  reach: number = NEARBY,
  isWanted: (control: Control) => unknown = () => true,
): Control[] {
  const isForeign = ({ box }: Control): boolean =>
    isInHeaderOrFooter(box) ||
    overlapsRows(rows, box) ||
    selfAndAncestors(box).some(
      (outer) =>
        !encloses(outer, rows[0] ?? outer) &&
        ((reach === NEARBY && outer.element.matches('aside')) ||
          /carousel|slider|swiper|slick|promo|banner|wizard|calendar|datepicker/i.test(
            `${outer.element.getAttribute('class')} ${outer.element.getAttribute('aria-roledescription')}`,
          )),
    );
  const { origin } = new URL(pageText.url);
  return [...new Set([...controlsIn(pageText, pageText.root), ...radioLabels(pageText)])]
    .filter((control) => distanceFrom(rows, control.box) <= reach && isWanted(control))
    .filter((control) => !isForeign(control) && !control.isHarmful)
    .filter(({ url }) => !url || new URL(url).origin === origin)
    .sort((a, b) => distanceFrom(rows, a.box) - distanceFrom(rows, b.box));
}

/** The way to a list's next page: a control, or the next number in a menu of pages. */
export function findNextPage(pageText: PageText, rows: Box[]): Choice | undefined {
  const control = findNextPageControl(pageText, rows);
  if (control) return choiceOf(pageText, control);
  const isPager = ({ kind, box, choices }: ChoiceGroup): boolean =>
    kind === 'menu' &&
    distanceFrom(rows, box) <= NEARBY &&
    choices.length > 1 &&
    choices.every(
      ({ name }, index) => /^(?:\D+ )?(\d+)(?: \D+(?: \d+)?)?$/.exec(name)?.[1] === `${index + 1}`,
    );
  const menu = rows.length > 0 ? findChoiceGroups(pageText, rows).find(isPager) : undefined;
  const isNamed = menu && PAGE.test(`${menu.label} ${menu.choices[0]?.text}`);
  return isNamed ? menu.choices[menu.choices.findIndex(({ isShown }) => isShown) + 1] : undefined;
}

/** Of two buttons that step through years, the one that leads back to where the list begins. */
function findLaterYear(near: Control[]): Control | undefined {
  const stepsBy = (way: Pattern): Control | undefined =>
    near.find(
      ({ url, names }) =>
        !url && names.some((name) => YEAR.test(name) && way.test(name) && isPaginationLabel(name)),
    );
  const [earlier, later] = [stepsBy(EARLIER), stepsBy(NEXT)];
  return earlier && earlier !== later ? later : undefined;
}

function findNextPageControl(pageText: PageText, rows: Box[]): Control | undefined {
  if (rows.length === 0) return undefined;
  // What follows the next heading belongs to that.
  const last = rows.at(-1) as Box;
  const end = pageText.boxes.slice((lastCardOf(rows) ?? last).last + 1).find(
    ({ element, start, end }) =>
      end - start > 12 &&
      element.matches('h1, h2, h3, h4') &&
      !element.closest('nav') &&
      // An entry of the same list, such as a payment, may have a heading of its own.
      element.closest('li')?.parentElement !== last.element.parentElement,
  );
  const near = controlsNear(pageText, rows).filter(
    (control) =>
      !control.isHidden &&
      !isFormStep(pageText, control) &&
      (!end || control.box.index < end.index),
  );
  const usable = near.filter(({ isDisabled }) => !isDisabled);
  const says = (control: Control, pattern: Pattern): boolean =>
    control.names.some((name) => pattern.test(name)) &&
    // An icon font draws its arrow for a letter.
    control.names.every((name) => /^[a-z]$/.test(name) || isPaginationLabel(name)) &&
    isUnderstood(pageText, control);
  const isBelow = ({ box }: Control): boolean => box.index > last.index;
  // A page that shows one bill at a time goes on by "Previous bill", and back by "Next bill".
  const stepsBy =
    (way: Pattern) =>
    (control: Control): boolean =>
      rows.length === 1 &&
      !last.element.matches('tr, li') &&
      says(control, way) &&
      control.names.every((name) => namesOneStep(name.replace(way, '').trim()));
  const earlierBill = usable.find(stepsBy(EARLIER));
  if (earlierBill) return earlierBill;
  const laterYear = findLaterYear(near);
  const isNext = (control: Control): boolean => {
    const { element, names, marks, text } = control;
    if (control === laterYear || stepsBy(NEXT)(control)) return false;
    if (element.matches('[rel~="next"]') || says(control, NEXT)) return true;
    if (/^[›>→❯▶►▸]$/.test(text) && names.every((name) => ARROW_LABEL.test(name))) return true;
    if (names.some((name) => !ICON_NAME.test(name))) return false;
    return (
      (/\b(?:next|(?:chevron|angle|arrow|caret) right)\b/.test(marks) &&
        !/\b(?:last|double)\b/.test(marks)) ||
      names.length > 0
    );
  };
  const isMore = (control: Control): boolean =>
    isBelow(control) &&
    control.element.getAttribute('aria-expanded') !== 'true' &&
    // "See all" leads to another list, and not on through this one.
    !says(control, ALL) &&
    (says(control, MORE) || (says(control, EARLIER) && says(control, VERB)));

  // A next button that is switched off says that the list has ended.
  const next = near.find((control) => isNext(control) && !control.isDisabled) ?? near.find(isNext);
  const page =
    (next && !next.isDisabled ? next : undefined) ??
    (next ? undefined : nextNumber(pageText, usable));
  return (
    page ??
    usable.find(isMore) ??
    usable.find((control) => !control.url && says(control, EARLIER) && says(control, YEAR)) ??
    (next
      ? undefined
      : (usable.find(({ text }) => /^(?:»|>>)$/.test(text)) ??
        nextByAddress(pageText, usable.filter(isBelow), rows.length)))
  );
}

/** A "Load more" button below the list that may not be pressed, as its handler says "remove". */
export function hasBlockedLoadMore(pageText: PageText, rows: Box[]): boolean {
  const { end } = extentOf(rows);
  return (
    rows.length > 0 &&
    controlsIn(pageText, pageText.root)
      .filter(({ box }) => box.start >= end && box.start - end <= NEARBY)
      .some(
        ({ isHarmful, isHidden, isDisabled, url, names }) =>
          isHarmful &&
          !(isHidden || isDisabled || url) &&
          names.some((name) => MORE.test(name) && VERB.test(name)) &&
          names.every((name) => isPaginationLabel(name) && !isHarmfulLabel(name)),
      )
  );
}

/** The link to an earlier page, for a person who clicked the icon on a later page. */
export function findFirstPageControl(pageText: PageText, rows: Box[]): Control | undefined {
  const year = Number(/[/=](20\d\d)(?:$|[/&#])/.exec(pageText.url)?.[1]);
  if (year < new Date().getFullYear()) {
    const later = findLaterYear(controlsNear(pageText, rows));
    if (later && !later.isDisabled) return later;
  }
  if (!/[/=](?:[2-9]|[1-9]\d\d?)(?:$|[/&#])/.test(pageText.url)) return undefined;
  const near = controlsNear(pageText, rows).filter(
    ({ isDisabled, isHidden }) => !isDisabled && !isHidden,
  );
  const { numbers, current = 1 } = pagerOf(pageText, near);
  return (
    (current > 1 ? numbers.find(({ text }) => text === '1') : undefined) ??
    near.find(
      ({ element, names, url }) =>
        url &&
        url !== pageText.url &&
        (element.matches('[rel~="prev"]') || names.some((name) => PREVIOUS.test(name))),
    )
  );
}
