// Paints a page in gray for OCR and QR codes. A canvas would do it better, but Node has none, and
// each browser's gives other pixels, and so other text. Gradients are left out, and a clip is its box.

import type { Box } from '../../../core/extractor/model/page-text.ts';
import { chain, lengthOf, type Matrix, matrixOf } from '../../model/matrix.ts';
import { type GrayImage, LUMA } from '../../picture/gray-image.ts';
import { type Drawing, nameOf, type OperatorName, type Operators } from './drawing.ts';
import { outlinesOf, strokesAlong } from './outlines.ts';
import { type Brush, boxAround, fill, type PdfImage, paintImage, within } from './paint.ts';
import {
  FIRST_TEXT_STATE,
  type Font,
  type Glyph,
  layOut,
  TEXT_OPERATORS,
  type TextState,
} from './text-state.ts';

interface State {
  matrix: Matrix;
  /** The space of the page or form, in which a pattern is laid out. */
  base: Matrix;
  clip: Box;
  /** A shade, or a pattern's cell. There is none for a gradient. */
  fill?: number | { cell: Operators; matrix: Matrix };
  stroke?: number;
  fillOpacity: number;
  strokeOpacity: number;
  lineWidth: number;
  text: TextState;
}

type Handlers = Partial<Record<OperatorName, (...args: never[]) => unknown>>;

const NOWHERE: Box = { x: 0, y: 0, width: 0, height: 0 };
const ONE_DOT: PdfImage = { width: 1, height: 1, data: Uint8Array.of(0) };

function shadeOf(colour: string): number {
  const part = (at: number): number => Number.parseInt(colour.slice(at, at + 2), 16);
  return (part(1) * LUMA[0] + part(3) * LUMA[1] + part(5) * LUMA[2]) >> 8;
}

/** pdf.js keeps glyphs in 16-bit floats where the host has them. This gives the same where it has not. */
function halfPrecision(value: number): number {
  let step = 2 ** -24;
  while (Math.abs(value) >= step * 2048 && step < 64) step *= 2;
  const nearest = Math.round(value / step);
  return (nearest - value / step === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest) * step;
}

export class Painter {
  readonly #page: GrayImage;
  readonly #drawing: Drawing;
  readonly #first: State;
  readonly #saved: State[] = [];
  #state: State;
  #clipsNext = false;

  constructor(page: GrayImage, drawing: Drawing, matrix: Matrix) {
    this.#page = page;
    this.#drawing = drawing;
    this.#first = {
      matrix,
      base: matrix,
      clip: { x: 0, y: 0, width: page.width, height: page.height },
      fill: 0,
      stroke: 0,
      fillOpacity: 1,
      strokeOpacity: 1,
      lineWidth: 1,
      text: FIRST_TEXT_STATE,
    };
    this.#state = this.#first;
  }

  paint({ fnArray, argsArray }: Operators): void {
    for (const [at, code] of fnArray.entries()) {
      const name = nameOf(code);
      const args = (argsArray[at] ?? []) as never[];
      if (!name) continue;
      const changeText: ((text: TextState, ...args: never[]) => Partial<TextState>) | undefined =
        Reflect.get(TEXT_OPERATORS, name);
      if (changeText) this.#setText(changeText(this.#state.text, ...args));
      else this.#handlers[name]?.(...args);
    }
  }

  readonly #handlers: Handlers = {
    save: () => this.#save(),
    restore: () => this.#restore(),
    transform: (...matrix: number[]) => this.#set({ matrix: this.#inner(matrix) }),
    paintFormXObjectBegin: (own: number[] | null) => {
      const matrix = this.#inner(own ?? []);
      this.#save({ matrix, base: matrix });
    },
    paintFormXObjectEnd: () => this.#restore(),
    // What a soft mask is made of is not itself seen.
    beginGroup: ({ smask }: { smask?: object }) => this.#save(smask ? { clip: NOWHERE } : {}),
    endGroup: () => this.#restore(),
    beginAnnotation: (_id: string, _box: number[], place: number[], own: number[]) =>
      this.#set({
        ...this.#first,
        matrix: chain(matrixOf(own), matrixOf(place), this.#first.matrix),
      }),
    setGState: (settings: [string, unknown][]) => {
      for (const [key, value] of settings) {
        if (key === 'ca') this.#set({ fillOpacity: Number(value) });
        if (key === 'CA') this.#set({ strokeOpacity: Number(value) });
        if (key === 'LW') this.#set({ lineWidth: Number(value) });
      }
    },
    setLineWidth: (lineWidth: number) => this.#set({ lineWidth }),
    setFillRGBColor: (colour: string) => this.#set({ fill: shadeOf(colour) }),
    setStrokeRGBColor: (colour: string) => this.#set({ stroke: shadeOf(colour) }),
    setFillTransparent: () => this.#set({ fill: undefined }),
    setStrokeTransparent: () => this.#set({ stroke: undefined }),
    setStrokeColorN: () => this.#set({ stroke: undefined }),
    setFillColorN: (kind: string, _colour: unknown, cell: Operators, matrix: number[] | null) =>
      this.#set({
        fill: kind === 'TilingPattern' ? { cell, matrix: matrixOf(matrix ?? []) } : undefined,
      }),
    clip: () => (this.#clipsNext = true),
    eoClip: () => (this.#clipsNext = true),
    constructPath: (code: number, [path]: (ArrayLike<number> | null)[]) =>
      this.#path(nameOf(code) ?? '', path ?? []),
    rawFillPath: ({ path }: { path: ArrayLike<number> }) => this.#path('fill', path),
    setFont: (id: string, size: number) =>
      this.#setText({ font: this.#drawing.object<Font>(id), size }),
    showText: (glyphs: (Glyph | number)[]) => this.#showText(glyphs),
    paintImageXObject: (id: string) => this.#image(this.#drawing.object(id)),
    paintInlineImageXObject: (image: PdfImage) => this.#image(image),
    paintImageMaskXObject: (mask: PdfImage | { data: string }) =>
      this.#image(
        typeof mask.data === 'string' ? this.#drawing.object(mask.data) : (mask as PdfImage),
      ),
    paintSolidColorImageMask: () => this.#image(ONE_DOT),
  };

  #set(change: Partial<State>): void {
    this.#state = { ...this.#state, ...change };
  }

  #setText(change: Partial<TextState>): void {
    this.#set({ text: { ...this.#state.text, ...change } });
  }

  #save(change: Partial<State> = {}): void {
    this.#saved.push(this.#state);
    this.#set(change);
  }

  #restore(): void {
    this.#state = this.#saved.pop() ?? this.#state;
  }

  #inner(matrix: ArrayLike<number>): Matrix {
    return chain(matrixOf(matrix), this.#state.matrix);
  }

  #paintApart(operators: Operators, change: Partial<State>): void {
    const [state, depth] = [this.#state, this.#saved.length];
    this.#set(change);
    this.paint(operators);
    this.#saved.splice(depth);
    this.#state = state;
  }

  #brush(): Brush {
    const { fill: shade, fillOpacity: opacity, clip } = this.#state;
    return { shade: typeof shade === 'number' ? shade : 0, opacity, clip };
  }

  #path(operator: string, path: ArrayLike<number>): void {
    const { matrix, base, clip, stroke, strokeOpacity, lineWidth, fill: filling } = this.#state;
    const outlines = outlinesOf(path, matrix);
    if (/fill/i.test(operator) && typeof filling === 'number')
      fill(this.#page, outlines, this.#brush(), /eo/i.test(operator) ? 'evenodd' : 'nonzero');
    // Some programs place a scan as a pattern of one cell.
    if (/fill/i.test(operator) && typeof filling === 'object') {
      const area = within(clip, boxAround(outlines));
      this.#paintApart(filling.cell, { matrix: chain(filling.matrix, base), clip: area, fill: 0 });
    }
    if (/stroke/i.test(operator) && stroke !== undefined) {
      const width = Math.max(1, lineWidth * lengthOf(matrix[0], matrix[1]));
      fill(this.#page, strokesAlong(outlines, width), {
        shade: stroke,
        opacity: strokeOpacity,
        clip,
      });
    }
    if (this.#clipsNext) this.#set({ clip: within(clip, boxAround(outlines)) });
    this.#clipsNext = false;
  }

  #showText(glyphs: (Glyph | number)[]): void {
    const { font, isVisible } = this.#state.text;
    const { placed, advance } = layOut(this.#state.text, glyphs);
    this.#setText({ advance });
    if (!font || !isVisible) return;
    for (const [glyph, place] of placed) {
      const matrix = this.#inner(place);
      const drawn = font.charProcOperatorList?.[glyph.operatorListId ?? ''];
      if (drawn) {
        this.#paintApart(drawn, { matrix: chain(matrixOf(font.fontMatrix ?? []), matrix) });
        continue;
      }
      if (!glyph.isInFont) continue;
      const id = `${font.loadedName}_path_${glyph.fontChar}`;
      const path = this.#drawing.object<{ path: ArrayLike<number> }>(id)?.path ?? [];
      fill(this.#page, outlinesOf(Array.from(path, halfPrecision), matrix), this.#brush());
    }
  }

  #image(image: PdfImage | undefined): void {
    if (image?.data) paintImage(this.#page, image, this.#state.matrix, this.#brush());
  }
}
