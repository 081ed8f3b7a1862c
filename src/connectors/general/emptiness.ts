// Whether a page on which a recipe reads no rows really has no bills.

import { findLists } from './finding.ts';
import { groupsOf } from './groups.ts';
import { weightOf } from './label-words.ts';
import { boxAround, isFurniture, type Sheet, textOf, within } from './sheet.ts';
import { valuesOf } from './values.ts';
import { viewsOf } from './views.ts';
import { anyOf, BILLING, EMPTY, FAILURE, OWING, wordsOf } from './words.ts';

const RESULTS =
  anyOf(`results?, data, records?, entries, items?, do[ck]ument*, found, to (?:show|display), resultats?, donnees?
  ergebnis*, daten, eintrage, treffer, resultados?, datos, registros?, risultat[io], dat[io], resulta*, gegevens, dados`);
/** "No unpaid bills" says nothing of the paid ones. */
const SOME = anyOf(
  'overdue, pending, new, impayees?, en attente, nouvelles?, unbezahlte*, neuen?, pendientes, pendentes, em aberto, in sospeso, nieuwe',
);

/**
 * `said` in so many words, or a view of several is `blank`: it has headings and no rows, or a
 * bare "No results". `isAnswer` says that such words came in answer to a press.
 */
export function emptinessOf(sheet: Sheet, isAnswer = false): 'said' | 'blank' | undefined {
  const denials = denialsIn(sheet);
  const ofBills = denials.filter((words) => BILLING.test(words));
  const isSaid = isAnswer || ofBills.length > 0;
  if (!isSaid && !isBlankView(sheet, denials)) return undefined;
  // Rows that the recipe does not read speak louder than the words above them.
  const isOfAll = ofBills.some((words) => !OWING.test(words) && !SOME.test(words));
  if (findLists(sheet).length > 0 || (!isOfAll && hasPricedRows(sheet))) return undefined;
  return isSaid ? 'said' : 'blank';
}

/** The page has words for there being no bills, or none of some kind. */
export function saysEmpty(sheet: Sheet): boolean {
  return denialsIn(sheet).some((words) => BILLING.test(words));
}

/** It has the words or the bare headings of an empty list, and no list. */
export function looksEmpty(sheet: Sheet): boolean {
  return (saysEmpty(sheet) || isBlankView(sheet, denialsIn(sheet))) && !hasPricedRows(sheet);
}

function linesIn(sheet: Sheet): string[] {
  return [...sheet.text.matchAll(/^.{7,160}$/gm)]
    .filter(
      ({ 0: line, index }) =>
        !isFurniture(boxAround(sheet, { start: index, end: index + line.length })),
    )
    .map(([line]) => wordsOf(line).replace(/\b(?:invoice|order|bill|receipt) no\b/g, ''));
}

function denialsIn(sheet: Sheet): string[] {
  return linesIn(sheet).filter((words) => EMPTY.test(words) && words.includes(' '));
}

function isBlankView(sheet: Sheet, denials: string[]): boolean {
  return (
    (denials.some((words) => RESULTS.test(words)) || hasOnlyHeadings(sheet)) &&
    viewsOf(sheet, []).length > 0 &&
    !linesIn(sheet).some((words) => FAILURE.test(words))
  );
}

function hasOnlyHeadings(sheet: Sheet): boolean {
  return sheet.boxes.some((box) => {
    if (!box.element.matches('table, [role="table"], [role="grid"]')) return false;
    const names = textOf(sheet, box).split('\n').map(wordsOf);
    return (
      within(valuesOf(sheet).date, box).length === 0 &&
      names.some((name) => weightOf('date', name) > 0) &&
      names.some((name) => weightOf('amount', name) > 0)
    );
  });
}

function hasPricedRows(sheet: Sheet): boolean {
  return groupsOf(valuesOf(sheet)).some(({ amounts }) => amounts.filter(Boolean).length > 1);
}
