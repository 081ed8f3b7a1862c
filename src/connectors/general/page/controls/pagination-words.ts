// What the controls and counts beside a list say.

import { PAGE_WORDS, printedPattern, wordPattern, wordsOf } from '../../../../kit/index.ts';
import {
  anyOf,
  BILL_NAMES,
  INVOICE,
  NOT_BILLING,
  oneOf,
  type Pattern,
  PLURAL,
  wordsOutside,
} from '../../shared/words.ts';

const { links, pagination: words } = PAGE_WORDS;

const ICONS = 'chevron, arrow, right, navigate, keyboard, forward';

export const NEXT: Pattern = anyOf(words.next);
export const MORE: Pattern = anyOf(words.more);
export const EARLIER: Pattern = anyOf(words.earlier);
export const VERB: Pattern = anyOf(words.verbs, words.year);
export const PREVIOUS: RegExp = new RegExp(
  `^(?:${wordPattern(words.pageBeforePrevious)} )?${wordPattern(words.previous)}(?: ${wordPattern(words.page)})?$`,
);
/** The label of an arrow that leads to another page. */
export const ARROW_LABEL: RegExp = new RegExp(wordPattern(words.pageStems, words.arrowStems));
/** A label that is only the name of an icon. */
export const ICON_NAME: RegExp = new RegExp(`^(?:${wordPattern(ICONS)} ?)+$`);

const unknownIn = wordsOutside(
  words.next,
  words.more,
  words.earlier,
  words.verbs,
  words.year,
  words.month,
  words.page,
  words.fillers,
  links.documents,
  BILL_NAMES,
  ICONS,
);
const NOT_PAGINATION = anyOf(words.notPagination);

const OF = printedPattern(words.rangeOf, '/');
/** "1 to 10 of 42". */
export const RANGE: RegExp = new RegExp(
  String.raw`(\d+) ?${printedPattern('-', words.rangeTo)} ?(\d+)(?: \p{L}+)? ${OF}(?: ${printedPattern(words.rangeTotal)})? (\d+)(?![\d/.-]\d)`,
  'iu',
);
/** "Page 1 of 3", or "Showing 10 of 42". */
export const SHOWN: RegExp = new RegExp(
  String.raw`^(?:\p{L}+:? ){0,2}(\d+)(?: \p{L}+)? ${OF} (\d+)(?: \p{L}+){0,2}\.?$`,
  'iu',
);
export const PAGE: RegExp = new RegExp(printedPattern(words.pageStems), 'i');
/** "42 invoices". */
const COUNT: RegExp = new RegExp(
  `^(?:${wordPattern(words.beforeCount)} )?(\\d+) ${wordPattern(BILL_NAMES)}(?: ${wordPattern(words.afterCount)})?$`,
);

/** "全42件", wherever it stands in a line. */
const TOTAL = new RegExp(
  printedPattern(words.totalCounts).replaceAll('#', String.raw` ?(?<![\d,.-])(\d+) ?`),
);

/** How many bills a line says that there are. */
export function countIn(line: string): string | undefined {
  return COUNT.exec(wordsOf(line))?.[1] ?? TOTAL.exec(line)?.slice(1).find(Boolean);
}

/** How many words of a name are not known from pagers. */
export function countStrangeWords(name: string): number {
  return unknownIn(name).filter((word) => !/^\d+$/.test(word)).length;
}

/** Beside "Show" or "Older", one word may be the site's own name for its bills. Alone, it may be any verb. */
export function isPaginationLabel(name: string): boolean {
  const allowed = VERB.test(name) || NEXT.test(name) ? 1 : 0;
  return (
    countStrangeWords(name) <= allowed &&
    !NOT_PAGINATION.test(name) &&
    !NOT_BILLING.test(name.replace(NEXT, ''))
  );
}

const MONTH = oneOf(words.month);

/** One bill or one month, as what follows "Previous". */
export function namesOneStep(name: string): boolean {
  return MONTH.test(name) || (INVOICE.test(name) && !PLURAL.test(name));
}
