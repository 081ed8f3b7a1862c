import type { TextPage, TextRun } from '../../core/extractor/model/page-text.ts';
import { qrCodesIn } from '../codes/qr-codes.ts';
import type { ReadAsset } from '../model/assets.ts';
import {
  boundsOf,
  chain,
  hundredths,
  invert,
  type Matrix,
  rotation,
  roundedBox,
  scaling,
} from '../model/matrix.ts';
import { isCovered } from '../ocr/phrases.ts';
import { readPicture } from '../ocr/read-picture.ts';
import { OPS, type PDFPageProxy } from '../pdfjs/pdfjs.ts';
import { drawingOf } from './raster/drawing.ts';
import { artworkOf, rasterise } from './raster/rasterise.ts';
import { isGarbled, leastOutlines, lettersIn, textOf } from './text-layer.ts';

/** In pixels to a point. */
const SCALE_FOR_CODES = 2.5;
const SCALE_FOR_TYPE = 3.5;
const LEAST_SCALE = 2;

const moved = (runs: TextRun[], matrix: Matrix): TextRun[] =>
  runs.map((run) => ({ ...run, ...roundedBox(boundsOf(matrix, run)) }));

export async function codesOnPage(page: PDFPageProxy, readAsset: ReadAsset): Promise<string[]> {
  const drawing = await drawingOf(page);
  // Letters take most of the time, and a code is made of shapes or is a picture.
  const fnArray = drawing.fnArray.map((code) => (code === OPS.showText ? OPS.endText : code));
  return qrCodesIn(rasterise(page, { ...drawing, fnArray }, SCALE_FOR_CODES).picture, readAsset);
}

/** Where a page has sound text of its own, that is kept in place of what was recognised. */
function merged(page: PDFPageProxy, own: TextPage, seen: TextPage): TextPage {
  if (isGarbled(textOf(own))) return seen.runs.length > 0 ? seen : own;
  const viewport = page.getViewport({ scale: 1 });
  const toSeen = chain(
    invert(rotation(viewport, own.rotation ?? 0).matrix),
    rotation(viewport, seen.rotation ?? 0).matrix,
  );
  const ownRuns = moved(own.runs, toSeen);
  const added = seen.runs.filter((run) => !isCovered(run, ownRuns));
  // A letterhead behind a short invoice does not make it a scan.
  if (lettersIn(textOf({ ...seen, runs: added })) <= lettersIn(textOf(own)) / 2) return own;
  const isLevel = toSeen[0] > 0.99;
  const asides = [...moved(own.asides ?? [], toSeen), ...(isLevel ? [] : ownRuns)];
  // A box grows as it is turned, but a run's height is the size of its type.
  const level = ownRuns.map((run, at) => {
    const height = own.runs[at]?.height ?? run.height;
    return { ...run, y: hundredths(run.y + (run.height - height) / 2), height };
  });
  return {
    ...seen,
    runs: [...added, ...(isLevel ? level : [])],
    ...(asides.length > 0 && { asides }),
  };
}

export async function scanPage(
  page: PDFPageProxy,
  own: TextPage,
  readAsset: ReadAsset,
): Promise<{ text: TextPage; codes: string[] }> {
  const drawing = await drawingOf(page);
  const { pictureShare, resolution } = artworkOf(page, drawing);
  const isScan = pictureShare > 0.1 && !isGarbled(textOf(own));
  const { picture, scale } = rasterise(
    page,
    drawing,
    isScan ? Math.max(LEAST_SCALE, resolution) : SCALE_FOR_TYPE,
  );
  const inPixels = await readPicture(picture, readAsset);
  const { width, height } = rotation(page.getViewport({ scale: 1 }), inPixels.rotation ?? 0);
  const seen = {
    ...inPixels,
    width: hundredths(width),
    height: hundredths(height),
    runs: moved(inPixels.runs, scaling(1 / scale)),
  };
  return { text: merged(page, own, seen), codes: await qrCodesIn(picture, readAsset) };
}

/** Whether a page with little text has a picture, or letters drawn as shapes, that could hold more. */
export async function mayHoldMore(page: PDFPageProxy, letterCount: number): Promise<boolean> {
  const { pictureShare, pathLength } = artworkOf(page, await drawingOf(page));
  return pictureShare > (letterCount === 0 ? 0.02 : 0.1) || pathLength > leastOutlines(letterCount);
}
