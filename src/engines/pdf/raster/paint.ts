import type { Box } from '../../../core/extractor/model/page-text.ts';
import { addTo } from '../../../core/model/arrays.ts';
import {
  boundsOf,
  chain,
  type Matrix,
  type Point,
  scaling,
  translation,
} from '../../model/matrix.ts';
import { blankImage, type GrayImage, LUMA, transform, WHITE } from '../../picture/gray-image.ts';
import type { Outline } from './outlines.ts';

export interface Brush {
  shade: number;
  opacity: number;
  /** In whole pixels. */
  clip: Box;
}

/** A decoded image as pdf.js gives it. A stencil has no `kind`. */
export interface PdfImage {
  width: number;
  height: number;
  kind?: number;
  data: Uint8Array | Uint8ClampedArray;
}

export const UNIT_SQUARE: Box = { x: 0, y: 0, width: 1, height: 1 };
const [RGB, RGBA] = [2, 3];
/** How many lines are sampled in each row of pixels, for smooth edges. */
const SAMPLES = 4;

/** The whole pixels of `clip` that `box` touches. */
export function within(clip: Box, box: Box): Box {
  const [x, y] = [Math.max(clip.x, Math.floor(box.x)), Math.max(clip.y, Math.floor(box.y))];
  const width = Math.min(clip.x + clip.width, Math.ceil(box.x + box.width)) - x;
  const height = Math.min(clip.y + clip.height, Math.ceil(box.y + box.height)) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : { x: 0, y: 0, width: 0, height: 0 };
}

export function boxAround(outlines: Outline[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const outline of outlines) {
    for (const [x, y] of outline)
      [left, top, right, bottom] = [
        Math.min(left, x),
        Math.min(top, y),
        Math.max(right, x),
        Math.max(bottom, y),
      ];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** Where the edges cross each sampled line, and whether each goes down (1) or up (-1). */
function crossingsOf(outlines: Outline[], area: Box): Map<number, Point[]> {
  const crossings = new Map<number, Point[]>();
  for (const outline of outlines) {
    for (const [index, [x, y]] of outline.entries()) {
      const [fromX, fromY] = outline.at(index - 1) as Point;
      const first = Math.ceil(Math.max(area.y, Math.min(y, fromY)) * SAMPLES - 0.5);
      const end = Math.ceil(Math.min(area.y + area.height, Math.max(y, fromY)) * SAMPLES - 0.5);
      for (let line = first; line < end; line++) {
        const share = ((line + 0.5) / SAMPLES - fromY) / (y - fromY);
        addTo(crossings, line, [fromX + (x - fromX) * share, Math.sign(y - fromY)]);
      }
    }
  }
  return crossings;
}

function blend({ pixels }: GrayImage, at: number, shade: number, share: number): void {
  pixels[at] = (pixels[at] as number) + (shade - (pixels[at] as number)) * share;
}

export function fill(
  page: GrayImage,
  outlines: Outline[],
  brush: Brush,
  rule: 'nonzero' | 'evenodd' = 'nonzero',
): void {
  const area = within(brush.clip, boxAround(outlines));
  const crossings = crossingsOf(outlines, area);
  // How the cover changes from each pixel to the next.
  const steps = new Float64Array(area.width + 2);
  for (let y = area.y; y < area.y + area.height; y++) {
    steps.fill(0);
    for (let line = y * SAMPLES; line < (y + 1) * SAMPLES; line++) {
      let [winding, wasInside] = [0, 0];
      for (const [x, direction] of crossings.get(line)?.sort(([a], [b]) => a - b) ?? []) {
        winding += direction;
        const isInside = (rule === 'evenodd' ? winding & 1 : winding) === 0 ? 0 : 1;
        const place = Math.max(0, Math.min(area.width, x - area.x));
        const column = Math.floor(place);
        (steps[column] as number) += (isInside - wasInside) * (1 - (place - column));
        (steps[column + 1] as number) += (isInside - wasInside) * (place - column);
        wasInside = isInside;
      }
    }
    for (let x = 0, cover = 0; x < area.width; x++) {
      cover += steps[x] as number;
      if (cover > 0.01)
        blend(page, y * page.width + area.x + x, brush.shade, (cover / SAMPLES) * brush.opacity);
    }
  }
}

function bitsOf({ width, height, data }: PdfImage, ifSet: number): GrayImage {
  const image = blankImage({ width, height });
  const stride = (width + 7) >> 3;
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      image.pixels[at++] =
        (data[y * stride + (x >> 3)] as number) & (128 >> (x & 7)) ? ifSet : WHITE - ifSet;
  return image;
}

function layersOf(image: PdfImage, shade: number): { shades: GrayImage; cover: GrayImage } {
  const dot = { width: 1, height: 1 };
  if (image.kind === undefined) return { shades: blankImage(dot, shade), cover: bitsOf(image, 0) };
  if (image.kind !== RGB && image.kind !== RGBA)
    return { shades: bitsOf(image, WHITE), cover: blankImage(dot, WHITE) };
  const { data } = image;
  const [shades, cover] = [blankImage(image), blankImage(image.kind === RGBA ? image : dot, WHITE)];
  const [red, green, blue] = LUMA;
  const step = image.kind === RGBA ? 4 : 3;
  for (let at = 0, from = 0; at < shades.pixels.length; at++, from += step) {
    shades.pixels[at] =
      ((data[from] as number) * red +
        (data[from + 1] as number) * green +
        (data[from + 2] as number) * blue) >>
      8;
    if (step === 4) cover.pixels[at] = data[from + 3] as number;
  }
  return { shades, cover };
}

/** Paints an image onto the unit square that `matrix` places. */
export function paintImage(page: GrayImage, image: PdfImage, matrix: Matrix, brush: Brush): void {
  const area = within(brush.clip, boundsOf(matrix, UNIT_SQUARE));
  if (area.width === 0) return;
  const placed = (layer: GrayImage, outside?: number): Uint8ClampedArray => {
    const toArea = chain(
      scaling(1 / layer.width, -1 / layer.height),
      translation(0, 1),
      matrix,
      translation(-area.x, -area.y),
    );
    return transform(layer, toArea, area, outside).pixels;
  };
  const layers = layersOf(image, brush.shade);
  const [shades, cover] = [placed(layers.shades), placed(layers.cover, 0)];
  for (let y = 0, at = 0; y < area.height; y++) {
    for (let x = 0; x < area.width; x++, at++) {
      const share = ((cover[at] as number) / WHITE) * brush.opacity;
      blend(page, (area.y + y) * page.width + area.x + x, shades[at] as number, share);
    }
  }
}
