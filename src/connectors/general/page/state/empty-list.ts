// Whether a page on which a recipe reads no rows really has no bills.

import { PAGE_WORDS, wordPattern, wordsOf } from '../../../../kit/index.ts';
import { AMOUNT_DUE, anyOf, BILLING, EMPTY, FAILURE } from '../../shared/words.ts';
import { findBillLists } from '../bills/find-bill-lists.ts';
import { findRowGroups } from '../bills/row-groups.ts';
import { findViews } from '../controls/list-views.ts';
import { boxAround, isInHeaderOrFooter, type PageText, textOf, within } from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { weightOf } from '../values/label-weights.ts';

const { messages } = PAGE_WORDS;
const RESULTS = anyOf(messages.results);
/** "No unpaid bills" says nothing of the paid ones. */
const SOME = anyOf(messages.someBills);
const NO_DENIAL = new RegExp(String.raw`\b${wordPattern(messages.notNone)}\b`, 'g');

/**
 * `said` in so many words, or a view of several is `blank`: it has headings and no rows, or a
 * bare "No results". `isAnswer` says that such words came in answer to a press.
 */
export function detectEmptyList(
  pageText: PageText,
  isAnswer = false,
): 'said' | 'blank' | undefined {
  const denials = denialsIn(pageText);
  const ofBills = denials.filter((words) => BILLING.test(words));
  const isSaid = isAnswer || ofBills.length > 0;
  if (!isSaid && !isBlankView(pageText, denials)) return undefined;
  // Rows that the recipe does not read speak louder than the words above them.
  const isOfAll = ofBills.some((words) => !AMOUNT_DUE.test(words) && !SOME.test(words));
  if (findBillLists(pageText).length > 0 || (!isOfAll && hasPricedRows(pageText))) return undefined;
  return isSaid ? 'said' : 'blank';
}

/** The page has words for there being no bills, or none of some kind. */
export function saysEmpty(pageText: PageText): boolean {
  return denialsIn(pageText).some((words) => BILLING.test(words));
}

/** It has the words or the bare headings of an empty list, and no list. */
export function looksEmpty(pageText: PageText): boolean {
  return (
    (saysEmpty(pageText) || isBlankView(pageText, denialsIn(pageText))) && !hasPricedRows(pageText)
  );
}

function linesIn(pageText: PageText): string[] {
  return [...pageText.text.matchAll(/^.{7,160}$/gm)]
    .filter(
      ({ 0: line, index }) =>
        !isInHeaderOrFooter(boxAround(pageText, { start: index, end: index + line.length })),
    )
    .map(([line]) => wordsOf(line).replace(NO_DENIAL, ''));
}

function denialsIn(pageText: PageText): string[] {
  return linesIn(pageText).filter((words) => EMPTY.test(words) && words.includes(' '));
}

function isBlankView(pageText: PageText, denials: string[]): boolean {
  return (
    (denials.some((words) => RESULTS.test(words)) || hasOnlyHeadings(pageText)) &&
    findViews(pageText, []).length > 0 &&
    !linesIn(pageText).some((words) => FAILURE.test(words))
  );
}

function hasOnlyHeadings(pageText: PageText): boolean {
  return pageText.boxes.some((box) => {
    if (!box.element.matches('table, [role="table"], [role="grid"]')) return false;
    const names = textOf(pageText, box).split('\n').map(wordsOf);
    return (
      within(findValues(pageText).date, box).length === 0 &&
      names.some((name) => weightOf('date', name) > 0) &&
      names.some((name) => weightOf('amount', name) > 0)
    );
  });
}

/** Several rows with a date and a sum each. */
export function hasPricedRows(pageText: PageText): boolean {
  return findRowGroups(findValues(pageText)).some(
    ({ amounts }) => amounts.filter(Boolean).length > 1,
  );
}
