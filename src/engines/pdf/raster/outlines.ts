import { apply, lengthOf, type Matrix, type Point } from '../../model/matrix.ts';

/** The corners of one part of a path, with its curves made straight. */
export type Outline = Point[];

const [MOVE, LINE, CUBIC, QUADRATIC] = [0, 1, 2, 3];
const CURVE_STEPS = 8;

/** De Casteljau's construction. */
function pointOnCurve(controls: Point[], share: number): Point {
  if (controls.length === 1) return controls[0] as Point;
  const between = controls.slice(1).map(([x, y], index): Point => {
    const [fromX, fromY] = controls[index] as Point;
    return [fromX + (x - fromX) * share, fromY + (y - fromY) * share];
  });
  return pointOnCurve(between, share);
}

/** Reads a path in pdf.js's form, where each kind of step is followed by its points. */
export function outlinesOf(path: ArrayLike<number>, matrix: Matrix): Outline[] {
  const outlines: Outline[] = [];
  let at = 0;
  const next = (): Point => apply(matrix, path[at++] ?? 0, path[at++] ?? 0);
  while (at < path.length) {
    const step = path[at++];
    const outline = outlines.at(-1) ?? [];
    if (step === MOVE) outlines.push([next()]);
    else if (step === LINE) outline.push(next());
    else if (step === CUBIC || step === QUADRATIC) {
      const controls = [...outline.slice(-1), next(), next(), ...(step === CUBIC ? [next()] : [])];
      for (let n = 1; n <= CURVE_STEPS; n++) outline.push(pointOnCurve(controls, n / CURVE_STEPS));
    } else outline.push(...outline.slice(0, 1));
  }
  return outlines;
}

/** A rectangle for each straight piece of a stroke. */
export function strokesAlong(outlines: Outline[], width: number): Outline[] {
  return outlines.flatMap((outline) =>
    outline.slice(1).flatMap(([x, y], index): Outline[] => {
      const [fromX, fromY] = outline[index] as Point;
      const half = width / 2 / lengthOf(x - fromX, y - fromY);
      if (!Number.isFinite(half)) return [];
      const [dx, dy] = [(fromY - y) * half, (x - fromX) * half];
      return [
        [
          [fromX + dx, fromY + dy],
          [x + dx, y + dy],
          [x - dx, y - dy],
          [fromX - dx, fromY - dy],
        ],
      ];
    }),
  );
}
