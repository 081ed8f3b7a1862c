// A page's dates in other languages and calendars, spelt so that they are read as any other date is.

import { findLocalDates, type LocalDate, VALUE_WORDS } from '../../../../kit/index.ts';
import { isTableRow, type PageText, type TextRange, textOf } from '../text/page-text.ts';

interface SpeltDate extends TextRange {
  text: string;
  lacks?: 'year' | 'day';
}

/** A calendar tile has day, month and year in elements of their own. */
const TILE = /^\d\d?\.?\s[\p{L}\p{M}.]{3,14}(?:\s\d{4})?$/u;
const MAX_TILE = 24;

export function localDatesIn(pageText: PageText): SpeltDate[] {
  return findLocalDates(withTilesJoined(pageText), pageText.locale).map((date) => ({
    start: date.start,
    end: date.end,
    ...spellingOf(pageText, date),
  }));
}

function withTilesJoined(pageText: PageText): string {
  let [joined, from] = ['', 0];
  for (const box of pageText.boxes) {
    const { start, end } = box;
    if (start < from || end - start > MAX_TILE || box.children.length < 2) continue;
    const text = textOf(pageText, box);
    if (!TILE.test(text) || isTableRow(box)) continue;
    joined += pageText.text.slice(from, start) + text.replaceAll('\n', ' ');
    from = end;
  }
  return joined + pageText.text.slice(from);
}

function spellingOf(pageText: PageText, date: LocalDate): Pick<SpeltDate, 'text' | 'lacks'> {
  // It stays a date, which nothing can read, so that its row is reported and not passed over.
  if (!date.iso) return { text: textOf(pageText, date).replace(/\s/g, ' ') };
  const [year, month, day] = date.iso.replace('--', '-').split('-');
  if (!day) return { text: `${month}/${year}`, lacks: 'day' };
  if (year) return { text: date.iso };
  const [name] = Object.keys(VALUE_WORDS.months).slice(Number(month) - 1);
  return { text: `${day} ${name}`, lacks: 'year' };
}
