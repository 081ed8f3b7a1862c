import type { TextPage, TextRun } from '../../core/extractor/model/page-text.ts';
import {
  boundsOf,
  chain,
  hundredths,
  lengthOf,
  type Matrix,
  matrixOf,
  rotation,
  roundedBox,
} from '../model/matrix.ts';
import type { PDFPageProxy } from '../pdfjs/pdfjs.ts';
import { formValues, type TextItem } from './form-values.ts';

/** The share of the type's size that stands above the baseline. Fonts' own figures are often wrong. */
const ASCENT = 0.8;
/** Text that rises or falls by more than this is not on the page's lines. */
const MAX_SLOPE = 0.15;

/** The quarter turn, in degrees, after which most of the text reads from left to right. */
function uprightTurn(items: TextItem[], toPage: Matrix): number {
  const letters = [0, 0, 0, 0];
  for (const { transform, str } of items) {
    const [across, down] = chain(matrixOf(transform), toPage);
    const quarter = Math.abs(across) >= Math.abs(down) ? (across < 0 ? 2 : 0) : down < 0 ? 1 : 3;
    letters[quarter] = (letters[quarter] ?? 0) + str.length;
  }
  return letters.indexOf(Math.max(...letters)) * 90;
}

function placed(item: TextItem, toPage: Matrix): { run: TextRun; isLevel: boolean } {
  const own = matrixOf(item.transform);
  const matrix = chain(own, toPage);
  const [a, b, c, d, x, baseline] = matrix;
  const length = item.width / lengthOf(own[0], own[1]);
  const isLevel = item.dir !== 'ttb' && a > 0 && Math.abs(b) <= a * MAX_SLOPE;
  const size = Math.abs(a * d - b * c) / lengthOf(a, b);
  const depth = item.height / lengthOf(own[2], own[3]);
  const box = isLevel
    ? { x, y: baseline - size * ASCENT, width: length * a, height: size }
    : boundsOf(
        matrix,
        item.dir === 'ttb'
          ? { x: -0.5, y: -depth, width: 1, height: depth }
          : { x: 0, y: ASCENT - 1, width: length, height: 1 },
      );
  return { run: { text: item.str, ...roundedBox(box) }, isLevel };
}

/** Some programs make text bold by printing it again, a hair's breadth away. */
function isOverprint(run: TextRun, earlier: TextRun | undefined): boolean {
  if (!earlier) return false;
  const hair = Math.min(run.height * 0.1, run.width * 0.3);
  return Math.abs(run.x - earlier.x) <= hair && Math.abs(run.y - earlier.y) <= hair;
}

/** A page's own text, in points, turned so that most of it is upright. */
export async function pageText(page: PDFPageProxy): Promise<TextPage> {
  const [content, values] = await Promise.all([page.getTextContent(), formValues(page)]);
  const items = [...content.items, ...values].filter(
    (item): item is TextItem => 'str' in item && item.str.trim() !== '',
  );
  const viewport = page.getViewport({ scale: 1 });
  const turn = uprightTurn(items, matrixOf(viewport.transform));
  const upright = rotation(viewport, turn);
  const toPage = chain(matrixOf(viewport.transform), upright.matrix);

  const runs: TextRun[] = [];
  const asides: TextRun[] = [];
  const latest = new Map<string, TextRun>();
  for (const item of items) {
    const { run, isLevel } = placed(item, toPage);
    if (!(run.height > 0) || isOverprint(run, latest.get(run.text))) continue;
    latest.set(run.text, run);
    (isLevel ? runs : asides).push(run);
  }
  return {
    width: hundredths(upright.width),
    height: hundredths(upright.height),
    runs,
    origin: 'pdf',
    ...(turn !== 0 && { rotation: turn }),
    ...(asides.length > 0 && { asides }),
  };
}
