// Every date, amount and possible reference in a page's text.

import {
  fold,
  type Money,
  monthNumber,
  parseAmount,
  printedPattern,
  VALUE_WORDS,
  WORD_LETTER,
} from '../../../../kit/index.ts';
import { memoize } from '../text/memoize.ts';
import {
  type Box,
  boxAround,
  isTableRow,
  lineAround,
  type PageText,
  selfAndAncestors,
  type TextRange,
  textOf,
  within,
} from '../text/page-text.ts';
import { referencesIn, UNIT } from './find-references.ts';
import { localDatesIn } from './local-dates.ts';

export type ValueKind = 'date' | 'amount' | 'reference';

export interface Value extends TextRange {
  kind: ValueKind;
  box: Box;
  /** What to parse. An amount's includes a sign or symbol that stands in an element of its own. */
  text: string;
  /** How much its form alone speaks for it: 0 for a whole date, or an amount with its currency. */
  weight: number;
  /** What a date leaves out. */
  lacks?: 'year' | 'day';
}

export interface PageValues {
  pageText: PageText;
  date: Value[];
  amount: Value[];
  reference: Value[];
  /** The dates, and the numbers that look like money. */
  datesAndAmounts: Value[];
}

/** The weight of a number that has no currency and no cents. */
export const PLAIN_NUMBER = -2.5;

const FIGURES =
  /(?<![\p{L}\d./]|\p{L}-)(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.]) ?\d\d?\2 ?(?:(?:19|20)\d\d|\d\d))(?!\d|[/.]\d|(?!T\d|[rгр]\.)\p{L}|-\d{1,4}(?![\d/.-]))/gu;
const MONTH_IN_FIGURES = /(?<![\p{L}\d./#-])(?:0[1-9]|1[0-2])[/.-]20\d\d(?![\d/.-])/gu;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d)(?:[ T][\d:.+Z-]+)?$/;
const { dates: dateWords } = VALUE_WORDS;
const DAY = String.raw`(\d\d?)(?:${printedPattern(dateWords.ordinals)}|\.?[o°]|\.)?`;
const GAP = String.raw`[\s,/-]{0,2}(?:${printedPattern(dateWords.joiners)}\s)?`;
const YEAR = String.raw`((?:19|20)\d\d|['’]?\d\d)(?![\d:]|[.,]\d)`;
const DAY_BEFORE = new RegExp(
  String.raw`(?<![\p{L}\d#.,/]|[\p{L}\d]-(?=\d{3}))${DAY}${GAP}$`,
  'iu',
);
const YEAR_AFTER = new RegExp(String.raw`^\.?${GAP}${YEAR}`, 'i');
const DAY_AFTER = new RegExp(
  String.raw`^\.?[\s-]${DAY}(?![\d:]|[.,]\d\d(?!\d))(?:[\s,/-]{1,2}${YEAR})?`,
  'i',
);
const UP_TO = printedPattern('-', dateWords.periodTo);
const MARK = printedPattern(dateWords.yearMarks, dateWords.monthMarks, dateWords.dayMarks);
const STARTS_PERIOD = new RegExp(
  String.raw`^ ?${UP_TO} ?(?:\d\d?[ ./-]|\d{4}[-/.]|\p{L}{3,9}\.? \d|\d{1,4} ?${MARK})`,
  'iu',
);
const ENDS_PERIOD = new RegExp(
  String.raw`(?:(?:^|[ ./-])\d{1,4}\.?|\d \p{L}{3,12}\.?|\d ?${MARK}) ?${UP_TO} ?$`,
  'iu',
);

const NUMBER = new RegExp(
  String.raw`\d+€ ?\d\d(?![\d.,])|(?:\d{1,3}(?:[ '’]\d{3}(?!\d))+|\d+)(?:[.,]\d+)*(?:[.,]--?|:(?:-(?!\d)|\d\d(?= ?kr\b))|${printedPattern(VALUE_WORDS.numbers.tenThousand)}(?:\d,\d{3}|\d{0,4}))?`,
  'g',
);
const ENDS_IN_WORD = new RegExp(`(?:${WORD_LETTER}|#)-?$`, 'u');
/** A letter of a script that sets its words right against figures, as in 注文番号12345. */
const UNSPACED_LETTER = new RegExp(String.raw`(?!${WORD_LETTER})(?=[\u0e00-\uffff])\p{L}`, 'gu');
const ONLY_AMOUNT =
  /^[-+( ]*(?:[^\d\s()+-]{1,4} ?)?[-+( ]*\d[\d.,'’]*(?: \d{3}[\d.,]*)*[-) ]*(?:[^\d\s()-]{1,4}(?: [A-Z]{2,3})?)?\)?$/;

const cache = new WeakMap<PageText, PageValues>();

export function findValues(pageText: PageText): PageValues {
  const known = cache.get(pageText);
  if (known) return known;
  const spaced = pageText.text.replace(UNSPACED_LETTER, '·');
  const date = datesIn(pageText, spaced);
  const amount = amountsIn(pageText, without(pageText.text, date));
  const datesAndAmounts = inOrder([
    ...date,
    ...amount.filter(({ weight }) => weight > PLAIN_NUMBER),
  ]);
  const reference = referencesIn(pageText, without(spaced, datesAndAmounts));
  const values = { pageText, date, amount, reference, datesAndAmounts };
  cache.set(pageText, values);
  return values;
}

function inOrder(values: Value[]): Value[] {
  return values.sort((a, b) => a.start - b.start);
}

/** The text with some values blotted out, so that every other keeps its place. */
function without(text: string, values: TextRange[]): string {
  let [kept, from] = ['', 0];
  for (const { start, end } of values) {
    if (start < from) continue;
    kept += text.slice(from, start) + '¦'.repeat(end - start);
    from = end;
  }
  return kept + text.slice(from);
}

function datesIn(pageText: PageText, spaced: string): Value[] {
  const { text } = pageText;
  const local = localDatesIn(pageText);
  const rest = without(spaced, local);
  const dateAt = (range: TextRange, lacks?: Value['lacks']): Value => {
    const line = lineAround(pageText, range);
    const isPeriod =
      STARTS_PERIOD.test(text.slice(range.end, Math.min(line.end, range.end + 24))) ||
      ENDS_PERIOD.test(text.slice(Math.max(line.start, range.start - 24), range.start));
    const weight = (isPeriod ? -2.5 : 0) + (lacks ? { year: -1, day: -3.5 }[lacks] : 0);
    const printed = flat(pageText, range).replace('.°', '°');
    return {
      ...range,
      kind: 'date',
      box: boxAround(pageText, range),
      text: printed,
      weight,
      lacks,
    };
  };
  const matching = (pattern: RegExp, lacks?: Value['lacks']): Value[] =>
    [...rest.matchAll(pattern)].map(({ 0: { length }, index }) =>
      dateAt({ start: index, end: index + length }, lacks),
    );

  const dates = [
    ...local.map(({ text, lacks, ...range }) => ({ ...dateAt(range, lacks), text })),
    ...matching(FIGURES),
    ...matching(MONTH_IN_FIGURES, 'day'),
  ];
  for (const { 0: word, index } of rest.matchAll(/\p{L}{3,}/gu)) {
    if (!monthNumber(fold(word))) continue;
    const month = { start: index, end: index + word.length };
    // A calendar tile has day, month and year in elements of their own.
    const tile = selfAndAncestors(boxAround(pageText, month)).findLast(
      (box) => box.end - box.start <= word.length + 14 && !isTableRow(box),
    );
    const found = wordedDate(rest, month, tile ?? lineAround(pageText, month));
    if (found) dates.push(dateAt(found, found.lacks));
  }
  inOrder(dates);

  // "Yesterday" is a date too, where the markup says which.
  const told = pageText.boxes.flatMap((box): Value[] => {
    const declared = /^\d{4}-\d\d-\d\d/.exec(box.element.getAttribute('datetime') ?? '')?.[0];
    const day = declared ?? hintedDay(pageText, box);
    if (!day || box.end === box.start || within(dates, box).length > 0) return [];
    const { start, end } = box;
    return [{ start, end, kind: 'date', box, text: day, weight: declared ? 0 : -1 }];
  });
  return inOrder([...dates, ...told]);
}

/** A few words such as "2 months ago", whose tooltip or sort key is a timestamp and no more. */
function hintedDay(pageText: PageText, box: Box): string | undefined {
  if (box.children.length > 0 || box.end - box.start > 24) return undefined;
  const day = ['title', 'data-order', 'data-sort', 'data-date']
    .map((name) => TIMESTAMP.exec(box.element.getAttribute(name) ?? '')?.[1])
    .find(Boolean);
  return day && /^\D*\d{0,2}\D+$/.test(textOf(pageText, box)) ? day : undefined;
}

function wordedDate(
  text: string,
  month: TextRange,
  room: TextRange,
): Pick<Value, 'start' | 'end' | 'lacks'> | undefined {
  const before = text.slice(Math.max(room.start, month.start - 12), month.start);
  const after = text.slice(month.end, Math.min(room.end, month.end + 20));
  const [dayBefore, year, dayAfter] = [
    DAY_BEFORE.exec(before),
    YEAR_AFTER.exec(after),
    DAY_AFTER.exec(after),
  ];
  const start = month.start - (dayBefore?.[0].length ?? 0);
  if (dayAfter?.[2]?.length === 4)
    return { start: month.start, end: month.end + dayAfter[0].length };
  if (dayBefore && year) return { start, end: month.end + year[0].length };
  if (dayAfter?.[2]) return { start: month.start, end: month.end + dayAfter[0].length };
  if (year?.[1]?.length === 4) return { start, end: month.end + year[0].length, lacks: 'day' };
  if (dayBefore && !/^ of\b/.test(after)) return { start, end: month.end, lacks: 'year' };
  return dayAfter
    ? { start: month.start, end: month.end + dayAfter[0].length, lacks: 'year' }
    : undefined;
}

function amountsIn(pageText: PageText, text: string): Value[] {
  const currencyIn = (printed: string): string | undefined =>
    moneyIn(printed, pageText)?.currency ?? undefined;
  return [...text.matchAll(NUMBER)].flatMap(({ 0: digits, index: start }): Value[] => {
    const number = { start, end: start + digits.length };
    const before =
      /(?:\S+ ?){0,2}$/.exec(
        text.slice(Math.max(0, start - 12), start).replace(/.*[\n¦\d]/s, ''),
      )?.[0] ?? '';
    const rest = text.slice(number.end, number.end + 12);
    if (
      UNIT.test(rest) ||
      /^[:/-]\d/.test(rest) ||
      /[\d][:/-]$/.test(text.slice(Math.max(0, start - 2), start))
    )
      return [];
    // A symbol that another number follows is that one's.
    const after = /^ ?[$€£]\d/.test(rest) ? '' : rest.replace(/[\n¦\d].*/s, '');

    // "FT 2026A" is a Portuguese invoice, and no forints.
    if (/\bFT $/.test(before) || (/^\p{L}/u.test(after) && !currencyIn(digits + after))) return [];

    const box = boxAround(pageText, number);
    const whole = selfAndAncestors(box).findLast(
      (outer) =>
        outer.end - outer.start < 32 &&
        !isTableRow(outer) &&
        ONLY_AMOUNT.test(flat(pageText, outer)),
    );
    let printed = whole ? flat(pageText, whole).replace(/^([-(]) /, '$1') : before + digits + after;
    if (!whole && ENDS_IN_WORD.test(before) && !currencyIn(before + digits)) return [];
    const symbol = currencyIn(printed) ? '' : symbolBeside(pageText, number);
    printed = `${printed} ${symbol}`.trim();
    const hasCents = /[.,:](?:\d\d|--?)$/.test(digits);
    const isMoney = currencyIn(printed) !== undefined && (hasCents || !symbol);
    if (!moneyIn(printed, pageText)) return [];
    const weight = (isMoney ? 0 : hasCents ? -1 : PLAIN_NUMBER) - (box.isStruck && isMoney ? 2 : 0);
    const ownSymbol = isMoney ? /(?:[A-Z]{3}|[A-Z]{0,3}[$€£¥]) ?-?$/.exec(before)?.[0].length : 0;
    const lastSymbol = isMoney ? /^ ?(?:[A-Z]{3}\b|[$€£¥])/.exec(after)?.[0].length : 0;
    return [
      {
        start: start - (ownSymbol ?? 0),
        end: number.end + (lastSymbol ?? 0),
        kind: 'amount',
        box,
        text: printed,
        weight,
      },
    ];
  });
}

function flat(pageText: PageText, range: TextRange): string {
  return textOf(pageText, range).replaceAll('\n', ' ');
}

/** A currency alone on the line before or after a number, as in a column of its own. */
function symbolBeside(pageText: PageText, number: TextRange): string {
  const lines = [number.end + 1, number.start - 2]
    .filter(
      (offset, side) =>
        offset >= 0 && pageText.text[side === 0 ? number.end : number.start - 1] === '\n',
    )
    .map((offset) => textOf(pageText, lineAround(pageText, { start: offset, end: offset })));
  return (
    lines.find((line) => /^\D{1,4}$/.test(line) && moneyIn(`1 ${line}`, pageText)?.currency) ?? ''
  );
}

const moneyByText = memoize((_: PageText) => new Map<string, Money | null>());

function moneyIn(printed: string, pageText: PageText): Money | null {
  const known = moneyByText(pageText);
  if (!known.has(printed)) known.set(printed, tryParseAmount(printed, pageText));
  return known.get(printed) ?? null;
}

function tryParseAmount(printed: string, { locale }: PageText): Money | null {
  try {
    return parseAmount(printed, { locale });
  } catch {
    return null;
  }
}
