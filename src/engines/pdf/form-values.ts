import { chain, invert, rotation, translation } from '../model/matrix.ts';
import type { PDFPageProxy } from '../pdfjs/pdfjs.ts';

/** A line of text in PDF's own space, as pdf.js gives it. */
export interface TextItem {
  str: string;
  dir: string;
  transform: number[];
  width: number;
  height: number;
}

/** What is used of pdf.js's untyped description of an annotation. */
interface Annotation {
  subtype?: string;
  rect: [number, number, number, number];
  hidden?: boolean;
  password?: boolean;
  fieldType?: string;
  fieldValue?: string | string[] | null;
  options?: { exportValue: string; displayValue: string }[];
  /** The lines that its appearance shows, which have the field's format, unlike its value. */
  textContent?: string[];
  textAlignment?: number | null;
  rotation?: number;
  defaultAppearanceData?: { fontSize?: number };
}

const USUAL_SIZE = 10;
const LETTER_WIDTH = 0.5;
const LINE_HEIGHT = 1.15;

function linesOf(annotation: Annotation): string[] {
  const { subtype, fieldType, fieldValue, options, textContent } = annotation;
  if (annotation.hidden || annotation.password) return [];
  if (subtype !== 'FreeText' && fieldType !== 'Tx' && fieldType !== 'Ch') return [];
  if (textContent?.some((line) => line.trim())) return textContent;
  return [fieldValue ?? []]
    .flat()
    .map((value) => options?.find((option) => option.exportValue === value)?.displayValue ?? value)
    .flatMap((value) => value.split(/\r\n?|\n/));
}

function itemsOf(annotation: Annotation): TextItem[] {
  const lines = linesOf(annotation);
  const [left, bottom, right, top] = annotation.rect;
  const upright = rotation(
    { width: right - left, height: top - bottom },
    -(annotation.rotation ?? 0),
  );
  const toPage = chain(invert(upright.matrix), translation(left, bottom));
  const fitting = upright.height / lines.length / LINE_HEIGHT;
  const size = Math.min(annotation.defaultAppearanceData?.fontSize || USUAL_SIZE, fitting);
  return lines.map((str, index) => {
    const width = Math.min(upright.width, str.length * size * LETTER_WIDTH);
    const x = ((upright.width - width) * (annotation.textAlignment ?? 0)) / 2;
    const y =
      lines.length === 1
        ? upright.height / 2 - size * 0.3
        : upright.height - (index + 1) * size * LINE_HEIGHT;
    const transform = [...chain([size, 0, 0, size, x, y], toPage)];
    return { str, dir: 'ltr', transform, width, height: size };
  });
}

/** What was typed into a form's fields or onto the page, which is no part of the page's text. */
export async function formValues(page: PDFPageProxy): Promise<TextItem[]> {
  const annotations: Annotation[] = await page.getAnnotations();
  return annotations.flatMap(itemsOf);
}
