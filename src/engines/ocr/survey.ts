// Finds, before any recognition, whether a picture has text, how large it is and which way it runs.

import type { Box } from '../../core/extractor/model/page-text.ts';
import { addTo } from '../../core/model/arrays.ts';
import { lengthOf, type Point, sineOf } from '../model/matrix.ts';
import { bestOf, quantile, sumOf } from '../model/statistics.ts';
import { componentsOf } from '../picture/components.ts';
import { blur } from '../picture/filters.ts';
import { type GrayImage, shrink, shrinkFactor } from '../picture/gray-image.ts';
import { inkOf, strokesOf } from '../picture/ink.ts';

export interface Survey {
  /** The clockwise turn, in degrees, that makes the lines level. They may then be upside down. */
  angle: number;
  /** The height of a capital or a digit, in the picture's pixels. */
  letterSize: number;
  /** The middle of each letter, in the picture's pixels. */
  letters: Point[];
}

const SURVEY_PIXELS = 2_500_000;
const LIKELY_LETTER_SIZE = 20;
const FEWEST_LETTERS = 10;
/** Leaves, gravel and waves seldom put this many marks of one size in a straight row. */
const SHORTEST_ROW = 4;
const LEAST_SHARE_IN_ROWS = 0.05;

interface Letter extends Box {
  middle: Point;
  size: number;
}

/** Marks that have a neighbour of their own size, with the way to the nearest. */
function lettersIn(picture: GrayImage): (Letter & { toNext: Point })[] {
  const ink = inkOf(picture, LIKELY_LETTER_SIZE);
  const marks = componentsOf(strokesOf(ink, LIKELY_LETTER_SIZE))
    .map((mark) => ({
      ...mark,
      middle: [mark.x + mark.width / 2, mark.y + mark.height / 2] as const,
      size: Math.max(mark.width, mark.height),
    }))
    .filter(
      ({ size, width, height }) =>
        size >= 6 && size <= 120 && Math.min(width, height) >= Math.max(4, size / 8),
    );
  const cell = 64;
  const grid = new Map<number, Letter[]>();
  const keyOf = (x: number, y: number): number =>
    Math.floor(y / cell) * 4096 + Math.floor(x / cell);
  for (const mark of marks) addTo(grid, keyOf(...mark.middle), mark);
  return marks.flatMap((mark) => {
    const [x, y] = mark.middle;
    let [toNext, least]: [Point | undefined, number] = [undefined, mark.size * 2];
    for (const down of [-cell, 0, cell]) {
      for (const across of [-cell, 0, cell]) {
        for (const other of grid.get(keyOf(x + across, y + down)) ?? []) {
          if (other === mark || other.size > mark.size * 2 || mark.size > other.size * 2) continue;
          const distance = lengthOf(other.middle[0] - x, other.middle[1] - y);
          if (distance < least)
            [toNext, least] = [[other.middle[0] - x, other.middle[1] - y], distance];
        }
      }
    }
    return toNext ? [{ ...mark, toNext }] : [];
  });
}

/** How closely the letters crowd onto level lines once they are turned by `angle`. */
function crowding(letters: Letter[], angle: number, lineWidth: number): number {
  const [sine, cosine] = [sineOf(angle), sineOf(angle + 90)];
  const lines = new Map<number, number>();
  for (const { middle } of letters) {
    const place = (middle[0] * sine + middle[1] * cosine) / lineWidth;
    const line = Math.floor(place);
    lines.set(line, (lines.get(line) ?? 0) + 1 - (place - line));
    lines.set(line + 1, (lines.get(line + 1) ?? 0) + place - line);
  }
  return sumOf([...lines.values()], (count) => count * count);
}

/** The height of each letter that stands in a level row once they are turned by `angle`. */
function heightsInRows(letters: Letter[], angle: number): number[] {
  const [sine, cosine] = [sineOf(angle), sineOf(angle + 90)];
  const turned = letters.map(({ middle: [x, y], width, height }) => {
    const [along, across] = Math.abs(angle) > 45 ? [height, width] : [width, height];
    const middle = x * cosine - y * sine;
    return {
      left: middle - along / 2,
      right: middle + along / 2,
      y: x * sine + y * cosine,
      height: across,
    };
  });
  const rows: { heights: number[]; right: number; y: number; height: number }[] = [];
  let open: typeof rows = [];
  for (const { left, right, y, height } of turned.sort((a, b) => a.left - b.left)) {
    open = open.filter((row) => left - row.right < row.height * 1.5);
    const row = open.find(
      (other) =>
        Math.abs(y - other.y) < other.height * 0.17 &&
        Math.max(height, other.height) < Math.min(height, other.height) * 1.5,
    );
    if (row) {
      row.heights.push(height);
      row.right = right;
    } else {
      const started = { heights: [height], right, y, height };
      rows.push(started);
      open.push(started);
    }
  }
  return rows.flatMap(({ heights }) => (heights.length >= SHORTEST_ROW ? heights : []));
}

function around(middle: number, reach: number, step: number): number[] {
  // The middle comes first, so that it wins a tie.
  const steps = Array.from({ length: Math.round(reach / step) }, (_, index) => (index + 1) * step);
  return [middle, ...steps.flatMap((offset) => [middle - offset, middle + offset])];
}

function surveyOf(picture: GrayImage, scale: number): Survey | undefined {
  const letters = lettersIn(picture);
  if (letters.length < FEWEST_LETTERS) return undefined;

  // A till's letters stand in columns as well as in lines, but each is nearer to its line's next.
  const along = (angle: number): number => {
    const [sine, cosine] = [sineOf(angle), sineOf(angle + 90)];
    return sumOf(letters, ({ toNext: [x, y] }) =>
      Math.abs(x * sine + y * cosine) < Math.abs(x * cosine - y * sine) * 0.35 ? 1 : 0,
    );
  };
  const rough = bestOf(around(0, 90, 5), along) ?? 0;

  const lineWidth =
    quantile(
      letters.map(({ size }) => size),
      0.5,
    ) / 3;
  const score = (angle: number): number => crowding(letters, angle, lineWidth);
  const near = bestOf(around(rough, 15, 0.5), score) ?? 0;
  const angle = Math.round((bestOf(around(near, 0.5, 0.1), score) ?? 0) * 10) / 10;
  const heights = heightsInRows(letters, angle);
  if (heights.length < Math.max(FEWEST_LETTERS, letters.length * LEAST_SHARE_IN_ROWS))
    return undefined;
  return {
    angle,
    letterSize: quantile(heights, 0.7) * scale,
    letters: letters.map(({ middle: [x, y] }) => [x * scale, y * scale]),
  };
}

export function survey(picture: GrayImage): Survey | undefined {
  const scale = shrinkFactor(picture, SURVEY_PIXELS);
  const small = shrink(picture, scale);
  // Blurring joins a till's dots into letters, but also very small letters into blots.
  return surveyOf(blur(small), scale) ?? surveyOf(small, scale);
}
