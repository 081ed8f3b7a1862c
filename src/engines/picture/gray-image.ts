import type { Box } from '../../core/extractor/model/page-text.ts';
import { chain, invert, lengthOf, type Matrix, type Size, scaling } from '../model/matrix.ts';

/** One byte a pixel, row by row. In a picture 0 is black; in a map of ink it is bare paper. */
export interface GrayImage extends Size {
  pixels: Uint8ClampedArray;
}

export const WHITE = 255;

export function blankImage({ width, height }: Size, shade = 0): GrayImage {
  const [columns, rows] = [Math.max(1, Math.round(width)), Math.max(1, Math.round(height))];
  return {
    width: columns,
    height: rows,
    pixels: new Uint8ClampedArray(columns * rows).fill(shade),
  };
}

export function negative(image: GrayImage): GrayImage {
  return { ...image, pixels: image.pixels.map((shade) => WHITE - shade) };
}

/** The whole factor that leaves about `pixelCount` pixels. */
export function shrinkFactor({ width, height }: Size, pixelCount: number): number {
  return Math.max(1, Math.ceil(Math.sqrt((width * height) / pixelCount) - 0.25));
}

/** Each pixel is the mean of a square of `factor` by `factor`. */
export function shrink(image: GrayImage, factor: number): GrayImage {
  if (factor <= 1) return image;
  const { width, height, pixels } = image;
  const small = blankImage({
    width: Math.ceil(width / factor),
    height: Math.ceil(height / factor),
  });
  for (let row = 0, at = 0; row < small.height; row++) {
    const [top, bottom] = [row * factor, Math.min(height, (row + 1) * factor)];
    for (let left = 0; left < width; left += factor) {
      const right = Math.min(width, left + factor);
      let sum = 0;
      for (let y = top; y < bottom; y++)
        for (let x = left; x < right; x++) sum += pixels[y * width + x] as number;
      small.pixels[at++] = sum / ((bottom - top) * (right - left));
    }
  }
  return small;
}

/**
 * The image as `matrix` moves it, on a page of the given size. Where it does not reach, the page has
 * the shade `outside`, or else that of the image's nearest edge.
 */
export function transform(
  image: GrayImage,
  matrix: Matrix,
  size: Size,
  outside?: number,
): GrayImage {
  const scale = Math.max(lengthOf(matrix[0], matrix[1]), lengthOf(matrix[2], matrix[3]));
  // Without this, a much smaller copy would skip thin strokes.
  const factor = Math.max(1, Math.floor(1.001 / scale));
  const { width, height, pixels } = shrink(image, factor);
  const [a, b, c, d, e, f] = invert(chain(scaling(factor), matrix));
  const result = blankImage(size);
  const [out, columns, lastX, lastY] = [result.pixels, result.width, width - 1, height - 1];
  for (let row = 0, at = 0; row < result.height; row++) {
    const startX = a / 2 + c * (row + 0.5) + e - 0.5;
    const startY = b / 2 + d * (row + 0.5) + f - 0.5;
    for (let column = 0; column < columns; column++, at++) {
      let x = startX + a * column;
      let y = startY + b * column;
      if (!(x >= 0 && y >= 0 && x <= lastX && y <= lastY)) {
        if (outside !== undefined && !(x > -1 && y > -1 && x < width && y < height)) {
          out[at] = outside;
          continue;
        }
        x = Math.min(lastX, Math.max(0, x));
        y = Math.min(lastY, Math.max(0, y));
      }
      const left = x | 0;
      const top = y | 0;
      const first = top * width + left;
      const across = left < lastX ? 1 : 0;
      const below = top < lastY ? first + width : first;
      const upper = pixels[first] as number;
      const lower = pixels[below] as number;
      const above = upper + ((pixels[first + across] as number) - upper) * (x - left);
      const under = lower + ((pixels[below + across] as number) - lower) * (x - left);
      out[at] = above + (under - above) * (y - top);
    }
  }
  return result;
}

/** How many pixels have each shade. */
export function histogramOf(image: GrayImage, box: Box = { x: 0, y: 0, ...image }): Uint32Array {
  const counts = new Uint32Array(WHITE + 1);
  const { width, pixels } = image;
  for (let y = box.y; y < box.y + box.height; y++)
    for (let at = y * width + box.x, end = at + box.width; at < end; at++)
      (counts[pixels[at] as number] as number)++;
  return counts;
}

/** The shade that the given share of the pixels does not exceed. */
export function percentile(histogram: Uint32Array, share: number): number {
  let left = histogram.reduce((sum, count) => sum + count, 0) * share;
  return histogram.findIndex((count) => {
    left -= count;
    return left <= 0;
  });
}

/** The parts of red, green and blue in a shade, of 256. */
export type Mix = readonly [number, number, number];

export const LUMA: Mix = [77, 150, 29];
