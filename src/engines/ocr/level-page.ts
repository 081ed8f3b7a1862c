import {
  apply,
  chain,
  type Matrix,
  rotation,
  type Size,
  scaling,
  translation,
} from '../model/matrix.ts';
import { componentsOf } from '../picture/components.ts';
import { blur } from '../picture/filters.ts';
import { type GrayImage, transform } from '../picture/gray-image.ts';
import { eraseRules, inkOf, invertDarkBars, strokesOf } from '../picture/ink.ts';
import { type Phrase, phrasesOf } from './phrases.ts';
import type { Survey } from './survey.ts';

/** The part of a picture that has text, with its lines level and its letters of a usual size. */
export interface LevelPage {
  ink: GrayImage;
  phrases: Phrase[];
  /** The whole picture once it is turned, and the way from there to `ink`. */
  turned: Size;
  toInk: Matrix;
}

const LETTER_SIZE = 24;
const MAX_PIXELS = 12_000_000;
/** Around the letters that the survey saw, in their heights. A large heading may have escaped it. */
const BORDER = 14;

export function levelPage(picture: GrayImage, { angle, letterSize, letters }: Survey): LevelPage {
  const { matrix, ...turned } = rotation(picture, angle);
  let [left, top, right, bottom] = [turned.width, turned.height, 0, 0];
  const border = letterSize * BORDER;
  for (const letter of letters) {
    const [x, y] = apply(matrix, ...letter);
    left = Math.max(0, Math.min(left, x - border));
    top = Math.max(0, Math.min(top, y - border));
    right = Math.min(turned.width, Math.max(right, x + border));
    bottom = Math.min(turned.height, Math.max(bottom, y + border));
  }
  const [width, height] = [right - left, bottom - top];
  const scale = Math.min(LETTER_SIZE / letterSize, Math.sqrt(MAX_PIXELS / (width * height)));
  const toInk = chain(translation(-left, -top), scaling(scale));
  const level = transform(picture, chain(matrix, toInk), {
    width: width * scale,
    height: height * scale,
  });

  const size = letterSize * scale;
  invertDarkBars(level, size);
  const ink = inkOf(level, size);
  const strokes = strokesOf(blur(ink, 3), size);
  eraseRules(strokes, ink, size);
  return { ink, phrases: phrasesOf(componentsOf(strokes), size), turned, toInk };
}
