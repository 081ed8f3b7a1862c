// What a page says of the length of its list.

import type { Box, PageText } from '../text/page-text.ts';
import { extentOf, NEARBY } from './pagination.ts';
import { countIn, PAGE, RANGE, SHOWN } from './pagination-words.ts';
/** How many bills the page says that the list has, and whether these are the last, if it says. */
export function readListCount(
  pageText: PageText,
  rows: Box[],
  mayCoverMore: boolean,
): { total?: number; isLast?: boolean } {
  const { start, end } = extentOf(rows);
  const texts = [
    pageText.text.slice(end, end + NEARBY),
    pageText.text.slice(Math.max(0, start - NEARBY), start),
  ];
  const lines = texts.flatMap((text) => text.split('\n'));
  const [, from, to, all] =
    texts.map((text) => RANGE.exec(text.replaceAll('\n', ' '))).find(Boolean) ?? [];
  if (Number(to) - Number(from) + 1 === rows.length && Number(all) >= Number(to)) {
    return { total: Number(all), isLast: to === all };
  }
  const shown = lines.map((line) => SHOWN.exec(line.replace(/^\((.*)\)$/, '$1'))).find(Boolean);
  if (shown && PAGE.test(shown[0])) return { isLast: shown[1] === shown[2] };
  if (shown && Number(shown[1]) === rows.length && rows.length > 1)
    return { total: Number(shown[2]), isLast: shown[1] === shown[2] };
  // A bare "1 of 3" counts pages.
  if (shown && /^1\D+[2-9]$/.test(shown[0]) && /\p{L}|\s/u.test(shown[0]) && rows.length > 1)
    return { isLast: false };
  const total = Number(lines.map(countIn).find(Boolean));
  return { total: !mayCoverMore && total >= rows.length ? total : undefined };
}
