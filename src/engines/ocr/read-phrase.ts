import { chain, scaling, translation } from '../model/matrix.ts';
import { blur } from '../picture/filters.ts';
import {
  type GrayImage,
  histogramOf,
  percentile,
  transform,
  WHITE,
} from '../picture/gray-image.ts';
import type { Recogniser, Word } from '../tesseract/recogniser.ts';
import type { Phrase } from './phrases.ts';
import { confidenceOf, vote } from './vote.ts';

/** One way to show a phrase to the recogniser. Its mistakes differ from one to the next. */
export interface View {
  /** How much wider than it is. */
  stretch: number;
  blurs: number;
  /** The share of the darkest ink that already counts as black. */
  black: number;
  /** The room above and below, in heights of the type. */
  margin: number;
}

/** Till type is narrow, and the recogniser drops letters that stand too close. */
export const FIRST_VIEW: View = { stretch: 1.2, blurs: 1, black: 0.85, margin: 0.35 };

/** These stretch the type until its letters are `pitch` apart, in heights of a capital. */
const LATER_VIEWS = [
  { pitch: 0.85, blurs: 2, black: 0.7, margin: 0.3 },
  { pitch: 0.72, blurs: 0, black: 1, margin: 0.45 },
  { pitch: 0.95, blurs: 2, black: 1, margin: 0.4 },
];

/** The height of a capital in the picture that the recogniser gets. */
const TYPE_HEIGHT = 28;
const SIDE_MARGIN = 0.3;
const SURE = 0.85;
const SHORT = 20;
const MAX_STRETCH = 1.9;

/** The words of a phrase, with their ends in the page's pixels. */
export function readOnce(
  recognise: Recogniser,
  ink: GrayImage,
  phrase: Phrase,
  view: View,
): Word[] {
  const { x, y, width, height, slope } = phrase;
  const scale = TYPE_HEIGHT / height;
  const [left, across] = [x - height * SIDE_MARGIN, scale * view.stretch];
  const toLine = chain(
    [1, -slope, 0, 1, 0, slope * (x + width / 2)],
    translation(-left, height * view.margin - y),
    scaling(across, scale),
  );
  const size = {
    width: (width + 2 * height * SIDE_MARGIN) * across,
    height: TYPE_HEIGHT * (1 + 2 * view.margin),
  };
  const line = blur(transform(ink, toLine, size, 0), view.blurs);
  const shades = histogramOf(line);
  const paper = percentile(shades, 0.5);
  const range = Math.max(1, (percentile(shades, 0.98) - paper) * view.black);
  const pixels = line.pixels.map((strength) => WHITE - ((strength - paper) * WHITE) / range);
  const words = recognise({ ...line, pixels });
  return words.map((word, index) => {
    // Tesseract may let a word reach over those that follow it.
    const limit = (words[index + 1]?.left ?? Number.POSITIVE_INFINITY) - TYPE_HEIGHT * SIDE_MARGIN;
    return {
      ...word,
      left: Math.max(x, left + word.left / across),
      right: Math.min(x + width, left + Math.min(word.right, limit) / across),
    };
  });
}

const textOf = (words: Word[]): string => words.map(({ text }) => text).join(' ');

/** English has the best model for figures, whatever the page's language. */
export interface Recognisers {
  words: Recogniser;
  figures: Recogniser;
}

/** Reads a phrase again if it has figures or is in doubt, until two readings are the same. */
export function settle(
  recognisers: Recognisers,
  ink: GrayImage,
  phrase: Phrase,
  inEnglish: Word[],
): Word[] {
  const hasWords = recognisers.words !== recognisers.figures && /\p{L}{3}/u.test(textOf(inEnglish));
  const inOwn = hasWords ? readOnce(recognisers.words, ink, phrase, FIRST_VIEW) : [];
  // The English model is also the better one for small or smeared print.
  const isOwn = hasWords && confidenceOf(inOwn) > confidenceOf(inEnglish) - 0.1;
  const [first, recognise] = isOwn ? [inOwn, recognisers.words] : [inEnglish, recognisers.figures];
  if (
    first.every(({ text, confidence }) => confidence >= SURE && !/\d/.test(text)) &&
    first.length > 0
  )
    return first;
  const text = textOf(first);
  const ownPitch = phrase.width / Math.max(1, text.length) / phrase.height;
  const readings = [first];
  // A long line seldom reads the same twice, and costs the most.
  for (const { pitch, ...view } of LATER_VIEWS.slice(0, text.length > SHORT ? 2 : undefined)) {
    const stretch = Math.min(MAX_STRETCH, Math.max(1 / MAX_STRETCH, pitch / ownPitch));
    const words = readOnce(recognise, ink, phrase, { ...view, stretch });
    const isRepeated = readings.some((earlier) => textOf(earlier) === textOf(words));
    readings.push(words);
    if (isRepeated) break;
  }
  return vote(readings);
}
