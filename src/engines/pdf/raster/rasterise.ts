import {
  boundsOf,
  chain,
  IDENTITY,
  lengthOf,
  type Matrix,
  matrixOf,
  scaling,
} from '../../model/matrix.ts';
import type { PDFPageProxy } from '../../pdfjs/pdfjs.ts';
import { blankImage, type GrayImage, WHITE } from '../../picture/gray-image.ts';
import { type Drawing, nameOf } from './drawing.ts';
import { UNIT_SQUARE } from './paint.ts';
import { Painter } from './painter.ts';

/** What a page draws, other than text. */
export interface Artwork {
  /** The share of the page that pictures cover. */
  pictureShare: number;
  /** The pixels to a point of its largest picture. */
  resolution: number;
  /** How many numbers its paths take. */
  pathLength: number;
}

const MAX_PIXELS = 12_000_000;

export function artworkOf(page: PDFPageProxy, { fnArray, argsArray }: Drawing): Artwork {
  const { width, height } = page.getViewport({ scale: 1 });
  const artwork = { pictureShare: 0, resolution: 0, pathLength: 0 };
  const saved: Matrix[] = [];
  let [matrix, largest] = [scaling(page.userUnit), 0];
  const notePicture = (pixelsAcross: number): void => {
    const box = boundsOf(matrix, UNIT_SQUARE);
    const share = (box.width * box.height) / (width * height);
    artwork.pictureShare += share;
    if (share > largest)
      [largest, artwork.resolution] = [share, pixelsAcross / lengthOf(matrix[0], matrix[1])];
  };
  for (const [at, code] of fnArray.entries()) {
    const [name, args] = [nameOf(code), argsArray[at]];
    if (name === 'save' || name === 'paintFormXObjectBegin') saved.push(matrix);
    if (name === 'restore' || name === 'paintFormXObjectEnd') matrix = saved.pop() ?? matrix;
    if (name === 'transform') matrix = chain(matrixOf(args as number[]), matrix);
    if (name === 'paintFormXObjectBegin')
      matrix = chain(matrixOf((args as [Matrix | null])[0] ?? IDENTITY), matrix);
    if (name === 'paintImageXObject') notePicture((args as [string, number])[1]);
    if (name === 'paintImageMaskXObject' || name === 'paintInlineImageXObject')
      notePicture((args as [{ width: number }])[0].width);
    if (name === 'constructPath')
      artwork.pathLength += (args as [number, [number[] | null]])[1][0]?.length ?? 0;
  }
  return artwork;
}

/** The page as a viewer shows it, with `scale` pixels to a point, or fewer if it is very large. */
export function rasterise(
  page: PDFPageProxy,
  drawing: Drawing,
  wanted: number,
): { picture: GrayImage; scale: number } {
  const { width, height, transform } = page.getViewport({ scale: 1 });
  const scale = Math.min(wanted, Math.sqrt(MAX_PIXELS / (width * height)));
  const picture = blankImage({ width: width * scale, height: height * scale }, WHITE);
  new Painter(picture, drawing, chain(matrixOf(transform), scaling(scale))).paint(drawing);
  return { picture, scale };
}
