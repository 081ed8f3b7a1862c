import type { TextPage, TextRun } from '../../core/extractor/model/page-text.ts';

/** A PDF may give a word in pieces, so only a gap as wide as a space parts two runs. */
function between(before: TextRun, run: TextRun, origin: TextPage['origin']): string {
  if (Math.abs(run.y - before.y) > run.height / 2) return '\n';
  const gap = Math.abs(run.x - before.x - before.width);
  return origin === 'pdf' && gap < run.height * 0.1 ? '' : ' ';
}

/** The words of the pages, in the order in which they were given. */
export function plainText(pages: TextPage[]): string {
  const textOf = ({ runs, asides = [], origin }: TextPage): string =>
    [...runs, ...asides]
      .map(
        (run, at, all) => (at === 0 ? '' : between(all[at - 1] as TextRun, run, origin)) + run.text,
      )
      .join('');
  return pages.map(textOf).join('\n').trim();
}
