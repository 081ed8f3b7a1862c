import type { TextPage, TextRun } from '../../core/extractor/model/page-text.ts';
import type { ReadAsset } from '../model/assets.ts';
import { boundsOf, hundredths, invert, roundedBox } from '../model/matrix.ts';
import { bestOf, sumOf } from '../model/statistics.ts';
import { type GrayImage, histogramOf, negative, percentile } from '../picture/gray-image.ts';
import { loadRecogniser, type Recogniser, type Word } from '../tesseract/recogniser.ts';
import { type LevelPage, levelPage } from './level-page.ts';
import type { Phrase } from './phrases.ts';
import { readOnce, readPhrase, VIEWS } from './read-phrase.ts';
import { type Survey, survey } from './survey.ts';
import { confidenceOf } from './vote.ts';

/** A capital's share of the size of its type. */
const CAPITAL = 0.72;
const SAMPLE_SIZE = 6;
const SAMPLE_WIDTH = 14;
/** A sample that reads this well needs no other turn tried, and one below `ILLEGIBLE` is no text. */
const LEGIBLE = 0.6;
const ILLEGIBLE = 0.15;
const MAX_PHRASES = 1500;

interface Attempt {
  page: LevelPage;
  angle: number;
  legibility: number;
}

/** The beginnings of a few long phrases, from all over the page. */
function sampleOf({ phrases }: LevelPage): Phrase[] {
  const long = phrases.toSorted((a, b) => b.letterCount - a.letterCount).slice(0, SAMPLE_SIZE * 3);
  const step = Math.ceil(long.length / SAMPLE_SIZE);
  return long
    .filter((_, index) => index % step === 0)
    .map((phrase) => {
      const width = Math.min(phrase.width, phrase.height * SAMPLE_WIDTH);
      return { ...phrase, x: phrase.x + (phrase.width - width) / 2, width };
    });
}

function legibilityOf(page: LevelPage, recognise: Recogniser): number {
  const words = sampleOf(page).flatMap((phrase) => readOnce(recognise, page.ink, phrase, VIEWS[0]));
  return confidenceOf(
    words.map((word) => (/[\p{L}\d]{2}/u.test(word.text) ? word : { ...word, confidence: 0 })),
  );
}

/** Only reading tells a page from the same page upside down. */
function upright(picture: GrayImage, found: Survey, recognise: Recogniser): Attempt | undefined {
  const attempts: Attempt[] = [];
  for (const turn of [0, 180]) {
    const angle = hundredths((found.angle + turn + 360) % 360);
    const page = levelPage(picture, { ...found, angle });
    const legibility = legibilityOf(page, recognise);
    attempts.push({ page, angle, legibility });
    if (legibility >= LEGIBLE) break;
  }
  const best = bestOf(attempts, ({ legibility }) => legibility);
  return best && best.legibility >= ILLEGIBLE ? best : undefined;
}

/** Specks, a row of dashes and a bar code are read as something too. */
function isNoise(words: Word[]): boolean {
  const letters = sumOf(words, ({ text }) => text.match(/[\p{L}\p{Sc}\d]/gu)?.length ?? 0);
  return letters === 0 || confidenceOf(words) < (letters <= 3 ? 0.4 : 0.1);
}

function runsOf({ ink, phrases, toInk }: LevelPage, recognise: Recogniser): TextRun[] {
  const toPage = invert(toInk);
  return phrases.slice(0, MAX_PHRASES).flatMap((phrase) => {
    const words = readPhrase(recognise, ink, phrase);
    if (isNoise(words)) return [];
    const height = phrase.height / CAPITAL;
    return words.map(({ text, left, right, confidence }) => {
      const fall = ((left + right) / 2 - phrase.x - phrase.width / 2) * phrase.slope;
      const y = phrase.y + phrase.height + fall - height * 0.8;
      const box = boundsOf(toPage, { x: left, y, width: Math.max(1, right - left), height });
      return { text, ...roundedBox(box), confidence: hundredths(confidence) };
    });
  });
}

/** The picture, and its negative if it is dark, as a screen in dark mode is. The likelier comes first. */
function surveys(picture: GrayImage): { picture: GrayImage; found: Survey }[] {
  const isDark = percentile(histogramOf(picture), 0.5) < 100;
  return (isDark ? [picture, negative(picture)] : [picture])
    .flatMap((version) => {
      const found = survey(version);
      return found ? { picture: version, found } : [];
    })
    .sort((a, b) => b.found.letters.length - a.found.letters.length);
}

/** The text in a picture, in its pixels, once it is turned upright. */
export async function readPicture(source: GrayImage, readAsset: ReadAsset): Promise<TextPage> {
  for (const { picture, found } of surveys(source)) {
    const recognise = await loadRecogniser(readAsset, 'eng');
    const attempt = upright(picture, found, recognise);
    if (!attempt) continue;
    const { page, angle } = attempt;
    return {
      width: hundredths(page.turned.width),
      height: hundredths(page.turned.height),
      runs: runsOf(page, recognise),
      origin: 'ocr',
      ...(angle !== 0 && { rotation: angle }),
    };
  }
  return { width: source.width, height: source.height, runs: [], origin: 'ocr' };
}
