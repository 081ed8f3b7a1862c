import type { DrawOptions } from '../../core/extractor/document-reader.ts';
import { chain, type Matrix, rotation, type Size, scaling } from '../model/matrix.ts';

const MAX_PIXELS = 16_000_000;
const MAX_SIDE = 16_000;

/** The size of the picture of a page, and the way from the page onto it. */
export function frameFor(page: Size, options: DrawOptions): Size & { matrix: Matrix } {
  const { width, height, matrix } = rotation(page, options.rotation ?? 0);
  const scale = Math.min(
    options.width / width,
    MAX_SIDE / Math.max(width, height),
    Math.sqrt(MAX_PIXELS / (width * height)),
  );
  return {
    width: Math.max(1, Math.round(width * scale)),
    height: Math.max(1, Math.round(height * scale)),
    matrix: chain(matrix, scaling(scale)),
  };
}
