import { groupAdjacent } from '../../model/arrays.ts';
import type { TextPage, TextRun } from '../model/page-text.ts';

export const MARGIN = 20;
const MIN_WIDTH = 600;

/** A page that is just large enough for its runs. */
export function markupPage(runs: TextRun[]): TextPage {
  const right = runs.reduce((most, { x, width }) => Math.max(most, x + width), MIN_WIDTH);
  const bottom = runs.reduce((most, { y, height }) => Math.max(most, y + height), 0);
  return { width: right + MARGIN, height: bottom + MARGIN, runs, origin: 'markup' };
}

export interface PageLine {
  text: string;
  bottom: number;
}

/** The runs that share a baseline, from the top of the page down. */
export function linesOf({ runs }: TextPage): PageLine[] {
  const baseline = ({ y, height }: TextRun): number => y + height;
  const sorted = [...runs].sort((a, b) => baseline(a) - baseline(b) || a.x - b.x);
  return groupAdjacent(sorted, baseline).map((line) => ({
    text: line.map(({ text }) => text).join(' '),
    bottom: baseline(line[0]),
  }));
}

/** What stands below a height, as a page of its own. */
export function pageBelow({ runs }: TextPage, height: number): TextPage {
  const kept = runs.filter((run) => run.y + run.height > height);
  const top = kept.reduce((least, { y }) => Math.min(least, y), Number.POSITIVE_INFINITY);
  return markupPage(kept.map((run) => ({ ...run, y: run.y - top + MARGIN })));
}
