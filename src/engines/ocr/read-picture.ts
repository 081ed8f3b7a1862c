import type { TextPage, TextRun } from '../../core/extractor/model/page-text.ts';
import type { ReadAsset } from '../model/assets.ts';
import { boundsOf, hundredths, invert, type Matrix, roundedBox } from '../model/matrix.ts';
import { sumOf } from '../model/statistics.ts';
import type { GrayImage } from '../picture/gray-image.ts';
import { loadRecogniser, type Word } from '../tesseract/recogniser.ts';
import { betterLanguage, type ReadPhrase } from './language.ts';
import { FIRST_VIEW, readOnce, settle } from './read-phrase.ts';
import { inFocus, upright, versionsWithLines } from './upright.ts';
import { confidenceOf } from './vote.ts';

/** A capital's share of the size of its type. */
const CAPITAL = 0.72;
const MAX_PHRASES = 1500;

/** Specks, the paper's edge, a row of dashes and a bar code are read as something too. */
function isNoise(words: Word[]): boolean {
  if (words.length === 1 && /^[a-z]$/.test(words[0]?.text ?? '')) return true;
  const letters = sumOf(words, ({ text }) => text.match(/[\p{L}\p{Sc}\d]/gu)?.length ?? 0);
  return letters === 0 || confidenceOf(words) < (letters <= 2 ? 0.4 : 0.1);
}

function runsOf({ phrase, words }: ReadPhrase, toPage: Matrix): TextRun[] {
  const height = phrase.height / CAPITAL;
  return words.map(({ text, left, right, confidence }) => {
    const fall = ((left + right) / 2 - phrase.x - phrase.width / 2) * phrase.slope;
    const y = phrase.y + phrase.height + fall - height * 0.8;
    const box = boundsOf(toPage, { x: left, y, width: Math.max(1, right - left), height });
    // Tesseract often sees a quotation mark in the margin before a capital.
    return {
      text: text.replace(/^‘(?=.)/, ''),
      ...roundedBox(box),
      confidence: hundredths(confidence),
    };
  });
}

/** The text in a picture, in its pixels, once it is turned upright. */
export async function readPicture(source: GrayImage, readAsset: ReadAsset): Promise<TextPage> {
  const blank: TextPage = { width: source.width, height: source.height, runs: [], origin: 'ocr' };
  const versions = versionsWithLines(source);
  if (versions.length === 0) return blank;
  const english = await loadRecogniser(readAsset, 'eng');
  const turned = upright(versions, english);
  if (!turned) return blank;
  const page = inFocus(turned, english);

  const phrases = page.phrases.slice(0, MAX_PHRASES);
  const inEnglish = phrases.map((phrase) => ({
    phrase,
    words: readOnce(english, page.ink, phrase, FIRST_VIEW),
  }));
  const other = await betterLanguage(inEnglish, page.ink, readAsset);
  const recognisers = { words: other ?? english, figures: english };
  const runs = inEnglish
    .map(({ phrase, words }) => ({ phrase, words: settle(recognisers, page.ink, phrase, words) }))
    .filter(({ words }) => !isNoise(words))
    .flatMap((read) => runsOf(read, invert(page.toInk)));
  return {
    width: hundredths(page.turned.width),
    height: hundredths(page.turned.height),
    runs,
    origin: 'ocr',
    ...(page.angle !== 0 && { rotation: page.angle }),
  };
}
