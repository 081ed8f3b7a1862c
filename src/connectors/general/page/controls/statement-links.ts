// Bank statements and contacts that a page offers as files.

import { PAGE_WORDS, wordPattern, wordsOf } from '../../../../kit/index.ts';
import { anyOf } from '../../shared/words.ts';
import {
  encloses,
  isInHeaderOrFooter,
  type PageText,
  selfAndAncestors,
} from '../text/page-text.ts';
import { addressWords } from './addresses.ts';
import { type Control, controlsIn } from './controls.ts';

/** Of one statement in several formats, the first of these is read. */
const FORMATS = [
  anyOf('camt(( )05[234])'),
  anyOf('[oq]fx'),
  anyOf('csv'),
  anyOf('qif'),
  anyOf('v( )card(s), vcf'),
];
const CSV = 2;
const MAX_DOWNLOADS = 120;
const { statements } = PAGE_WORDS;
const OF_A_BANK = anyOf(statements.names);
const BANK = new RegExp(wordPattern(statements.bankStems));
const UPLOAD = anyOf(statements.notDownloads);

export function findStatementLinks(pageText: PageText, hasBills: boolean): Control[] {
  const heading = wordsOf(
    `${pageText.title} ${pageText.boxes
      .filter(({ element }) => element.matches('h1, h2'))
      .map(({ element }) => element.textContent)
      .join(' ')}`,
  );
  const offered = controlsIn(pageText, pageText.root).flatMap((control) => {
    const { names, box, isLarge } = control;
    if (isLarge) return [];
    const said = [...names, addressWords(control)].join(' ');
    const format = FORMATS.findIndex((pattern) => pattern.test(said));
    if (format < 0 || control.isHarmful || control.isDisabled) return [];
    // A list of invoices as CSV has dates and amounts too, and is no statement.
    const isOfABank = hasBills
      ? BANK.test(said) && OF_A_BANK.test(said)
      : OF_A_BANK.test(`${said} ${heading}`);
    if ((format === CSV && !isOfABank) || UPLOAD.test(said) || isInHeaderOrFooter(box)) return [];
    return [{ control, format }];
  });
  const isBettered = ({ control, format }: (typeof offered)[number]): boolean => {
    const others = offered.filter((other) => other.control !== control);
    const shared = selfAndAncestors(control.box).find((box) =>
      others.some((other) => encloses(box, other.control.box)),
    );
    const beside = others.filter((other) => shared && encloses(shared, other.control.box));
    return (
      format < FORMATS.length - 1 &&
      beside.every((other) => other.format !== format) &&
      beside.some((other) => other.format < format)
    );
  };
  return offered
    .filter((each) => !isBettered(each))
    .map(({ control }) => control)
    .slice(0, MAX_DOWNLOADS);
}
