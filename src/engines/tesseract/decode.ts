// Decodes pictures with Leptonica, which comes with Tesseract, so every host gets the same pixels.

import type { Pix } from 'tesseract.js-core/tesseract-core-simd-lstm.js';
import { problem } from '../../core/model/notices.ts';
import { MAX_MEGAPIXELS } from '../model/limits.ts';
import { blankImage, type GrayImage, LUMA, type Mix, WHITE } from '../picture/gray-image.ts';
import { type Tesseract, withCopy } from './core.ts';

/** Leptonica's numbers for TIFF compressed with Deflate and with JPEG, which this build lacks. */
const UNREAD_FORMATS = new Map([
  [10, 'ZIP TIFF'],
  [17, 'JPEG TIFF'],
]);

function checkHeader(tesseract: Tesseract, file: number, length: number): void {
  withCopy(tesseract, new Uint8Array(12), (at) => {
    const failed = tesseract.core._pixReadHeaderMem(file, length, at, at + 4, at + 8, 0, 0, 0);
    const [format = 0, width = 0, height = 0] = new Int32Array(tesseract.memory.buffer, at, 3);
    if (failed) throw problem('picture_damaged', {});
    if (Math.abs(width * height) > MAX_MEGAPIXELS * 1e6)
      throw problem('too_many_pixels', { megapixels: MAX_MEGAPIXELS });
    const kind = UNREAD_FORMATS.get(format);
    if (kind) throw problem('picture_kind_unread', { kind });
  });
}

/** The shade of each value that a pixel of fewer than 32 bits can have. */
function paletteOf(
  { core, memory }: Tesseract,
  pix: Pix,
  [red, green, blue]: Mix,
): Uint8ClampedArray {
  const palette = new Uint8ClampedArray(2 ** pix.get_d());
  const colours = pix.get_colormap();
  if (core.getPointer(colours) === 0) {
    // With one bit, 1 is black.
    if (palette.length === 2) return Uint8ClampedArray.of(WHITE, 0);
    return palette.map((_, value) => (value * WHITE) / (palette.length - 1));
  }
  const table = new Uint8Array(memory.buffer, colours.get_array());
  return palette.map((_, value) => {
    const [b = 0, g = 0, r = 0] = table.subarray(value * 4, value * 4 + 3);
    return (r * red + g * green + b * blue) >> 8;
  });
}

function planeOf(tesseract: Tesseract, pix: Pix, mix: Mix): GrayImage {
  const [width, height, depth, stride] = [pix.get_w(), pix.get_h(), pix.get_d(), pix.get_wpl()];
  const words = new Uint32Array(tesseract.memory.buffer, pix.get_data(), stride * height);
  const image = blankImage({ width, height });
  const { pixels } = image;
  if (depth === 32) {
    const [red, green, blue] = mix;
    const hasAlpha = pix.get_spp() === 4;
    for (let at = 0; at < pixels.length; at++) {
      const word = words[at] as number;
      const shade =
        ((word >>> 24) * red + ((word >>> 16) & 255) * green + ((word >>> 8) & 255) * blue) >> 8;
      pixels[at] = hasAlpha ? WHITE - ((WHITE - shade) * (word & 255)) / 255 : shade;
    }
    return image;
  }
  const palette = paletteOf(tesseract, pix, mix);
  for (let y = 0, at = 0; y < height; y++) {
    for (let bit = 0; bit < width * depth; bit += depth) {
      const word = words[y * stride + (bit >> 5)] as number;
      pixels[at++] = palette[(word << (bit & 31)) >>> (32 - depth)] as number;
    }
  }
  return image;
}

/** One image for each mix of the colours, as the file stores it, on white where it is transparent. */
export function decode(
  tesseract: Tesseract,
  bytes: Uint8Array,
  mixes: Mix[] = [LUMA],
): GrayImage[] {
  const { core } = tesseract;
  const pointer = withCopy(tesseract, bytes, (file) => {
    checkHeader(tesseract, file, bytes.length);
    return core._pixReadMem(file, bytes.length);
  });
  if (pointer === 0) throw problem('picture_damaged', {});
  try {
    return mixes.map((mix) => planeOf(tesseract, core.wrapPointer(pointer, core.Pix), mix));
  } finally {
    withCopy(tesseract, new Uint8Array(Uint32Array.of(pointer).buffer), core._pixDestroy);
  }
}
