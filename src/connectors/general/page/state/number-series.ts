// The numbers on a page that are of one bill's series, which tell whose page it is.

import { type Box, type PageText, textOf } from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { invoiceNumbersIn, isOrderNumber } from './invoice-numbers.ts';

/** In the page's order. An invoice's page names its order too, whose number may look like its own. */
export function seriesIn(pageText: PageText, box: Box, reference: string): string[] {
  const values = findValues(pageText);
  const numbers = numbersLike(textOf(pageText, box), reference);
  const isInvoice = invoiceNumbersIn(values, box).some(({ value }) => value.text === reference);
  const order = isInvoice
    ? numbers
        .slice(0, 2)
        .find((number) => number !== reference && isOrderNumber(values, box, number))
    : undefined;
  return numbers.filter((number) => number !== order);
}

/** The numbers of the same series in a text, each once. They differ in the last digits alone. */
function numbersLike(text: string, reference: string): string[] {
  const [, start = reference, digits = '', end = ''] = /^(.*?)(\d+)(\D*)$/s.exec(reference) ?? [];
  // Short numbers are quantities and days too, so only the bill's own is looked for.
  const free =
    reference.length < 4 ? 0 : Math.min(digits.length, start ? 4 : Math.floor(digits.length / 2));
  const literal = (part: string): string =>
    part.replace(/[^\p{L}\p{N}]/gu, (sign) => `\\u{${sign.codePointAt(0)?.toString(16)}}`);
  const pattern = `${literal(start + digits.slice(0, digits.length - free))}\\d{${free}}${literal(end)}`;
  const before = reference.length < 4 ? '(?<=[#°.:] ?|\\p{L} )' : '(?<![\\p{L}\\d])';
  const found = text.match(new RegExp(`${before}${pattern}(?![\\p{L}\\d]|[.,/]\\d)`, 'gu')) ?? [];
  return [...new Set(found)].filter((number) => number === reference || !/^20\d\d$/.test(number));
}
