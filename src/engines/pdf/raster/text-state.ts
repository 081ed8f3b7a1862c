// Follows PDF's text operators, to find where each glyph stands.

import {
  chain,
  IDENTITY,
  type Matrix,
  matrixOf,
  scaling,
  translation,
} from '../../model/matrix.ts';
import type { Operators } from './drawing.ts';

export interface Font {
  loadedName: string;
  fontMatrix?: number[];
  /** The glyphs of a Type 3 font, which are drawings. */
  charProcOperatorList?: Record<string, Operators>;
}

export interface Glyph {
  fontChar: string;
  width: number;
  isSpace: boolean;
  isInFont: boolean;
  operatorListId?: string;
}

export interface TextState {
  font?: Font;
  size: number;
  /** Where the line starts, and how far along it the next glyph is. */
  line: Matrix;
  advance: number;
  leading: number;
  charSpacing: number;
  wordSpacing: number;
  stretch: number;
  rise: number;
  isVisible: boolean;
}

export const FIRST_TEXT_STATE: TextState = {
  size: 0,
  line: IDENTITY,
  advance: 0,
  leading: 0,
  charSpacing: 0,
  wordSpacing: 0,
  stretch: 1,
  rise: 0,
  isVisible: true,
};

const INVISIBLE = 3;

const moved = ({ line }: TextState, x: number, y: number): Partial<TextState> => ({
  line: chain(translation(x, y), line),
  advance: 0,
});

/** What each operator changes. */
export const TEXT_OPERATORS = {
  beginText: () => ({ line: IDENTITY, advance: 0 }),
  setTextMatrix: (_, matrix: number[]) => ({ line: matrixOf(matrix), advance: 0 }),
  moveText: moved,
  setLeadingMoveText: (text, x: number, y: number) => ({ ...moved(text, x, y), leading: -y }),
  nextLine: (text) => moved(text, 0, -text.leading),
  setLeading: (_, leading: number) => ({ leading }),
  setCharSpacing: (_, charSpacing: number) => ({ charSpacing }),
  setWordSpacing: (_, wordSpacing: number) => ({ wordSpacing }),
  setHScale: (_, percent: number) => ({ stretch: percent / 100 }),
  setTextRise: (_, rise: number) => ({ rise }),
  setTextRenderingMode: (_, mode: number) => ({ isVisible: (mode & INVISIBLE) !== INVISIBLE }),
} satisfies Record<string, (text: TextState, ...args: never[]) => Partial<TextState>>;

/** Each glyph with the way from its em square to the page's space. A number moves the next one back. */
export function layOut(
  text: TextState,
  glyphs: (Glyph | number)[],
): { placed: [Glyph, Matrix][]; advance: number } {
  const { font, size, stretch, line } = text;
  const placed: [Glyph, Matrix][] = [];
  let { advance } = text;
  for (const glyph of glyphs) {
    if (typeof glyph === 'number') {
      advance -= (glyph * size * stretch) / 1000;
      continue;
    }
    placed.push([
      glyph,
      chain(scaling(size * stretch, size), translation(advance, text.rise), line),
    ]);
    const spacing = text.charSpacing + (glyph.isSpace ? text.wordSpacing : 0);
    advance += (glyph.width * size * (font?.fontMatrix?.[0] ?? 0.001) + spacing) * stretch;
  }
  return { placed, advance };
}
