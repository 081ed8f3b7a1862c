// Every code in a page's text that may be a bill's number.

import { wordsOf } from '../../../../kit/index.ts';
import { INVOICE } from '../../shared/words.ts';
import type { PageText } from '../text/page-text.ts';
import { boxAround, lineAround } from '../text/page-text.ts';
import type { Value } from './find-values.ts';
import { namesPeriod, PERIOD } from './period-numbers.ts';
export const UNIT =
  /^ ?(?:%|[kmg]wh?\b|s?m[23c]\b|[kmgt]i?[bo]\b|k[gm]\b|mi(?:n|les)?\b|h\b|l\b|x\b|×|\/ ?(?:kwh|m3))/i;
const REFERENCE =
  /(?<![\p{L}\d@./-])(?:(?:[A-Z]{1,4} )?(?=[\w\p{Lu}./-]*\d)[\p{Lu}a-z\d](?:[\w\p{Lu}./-]*[\p{Lu}a-z\d])?(?: \d{2,}[\d./-]*(?<=\d))*|[A-Z]{5,12})(?![\p{L}\d@]|:\d)/gu;
const BEFORE_REFERENCE = /^(?:(?:N[OR]?|ID|REF|NFS?E?|CFDI|PDF) |[Nn][or]?\.?(?=\d)(?<![A-Z]))/;

export function referencesIn(pageText: PageText, text: string): Value[] {
  return [...text.matchAll(REFERENCE)].flatMap(({ 0: match, index }): Value[] => {
    const code = match.replace(BEFORE_REFERENCE, '');
    const start = index + match.length - code.length;
    // In "Invoice RE1877.pdf", the file is named by the number.
    const isFileOfInvoice =
      /^[^a-z]+\.pdf$/.test(code) &&
      INVOICE.test(
        wordsOf(/\p{L}+ $/u.exec(text.slice(Math.max(0, start - 24), start))?.[0] ?? ''),
      );
    const printed = isFileOfInvoice ? code.slice(0, -4) : code;
    const range = { start, end: start + printed.length };
    const isFile = /\.(?:pdf|xml|csv|zip)$/i.test(printed);
    const unit = /^[\d.]+([a-z]\w*)$/.exec(printed)?.[1];
    const isQuantity = unit !== undefined && UNIT.test(unit);
    if (
      isFile ||
      isQuantity ||
      UNIT.test(text.slice(range.end, range.end + 8)) ||
      printed.length > 64
    )
      return [];
    const hasSign = /(?:#|\b[Nn](?:\.?[or°]\.?|\.)) ?\n?$/.test(
      text.slice(Math.max(0, range.start - 6), range.start),
    );
    const line = lineAround(pageText, range);
    const isAlone = line.end - line.start <= printed.length + 2;
    const digits = printed.replace(/\D/g, '').length;
    const form =
      digits === 0
        ? -0.5
        : digits < 3 || /^20\d\d$/.test(printed)
          ? -1.5
          : /\D/.test(printed) || digits > 4
            ? 1
            : 0;
    const isPeriod =
      !hasSign && !isAlone && namesPeriod(printed, text.slice(range.end, range.end + 4));
    const weight = isPeriod ? PERIOD : (hasSign ? 2 : 0) + (isAlone ? 0.5 : -0.5) + form;
    return [
      { ...range, kind: 'reference', box: boxAround(pageText, range), text: printed, weight },
    ];
  });
}
