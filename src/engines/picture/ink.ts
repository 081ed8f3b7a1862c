// Tells ink from paper, whatever the light and however faded the print.

import { type Component, componentsOf } from './components.ts';
import { background, blur, highestNearby } from './filters.ts';
import {
  blankImage,
  type GrayImage,
  histogramOf,
  percentile,
  shrink,
  WHITE,
} from './gray-image.ts';

/** The faintest print that is read, of 255. */
const FAINTEST = 14;
/** Ink is what is at least this dark, beside the darkest nearby. */
const SHARE_OF_DARKEST = 0.33;

/** How much darker each pixel is than the paper around it. */
export function inkOf(picture: GrayImage, letterSize: number): GrayImage {
  const paper = background(picture, letterSize * 0.6).pixels;
  // On a dark table, the least grain would otherwise count as black on white.
  const dimmest = Math.max(1, percentile(histogramOf(picture), 0.98) / 2);
  const ink = blankImage(picture);
  for (let at = 0; at < paper.length; at++) {
    const light = paper[at] as number;
    ink.pixels[at] = ((light - (picture.pixels[at] as number)) * WHITE) / Math.max(light, dimmest);
  }
  return ink;
}

/** 1 where there is a stroke and 0 elsewhere, by a threshold that follows the print's strength. */
export function strokesOf(ink: GrayImage, letterSize: number): GrayImage {
  const darkest = highestNearby(ink, letterSize * 0.8).pixels;
  const grain = percentile(histogramOf(ink), 0.5);
  const least = FAINTEST + grain * 2;
  const strokes = blankImage(ink);
  for (let at = 0; at < darkest.length; at++) {
    const strength = ink.pixels[at] as number;
    if (
      strength >= least &&
      strength - grain >= ((darkest[at] as number) - grain) * SHARE_OF_DARKEST
    )
      strokes.pixels[at] = 1;
  }
  return strokes;
}

/** Wipes a table's rules and underlines from both maps, since they join the letters that touch them. */
export function eraseRules(strokes: GrayImage, ink: GrayImage, letterSize: number): void {
  const { width, height } = strokes;
  const before = strokes.pixels.slice();
  const aside = Math.round(letterSize * 0.3);
  // A word that is out of focus is a long run too, but a thick one.
  const isRule = (end: number, length: number, step: number, beside: number): boolean => {
    if (length <= letterSize * 4) return false;
    let thick = 0;
    for (let at = end - length * step; at < end; at += step)
      if (before[at - aside * beside] === 1 || before[at + aside * beside] === 1) thick++;
    return thick < length / 2;
  };
  const eraseRuns = (first: number, count: number, step: number, beside: number): void => {
    for (let index = 0, run = 0; index <= count; index++) {
      if (index < count && before[first + index * step] === 1) {
        run++;
        continue;
      }
      for (let back = isRule(first + index * step, run, step, beside) ? run : 0; back > 0; back--) {
        const at = first + (index - back) * step;
        for (const near of [at - beside, at, at + beside]) {
          strokes.pixels[near] = 0;
          ink.pixels[near] = 0;
        }
      }
      run = 0;
    }
  };
  for (let y = 0; y < height; y++) eraseRuns(y * width, width, 1, width);
  for (let x = 0; x < width; x++) eraseRuns(x, height, width, 1);
}

/** Dark rectangles that are large enough to hold a line of text. */
function darkBars(picture: GrayImage, letterSize: number): Component[] {
  const factor = 3;
  const small = blur(shrink(picture, factor));
  const paper = background(small, (letterSize * 8) / factor).pixels;
  const dark = small.pixels.map((shade, at) => (shade < (paper[at] as number) * 0.75 ? 1 : 0));
  const size = letterSize / factor;
  return (
    componentsOf({ ...small, pixels: dark })
      .filter(({ width, height }) => height > size * 1.4 && width > size * 3)
      // What reaches both the top and the foot of the picture is the table under the paper.
      .filter(({ height }) => height < Math.min(size * 12, small.height - 1))
      .filter(({ width, height, area }) => area > width * height * 0.7)
      .map(({ x, y, width, height, area }) => ({
        x: x * factor,
        y: y * factor,
        width: Math.min(width * factor, picture.width - x * factor),
        height: Math.min(height * factor, picture.height - y * factor),
        area,
      }))
  );
}

/** Makes light text on a dark bar, where totals often stand, dark on light like the rest. */
export function invertDarkBars(picture: GrayImage, letterSize: number): void {
  const edge = Math.round(letterSize / 4);
  for (const { x, y, width, height } of darkBars(picture, letterSize)) {
    const inner = { x: x + edge, y: y + edge, width: width - 2 * edge, height: height - 2 * edge };
    const shades = histogramOf(picture, inner);
    const bar = percentile(shades, 0.5);
    const [lighter, darker] = [percentile(shades, 0.995) - bar, bar - percentile(shades, 0.005)];
    if (lighter < 40 || lighter < darker * 2) continue;
    for (let row = y; row < y + height; row++) {
      for (let column = x; column < x + width; column++) {
        const at = row * picture.width + column;
        const isInner =
          row >= inner.y &&
          row < y + height - edge &&
          column >= inner.x &&
          column < x + width - edge;
        const light = isInner ? Math.max(0, (picture.pixels[at] as number) - bar) : 0;
        picture.pixels[at] = WHITE - (light * WHITE) / (WHITE - bar);
      }
    }
  }
}
