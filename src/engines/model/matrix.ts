import type { Box } from '../../core/extractor/model/page-text.ts';

/** An affine transform, in the order of PDF and of a canvas. */
export type Matrix = readonly [number, number, number, number, number, number];
export type Point = readonly [number, number];

export interface Size {
  width: number;
  height: number;
}

export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];

export function matrixOf(numbers: ArrayLike<number>): Matrix {
  const { 0: a = 1, 1: b = 0, 2: c = 0, 3: d = 1, 4: e = 0, 5: f = 0 } = numbers;
  return [a, b, c, d, e, f];
}

export const scaling = (x: number, y = x): Matrix => [x, 0, 0, y, 0, 0];
export const translation = (x: number, y: number): Matrix => [1, 0, 0, 1, x, y];

/** The transform that applies each of the given ones in turn. */
export function chain(...steps: Matrix[]): Matrix {
  return steps.reduce((m, n) => [
    n[0] * m[0] + n[2] * m[1],
    n[1] * m[0] + n[3] * m[1],
    n[0] * m[2] + n[2] * m[3],
    n[1] * m[2] + n[3] * m[3],
    n[0] * m[4] + n[2] * m[5] + n[4],
    n[1] * m[4] + n[3] * m[5] + n[5],
  ]);
}

export function invert([a, b, c, d, e, f]: Matrix): Matrix {
  const area = a * d - b * c;
  return [d / area, -b / area, -c / area, a / area, (c * f - d * e) / area, (b * e - a * f) / area];
}

export function apply(m: Matrix, x: number, y: number): Point {
  return [m[0] * x + m[2] * y + m[4], m[1] * x + m[3] * y + m[5]];
}

/** `Math.hypot` may differ in its last digit from one engine to the next. A square root cannot. */
export const lengthOf = (x: number, y: number): number => Math.sqrt(x * x + y * y);

/** The upright rectangle around a transformed one. */
export function boundsOf(m: Matrix, { x, y, width, height }: Box): Box {
  const [left, top] = apply(m, x, y);
  return {
    x: left + Math.min(0, m[0] * width) + Math.min(0, m[2] * height),
    y: top + Math.min(0, m[1] * width) + Math.min(0, m[3] * height),
    width: Math.abs(m[0] * width) + Math.abs(m[2] * height),
    height: Math.abs(m[1] * width) + Math.abs(m[3] * height),
  };
}

/** Rounded, so that right angles are exact and every JavaScript engine gives the same. */
export function sineOf(degrees: number): number {
  return Math.round(Math.sin((degrees * Math.PI) / 180) * 1e6) / 1e6;
}

/** Turns a page clockwise, onto the smallest page that holds all of it. */
export function rotation(page: Size, degrees: number): Size & { matrix: Matrix } {
  const [sine, cosine] = [sineOf(degrees), sineOf(degrees + 90)];
  const turn: Matrix = [cosine, sine, -sine, cosine, 0, 0];
  const { x, y, width, height } = boundsOf(turn, {
    x: 0,
    y: 0,
    width: page.width,
    height: page.height,
  });
  return { width, height, matrix: chain(turn, translation(-x, -y)) };
}

export const hundredths = (value: number): number => Math.round(value * 100) / 100 || 0;

export function roundedBox({ x, y, width, height }: Box): Box {
  return {
    x: hundredths(x),
    y: hundredths(y),
    width: hundredths(width),
    height: hundredths(height),
  };
}
