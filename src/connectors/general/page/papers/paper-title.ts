// Which text of a row is its title, and which names the sender.

import { PAGE_WORDS, squeeze, wordsOf } from '../../../../kit/index.ts';
import { anyOf, oneOf } from '../../shared/words.ts';
import { controlOf, isControl } from '../controls/controls.ts';
import { countUnknownWords } from '../controls/document-words.ts';
import {
  type Box,
  boxAround,
  selfAndAncestors,
  type TextRange,
  textOf,
  within,
} from '../text/page-text.ts';
import { headingOver } from '../values/column-headers.ts';
import type { PageValues } from '../values/find-values.ts';
import { namingOf } from './paper-names.ts';

export interface RowTitle {
  /** Empty where the row has only a date and a button. */
  title: string;
  /** The element that holds the title. */
  box?: Box;
  issuer?: string;
  /** The row's other lines as words, such as a category. Buttons are not among them. */
  others: string[];
}

const { links, papers, rows } = PAGE_WORDS;
const TITLE_LABEL = anyOf(papers.titleLabels);
const ISSUER_LABEL = anyOf(papers.issuerLabels);
const MARK = oneOf(papers.marks, rows.statuses);
const VERB = oneOf(links.download, links.view);
const FORMAT_AND_SIZE = /(?:\.pdf\b|[ ,(–-]+pdf\b)?(?:[ ,(–-]+[\d.,]+ ?[km]i?[bo]\b)?\)?$/i;
const MAX_LINES = 40;
const MAX_TITLE = 200;

export function titleOf(values: PageValues, row: Box): RowTitle {
  const { pageText } = values;
  let issuer: string | undefined;
  const lines = linesIn(values, row).flatMap((range) => {
    const box = boxAround(pageText, range);
    const path = selfAndAncestors(box, row);
    const link = path.find((each) => isControl(each) && !controlOf(pageText, each).isLarge);
    const heading = path.find(({ element }) => element.matches('h2, h3, h4, h5, h6, th'));
    // Markup within a link or a heading does not end the title.
    const whole = link ?? heading;
    const parts = whole ? withoutDay(values, linesIn(values, whole)) : [range];
    const text = cleaned(parts.map((part) => textOf(pageText, part)));
    const column = wordsOf(headingOver(values, row, box).heading);
    if (ISSUER_LABEL.test(column)) issuer ??= text;
    const words = wordsOf(text);
    const { kind, isBilling, isGeneral } = namingOf(words);
    const isNamed = Boolean(kind || isBilling || isGeneral);
    const isValue = within(values.datesAndAmounts, range).some(
      ({ start, end }) => range.end - range.start - (end - start) < 4,
    );
    if (ISSUER_LABEL.test(column) || (!isNamed && (isValue || countUnknownWords(words) === 0)))
      return [];
    const isButton = link?.element.matches('button, input, [class*="btn"], [class*="button"]');
    const score =
      (TITLE_LABEL.test(column) ? 4 : 0) +
      (heading ? 3 : 0) +
      (isNamed ? 2 : 0) +
      (link && (isButton || controlOf(pageText, link).isHarmful) ? -1 : 0) +
      Math.min(text.length, 40) / 50;
    return [{ text, words, box: whole ?? box, link, score }];
  });
  const [best] = lines.toSorted((a, b) => b.score - a.score);
  const others = lines.filter((line) => line !== best && !line.link).map(({ words }) => words);
  return { title: best?.text ?? '', box: best?.box, issuer, others };
}

/** A link around a whole row holds its date too, on a line of its own. */
function withoutDay(values: PageValues, lines: TextRange[]): TextRange[] {
  const rest = lines.filter(
    (line) =>
      !within(values.date, line).some(
        ({ start, end, lacks }) => lacks !== 'day' && start === line.start && end >= line.end,
      ),
  );
  return rest.length > 0 ? rest : lines;
}

function linesIn({ pageText }: PageValues, box: Box): TextRange[] {
  return [...textOf(pageText, box).matchAll(/.+/g)]
    .slice(0, MAX_LINES)
    .filter(([line]) => !MARK.test(wordsOf(line)))
    .map(({ 0: line, index }) => ({
      start: box.start + index,
      end: box.start + index + line.length,
    }));
}

/** "Download pay slip (PDF, 80 KB)" is "pay slip". */
export function cleaned(lines: string[]): string {
  const words = squeeze(lines.join(' '))
    .slice(0, MAX_TITLE)
    .replace(FORMAT_AND_SIZE, '')
    .split(' ');
  const isVerb = (index: number): boolean => VERB.test(wordsOf(words.at(index) ?? ''));
  const text = words.slice(isVerb(0) ? 1 : 0, isVerb(-1) ? -1 : undefined).join(' ');
  const isCut = text.split('(').length > text.split(')').length;
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${isCut ? ')' : ''}`;
}
