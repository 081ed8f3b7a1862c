// A list's other views: years, periods, and tabs such as "Paid".

import { PAGE_WORDS, wordPattern, wordsOf } from '../../../../kit/index.ts';
import { anyOf, BILL_NAMES, madeOf } from '../../shared/words.ts';
import { type Box, isInHeaderOrFooter, type PageText, textOf } from '../text/page-text.ts';
import { type Control, controlOf, controlsIn, isControl, isCurrent, press } from './controls.ts';
import { controlsNear } from './pagination.ts';

export interface ListView {
  name: string;
  isShown: boolean;
  choose(): void;
}

const REACH = 1200;

const { links, views: viewWords } = PAGE_WORDS;
const KINDS = [BILL_NAMES, links.documents].join();
const WITH_YEAR = madeOf(viewWords.besideYear, KINDS);
const NAMES_YEAR = new RegExp(wordPattern(viewWords.yearStems));
const ALL = anyOf(viewWords.all);
const WITH_ALL = madeOf(viewWords.all, viewWords.besideAll, viewWords.besideYear, KINDS);
const SPAN = new RegExp(
  String.raw`(\d+) (?:\w+ )?(?:(${wordPattern(viewWords.days)})|(${wordPattern(viewWords.months)})|${wordPattern(viewWords.years)})`,
);
const STATE = anyOf(viewWords.statuses);
const WITH_STATE = madeOf(viewWords.statuses, KINDS);
const APPLY = madeOf(viewWords.apply, KINDS);
const BILLS_TAB = new RegExp(
  String.raw`^(?:${wordPattern(viewWords.beforeTab)} )?${wordPattern(KINDS, viewWords.billingTab)}(?: ${wordPattern(viewWords.afterTab)})?(?: \d+)?$`,
);

function yearOf(words: string): number | undefined {
  const year = Number(/\b(?:19|20)\d\d\b/.exec(words)?.[0]);
  // An accordion may give a year's count and sum after it.
  return year > 1989 &&
    (WITH_YEAR.test(words) || (words.startsWith(`${year} `) && words.length < 50))
    ? year
    : undefined;
}

/** A span of time in days, where a view is named for one. */
function spanOf(words: string): number | undefined {
  if (ALL.test(words) && WITH_ALL.test(words)) return Number.POSITIVE_INFINITY;
  const [, count, days, months] = SPAN.exec(words) ?? [];
  return count ? Number(count) * (days ? 1 : months ? 30 : 365) : undefined;
}

/** Of the choices of one menu: the one for all time, else each year, else the longest span. */
function viewsToVisit(choices: ListView[]): ListView[] {
  const years = choices.filter(({ name }) => yearOf(name));
  // A card's expiry date is chosen from years too.
  if (years.some(({ name }) => (yearOf(name) ?? 0) > new Date().getFullYear() + 1)) return [];
  const [longest] = choices
    .filter(({ name }) => spanOf(name))
    .sort((a, b) => (spanOf(b.name) ?? 0) - (spanOf(a.name) ?? 0) || 0);
  const spans = choices.filter(({ name }) => Number.isFinite(spanOf(name)));
  if (years.length + spans.length === 0) return [];
  return longest && (years.length === 0 || spanOf(longest.name) === Number.POSITIVE_INFINITY)
    ? [longest]
    : years;
}

export function findViews(pageText: PageText, rows: Box[]): ListView[] {
  const inMenus = pageText.boxes
    .filter((box) => box.element.matches('select:enabled') && !isInHeaderOrFooter(box))
    .map(({ element }) => viewsToVisit(optionsOf(pageText, element as HTMLSelectElement)))
    .find((views) => views.length > 0);

  const near = [
    ...controlsNear(pageText, rows, Number.POSITIVE_INFINITY),
    ...radioLabels(pageText),
  ].filter((control) => !isOpener(control));
  const viewOf = (control: Control): ListView => ({
    name: control.names[0] ?? '',
    isShown:
      isCurrent(control.element) ||
      control.isDisabled ||
      control.element.matches('details[open] > summary') ||
      control.url === pageText.url,
    choose: () => press(control),
  });
  const dated = near.filter(({ names: [name = ''] }) => yearOf(name) || spanOf(name));
  // "All" beside years is all years. Anywhere else it is all of something else.
  const together = dated.filter(
    ({ names: [name = ''], box }) =>
      yearOf(name) ||
      dated.some((other) => other.box !== box && Math.abs(other.box.start - box.start) < 40),
  );
  const tabs = controlsNear(pageText, rows, REACH).filter(
    ({ names: [name = ''], box, element, isHidden }) =>
      !isHidden &&
      STATE.test(name) &&
      WITH_STATE.test(name) &&
      box.index < (rows[0]?.index ?? Number.POSITIVE_INFINITY) &&
      element.matches('[role="tab"], [class*="tab" i] *:not(table *)'),
  );
  const all = [...(inMenus ?? viewsToVisit(together.map(viewOf))), ...tabs.map(viewOf)];
  return [...new Map(all.reverse().map((view) => [view.name, view])).values()].reverse();
}

function radioLabels(pageText: PageText): Control[] {
  return pageText.boxes
    .filter(({ element }) => (element as HTMLLabelElement).control?.matches('[type="radio"]'))
    .map((box) => {
      const control = controlOf(pageText, box);
      return {
        ...control,
        isDisabled: ((box.element as HTMLLabelElement).control as HTMLInputElement).checked,
      };
    })
    .filter(({ isHarmful }) => !isHarmful);
}

function optionsOf(pageText: PageText, menu: HTMLSelectElement): ListView[] {
  if (menu.form?.querySelector('[type="password"], [autocomplete^="cc-"]')) return [];
  return [...menu.options].map((option) => ({
    name: wordsOf(option.text),
    isShown: option.selected,
    choose() {
      option.selected = true;
      for (const name of ['input', 'change'])
        menu.dispatchEvent(new Event(name, { bubbles: true, composed: true }));
      const apply = controlsIn(pageText, pageText.root).find(
        ({ element, names, isHarmful, box }) =>
          !isHarmful &&
          names.length > 0 &&
          names.every((name) => APPLY.test(name)) &&
          (menu.form
            ? menu.form.contains(element)
            : menu.parentElement?.parentElement?.contains(element)) &&
          Math.abs(box.start - (pageText.boxes.find((each) => each.element === menu)?.start ?? 0)) <
            60 &&
          !element.closest('td'),
      );
      if (apply && !menu.hasAttribute('onchange')) press(apply);
    },
  }));
}

function isOpener({ element }: Control): boolean {
  return element.matches(
    '[aria-haspopup]:not([aria-haspopup="false"]), [role="combobox"], [data-bs-toggle="dropdown"], [data-toggle="dropdown"]',
  );
}

/** A button that opens a menu of years, whose choices are not in the page until it has. */
export function findYearMenu(pageText: PageText, rows: Box[]): Control | undefined {
  return controlsNear(pageText, rows, REACH).find(
    (control) =>
      isOpener(control) &&
      control.element.getAttribute('aria-expanded') !== 'true' &&
      control.names.some(
        (name) =>
          yearOf(name) ||
          Number.isFinite(spanOf(name)) ||
          (WITH_YEAR.test(name) && NAMES_YEAR.test(name)),
      ),
  );
}

/** A tab that shows the bills, on a page that opens on something else. */
export function findBillsTab(pageText: PageText): Control | undefined {
  return pageText.boxes
    .filter((box) => isControl(box) && BILLS_TAB.test(wordsOf(textOf(pageText, box))))
    .map((box) => controlOf(pageText, box))
    .find(({ url, isHarmful, element }) => !url && !isHarmful && !isCurrent(element));
}
