// What a document calls itself.

import { PAGE_WORDS } from '../../../languages/index.ts';
import { wordPattern, wordsOf } from '../../../model/word-patterns.ts';
import type { PaperKind } from '../../../record-types/paper.ts';
import { beside, neighbour, wholeOf } from '../sheet/geometry.ts';
import { labelOf } from '../sheet/labels.ts';
import { findTerms, has, means, splitWords } from '../sheet/lexicon.ts';
import type { Cell, Sheet, Term } from '../sheet/model.ts';
import { isItemHeading, moneyIn } from '../sums/entries.ts';

export type Kind = 'bill' | 'credit' | 'order' | PaperKind;

export interface Title {
  kind: Kind;
  text: string;
  /** It is missing for a mail's subject, and where the rows tell the kind. */
  cell?: Cell;
  /** From about 1 for a mention to 10 for a heading in large type. */
  prominence: number;
}

/** From this prominence on, words are a title and no mere mention. */
export const HEADING = 3;
const MAX_TITLE_LINES = 50;
const MAX_TITLE_LENGTH = 90;

let paperPatterns: [PaperKind, RegExp][] | undefined;

function paperKindOf(text: string): PaperKind | undefined {
  const { papers } = PAGE_WORDS;
  const of = (...lists: string[]): RegExp => new RegExp(`(?:^| )${wordPattern(...lists)}(?: |$)`);
  paperPatterns ??= [
    ['payslip', of(papers.payslips, papers.pay)],
    ['tax', of(papers.taxNotices)],
    ['statement', of(papers.bankStatements)],
    ['contract', of(papers.contracts)],
    ['certificate', of(papers.certificates)],
    ['other', of(papers.general)],
  ];
  const words = wordsOf(text);
  return paperPatterns.find(([, pattern]) => pattern.test(words))?.[0];
}

function kindOfTerms({ terms, text }: Pick<Cell, 'terms' | 'text'>): Kind | undefined {
  const label = { terms };
  // "Delivery note / Invoice" is both, and so a bill.
  const pair = { terms: terms.slice(0, 2) };
  const isJoined = /^ ?[/&+] ?$/.test(text.slice(terms[0]?.end, terms[1]?.start));
  if (isJoined && has(pair, 'invoice') && has(pair, 'lookAlike')) return 'bill';
  const first = terms.find((term) => means(term, 'invoice', 'receipt', 'creditNote', 'lookAlike'));
  if (has(label, 'reminder')) return 'letter';
  if (has(label, 'taxNotice') && !first) return 'tax';
  // "Invoice for quote 12" is an invoice, and "Invoice (pro forma)" is none.
  const isQualified =
    means(terms[terms.indexOf(first as Term) + 1], 'lookAlike') &&
    terms.length === 2 &&
    (terms[1]?.start ?? 0) - (first?.end ?? 0) < 3;
  if (means(first, 'lookAlike') || isQualified) return 'other';
  if (has(label, 'creditNote')) return 'credit';
  if (first) return 'bill';
  if (has(label, 'statement')) return 'statement';
  return has(label, 'confirmation') ? 'order' : undefined;
}

function prominenceOf(sheet: Sheet, cell: Cell): number {
  const label = labelOf(wholeOf(cell));
  const size = Math.min(sheet.isScanned ? 1.6 : 2.5, cell.height / sheet.typeSize);
  const isLarge = size > 1.2;
  const next = beside(cell, 1);
  // "Quote no: 12" on an invoice is a field that refers to another document.
  const isField =
    /:/.test(cell.text) ||
    has(label, 'number', 'date', 'dated') ||
    (next !== undefined && /\d/.test(next.text)) ||
    /\d/.test(cell.text) ||
    (cell.line.cells.length > 2 &&
      /\d/.test(neighbour(sheet, cell.line, cell, 1, 1.5)?.text ?? ''));
  const isCapitals = !/\p{Ll}/u.test(cell.text);
  return (
    4 +
    4 * (size - 1) +
    (isCapitals ? 0.5 : 0) +
    (cell.line.index < 4 ? 0.5 : 0) -
    (isField && !isLarge ? 1.5 : 0) -
    Math.min(4, label.unknown * (isLarge ? 0.4 : 0.8)) -
    (has(label, 'buyer', 'total', 'amount', 'due', 'address') && !isLarge ? 2 : 0) -
    cell.line.index / MAX_TITLE_LINES
  );
}

/** Whether dated rows each end with the balance of the row before, changed by their own amount. */
function hasRunningBalance({ lines }: Sheet): boolean {
  let [balance, streak] = [0, 0];
  for (const { cells } of lines) {
    const amounts = cells.flatMap(moneyIn).map(({ value }) => value);
    const last = amounts.pop();
    if (last === undefined) continue;
    const isDated = cells.some(({ days }) => days.length > 0);
    streak =
      isDated && last !== balance && amounts.includes(Math.abs(last - balance)) ? streak + 1 : 0;
    if (streak >= 3) return true;
    balance = last;
  }
  return false;
}

/** The titles on the first page and in a mail's subject, the most prominent first. */
export function findTitles(sheet: Sheet, subject: string | undefined): Title[] {
  const titles: Title[] = [];
  for (const line of sheet.lines.slice(0, MAX_TITLE_LINES)) {
    if (line.page > (sheet.lines[0]?.page ?? 0)) break;
    if (isItemHeading(line)) continue;
    const isPriced = line.cells.some((cell) => moneyIn(cell).length > 0);
    for (const cell of line.cells) {
      const isLarge = cell.height > 1.2 * sheet.typeSize;
      if (cell.text.length > MAX_TITLE_LENGTH || (isPriced && !isLarge)) continue;
      const isCredit =
        isLarge &&
        means(cell.terms[0], 'credit') &&
        labelOf(wholeOf(cell)).unknown === 0 &&
        !has(cell, 'tender', 'total');
      const kind = kindOfTerms(cell) ?? (isCredit ? 'credit' : undefined);
      // A reminder names the invoice that it is about, often within a letter's subject.
      const bonus = kind === 'letter' && has(cell, 'invoice') ? 3 : 0;
      if (kind)
        titles.push({ kind, cell, text: cell.text, prominence: prominenceOf(sheet, cell) + bonus });
    }
  }
  const named = subject
    ? kindOfTerms({ text: subject, terms: findTerms(splitWords(subject)) })
    : undefined;
  if (subject && named)
    titles.push({ kind: named, text: subject, prominence: sheet.isMarkup ? 5 : 2 });

  if (hasRunningBalance(sheet)) {
    const heading = sheet.cells
      .slice(0, MAX_TITLE_LINES)
      .reduce((a, b) => (b.height > a.height ? b : a));
    titles.push({ kind: 'statement', text: heading.text, prominence: HEADING + 1 });
  }

  // The patterns for papers are costly, and matter only where they could outrank a bill's title.
  const least = Math.max(0, ...titles.map(({ prominence }) => prominence));
  const rivals = sheet.lines
    .slice(0, MAX_TITLE_LINES)
    .flatMap(({ cells }) => cells)
    .filter(
      (cell) =>
        cell.text.length <= MAX_TITLE_LENGTH &&
        (least < HEADING || cell.height > 1.2 * sheet.typeSize) &&
        !has(cell, 'legalForm', 'invoice', 'receipt'),
    );
  for (const cell of rivals) {
    const kind = paperKindOf(cell.text);
    if (!kind) continue;
    // Its words are in none of the lists here, which must not count against it.
    const allowance =
      Math.min(2, labelOf(wholeOf(cell)).unknown) *
      (cell.height > 1.2 * sheet.typeSize ? 0.4 : 0.8);
    const isSpecific = kind === 'payslip' || kind === 'tax' || kind === 'statement';
    const isPriced = cell.line.cells.some((other) => moneyIn(other).length > 0);
    const prominence =
      prominenceOf(sheet, cell) + allowance - (isSpecific ? 0 : 1) - (isPriced ? 1 : 0);
    titles.push({ kind, cell, text: cell.text, prominence });
  }
  return titles.sort((a, b) => b.prominence - a.prominence);
}

export function isBillKind(kind: Kind): kind is 'bill' | 'credit' | 'order' {
  return kind === 'bill' || kind === 'credit' || kind === 'order';
}
