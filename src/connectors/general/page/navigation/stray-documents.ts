// The documents that a page offers outside the rows that were read. They are found without the
// reader, so that what it has passed over is noticed.

import { PAGE_WORDS, squeeze, wordsOf } from '../../../../kit/index.ts';
import { tomorrow } from '../../shared/date-order.ts';
import type { StrayDocument } from '../../shared/surroundings.ts';
import { anyOf } from '../../shared/words.ts';
import { readDate } from '../bills/read-date.ts';
import type { Control } from '../controls/controls.ts';
import { controlsIn } from '../controls/controls.ts';
import { isOther } from '../controls/document-links.ts';
import { MANY } from '../controls/document-words.ts';
import { documentPurpose, likelyPurpose } from '../controls/link-purposes.ts';
import { cardsOf } from '../controls/pagination.ts';
import { namingOf } from '../papers/paper-names.ts';
import type { Box, PageText } from '../text/page-text.ts';
import {
  boxesIn,
  isInHeaderOrFooter,
  isTableRow,
  overlapsRows,
  rowAround,
  selfAndAncestors,
  textOf,
  within,
} from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { bestCandidate, moneyIn, numberOf } from '../values/row-fields.ts';
import { headingOver } from './link-targets.ts';

const NO_DOCUMENT = anyOf(PAGE_WORDS.bills.notBilled, PAGE_WORDS.bills.usage);
const PUBLIC_FOLDER = /\/(?:static|assets|public|wp-content|fileadmin|dam)\//;
const MAX_LENGTH = 400;
const MAX_DOCUMENTS = 50;
const MAX_NAME = 60;

/** A date beside it makes a file the person's own, where terms and brochures have none. */
export function findStrayDocuments(pageText: PageText, rows: Box[]): StrayDocument[] {
  const values = findValues(pageText);
  const cards = cardsOf(rows);
  const strayOf = (control: Control): StrayDocument[] => {
    const { box, url, names, isHidden, element } = control;
    if (
      isHidden ||
      rowAround(cards, box) ||
      isInHeaderOrFooter(box) ||
      element.closest('nav, aside')
    )
      return [];
    const entry = selfAndAncestors(box).find((outer) => within(values.date, outer).length > 0);
    if (!entry?.parent || entry.end - entry.start > MAX_LENGTH || overlapsRows(rows, entry))
      return [];
    if (boxesIn(pageText, entry).some((each) => each.element.localName === 'h1')) return [];
    const text = textOf(pageText, entry);
    const isOnly = controlsIn(pageText, entry).length === 1;
    const purpose = documentPurpose(pageText, control) ?? likelyPurpose(pageText, control);
    const isPriced = moneyIn(values, entry).length > 0 && !names.some((name) => MANY.test(name));
    const isFile =
      purpose === 'file' ||
      (purpose === 'document' && isPriced && isTableRow(entry)) ||
      (isOnly && /\bPDF\b/.test(text));
    if (!isFile || control.isHarmful || names.some(isOther)) return [];
    const said = [wordsOf(text), headingOver(pageText, control)];
    if (said.some((words) => namingOf(words).isGeneral || NO_DOCUMENT.test(words))) return [];
    const amounts = moneyIn(values, entry).map((amount) => Math.abs(numberOf(amount)));
    // What is served to everyone, or is dated by its last change, is not the person's paper.
    const isDatedOtherwise = (bestCandidate(values, entry, 'date')?.label.weight ?? 0) < 0;
    if (amounts.length === 0 && (isDatedOtherwise || PUBLIC_FOLDER.test(url ?? ''))) return [];
    const days = within(values.date, entry).flatMap((date) =>
      Object.values(readDate(values, date)).flatMap(
        (day) => day?.slice(0, date.lacks === 'day' ? 7 : 10) ?? [],
      ),
    );
    if (!days.some((day) => day <= tomorrow())) return [];
    return [{ name: squeeze(text).slice(0, MAX_NAME), url, days, amounts }];
  };
  return values.date.length > 0
    ? controlsIn(pageText, pageText.root).flatMap(strayOf).slice(0, MAX_DOCUMENTS)
    : [];
}
