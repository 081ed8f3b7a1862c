// Only reading tells a page from the same page upside down, or from a picture of no text.

import { hundredths } from '../model/matrix.ts';
import { median } from '../model/statistics.ts';
import { sharpen } from '../picture/filters.ts';
import { type GrayImage, histogramOf, negative, percentile } from '../picture/gray-image.ts';
import type { Recogniser } from '../tesseract/recogniser.ts';
import { type LevelPage, levelPage } from './level-page.ts';
import type { Phrase } from './phrases.ts';
import { FIRST_VIEW, readOnce } from './read-phrase.ts';
import { type Survey, survey } from './survey.ts';
import { confidenceOf } from './vote.ts';

export interface UprightPage extends LevelPage {
  angle: number;
  legibility: number;
}

interface Version {
  picture: GrayImage;
  found: Survey;
}

const SAMPLE_SIZE = 6;
const SAMPLE_WIDTH = 12;
/** A sample that reads this well needs no other turn tried, and one below `ILLEGIBLE` is no text. */
const LEGIBLE = 0.55;
/** In heights of the type, with its share of the spaces. */
const WIDEST_LETTER = 1.5;
const CRISP = 0.85;
const ILLEGIBLE = 0.12;

/** The middles of a few long phrases, from all over the page. */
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
  const words = sampleOf(page).flatMap((phrase) =>
    readOnce(recognise, page.ink, phrase, FIRST_VIEW),
  );
  return confidenceOf(
    words.map((word) => (/[\p{L}\d]{2}/u.test(word.text) ? word : { ...word, confidence: 0 })),
  );
}

/** The picture, and its negative if it is dark, as a screen in dark mode is. The likelier comes first. */
export function versionsWithLines(picture: GrayImage): Version[] {
  const isDark = percentile(histogramOf(picture), 0.5) < 100;
  return (isDark ? [picture, negative(picture)] : [picture])
    .flatMap((version) => {
      const found = survey(version);
      return found ? { picture: version, found } : [];
    })
    .sort((a, b) => b.found.letters.length - a.found.letters.length);
}

export function upright(versions: Version[], recognise: Recogniser): UprightPage | undefined {
  let best: UprightPage | undefined;
  for (const turns of [
    [0, 180],
    [90, 270],
  ]) {
    for (const { picture, found } of versions) {
      for (const turn of turns) {
        const angle = hundredths((found.angle + turn + 360) % 360);
        const page = levelPage(picture, { ...found, angle });
        const legibility = legibilityOf(page, recognise);
        if (legibility >= (best?.legibility ?? ILLEGIBLE)) best = { ...page, angle, legibility };
        if (legibility >= LEGIBLE) return best;
      }
    }
    // The survey seldom takes columns for lines.
    if (best && best.legibility > (LEGIBLE + ILLEGIBLE) / 2) break;
  }
  return best;
}

/** A page whose letters run into each other is sharpened, unless it then reads worse. */
export function inFocus(page: UprightPage, recognise: Recogniser): UprightPage {
  const markWidth = median(
    page.phrases.map(({ width, height, letterCount }) => width / height / letterCount),
  );
  if (page.legibility >= CRISP || markWidth < WIDEST_LETTER) return page;
  const sharp = { ...page, ink: sharpen(page.ink) };
  // Stops and commas gain the most, and barely show in the score.
  return legibilityOf(sharp, recognise) > page.legibility - 0.03 ? sharp : page;
}
