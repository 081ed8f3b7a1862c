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
import { vote } from './vote.ts';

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

export const VIEWS: [View, ...View[]] = [
  { stretch: 1, blurs: 0, black: 0.9, margin: 0.35 },
  { stretch: 1.25, blurs: 2, black: 0.7, margin: 0.3 },
  { stretch: 0.9, blurs: 1, black: 1, margin: 0.45 },
];

/** The height of a capital in the picture that the recogniser gets. */
const TYPE_HEIGHT = 28;
const SIDE_MARGIN = 0.3;
const SURE = 0.85;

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

/** Reads a phrase again if it has figures or is in doubt, and a third time if the two differ. */
export function readPhrase(recognise: Recogniser, ink: GrayImage, phrase: Phrase): Word[] {
  const readings: Word[][] = [];
  for (const view of VIEWS) {
    const words = readOnce(recognise, ink, phrase, view);
    const isRepeated = readings.some((earlier) => textOf(earlier) === textOf(words));
    readings.push(words);
    const isPlain = words.every(({ text, confidence }) => confidence >= SURE && !/\d/.test(text));
    if (isRepeated || (isPlain && readings.length === 1)) break;
  }
  return vote(readings);
}
