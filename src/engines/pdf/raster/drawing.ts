import { OPS, type PDFPageProxy } from '../../pdfjs/pdfjs.ts';

/** pdf.js's list of what a page draws. The type of each step's arguments follows from its operator. */
export interface Operators {
  fnArray: number[];
  argsArray: unknown[];
}

export interface Drawing extends Operators {
  /** An image, a font or a glyph that a step names. */
  object<Value>(id: string): Value | undefined;
}

export type OperatorName = keyof typeof OPS;

const NAMES = new Map(Object.entries(OPS).map(([name, code]) => [code, name as OperatorName]));

export const nameOf = (code: number): OperatorName | undefined => NAMES.get(code);

export async function drawingOf(page: PDFPageProxy): Promise<Drawing> {
  const { fnArray, argsArray } = await page.getOperatorList();
  const storeOf = (id: string): PDFPageProxy['objs'] =>
    id.startsWith('g_') ? page.commonObjs : page.objs;
  // Images may be decoded after the list is complete.
  const needed = fnArray.flatMap((code, at): string[] =>
    code === OPS.dependency ? argsArray[at] : [],
  );
  await Promise.all(needed.map((id) => new Promise((resolve) => storeOf(id).get(id, resolve))));
  return {
    fnArray,
    argsArray,
    object: (id) => (storeOf(id).has(id) ? storeOf(id).get(id) : undefined),
  };
}
