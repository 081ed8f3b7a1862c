// Ways to damage a document's pages. Each takes a number that picks the place.

const mapRuns = (pages, change) =>
  pages.map((page) => ({ ...page, runs: page.runs.flatMap((run) => change(run, page)) }));
const pick = (pages, seed, test) => {
  const runs = pages.flatMap((page) => page.runs).filter(test);
  return runs[seed % runs.length];
};
const rotated = (text) =>
  text.replace(/[a-z]/gi, (letter) =>
    String.fromCharCode(letter.charCodeAt(0) + (letter.toLowerCase() < 'n' ? 13 : -13)),
  );

export const MUTATIONS = {
  'without a label'(pages, seed) {
    const label = pick(pages, seed, ({ text }) => !/\d/.test(text));
    return mapRuns(pages, (run) => (run === label ? [] : run));
  },
  'without a line'(pages, seed) {
    const on = pick(pages, seed, () => true);
    return mapRuns(pages, (run, { runs }) =>
      Math.abs(run.y - on.y) < 2 && runs.includes(on) ? [] : run,
    );
  },
  'without currency signs': (pages) =>
    mapRuns(pages, (run) => ({ ...run, text: run.text.replace(/[A-Z]{0,2}\p{Sc}/gu, '') })),
  'with labels in an unknown language': (pages, seed) =>
    mapRuns(pages, (run) => {
      const [label = ''] = /^[^\d:]{3,24}:|^\p{L}+(?: \p{Ll}+){0,2}$/u.exec(run.text) ?? [];
      const isChanged = (seed + label.length) % 3 > 0;
      return { ...run, text: isChanged ? rotated(label) + run.text.slice(label.length) : run.text };
    }),
  'scaled and shifted'(pages, seed) {
    const [scale, shift] = [0.5 + (seed % 16) / 8, seed % 13];
    return mapRuns(pages, (run) => ({
      ...run,
      x: scale * (run.x + shift),
      y: scale * (run.y + shift),
      width: scale * run.width,
      height: scale * run.height,
    })).map((page) => ({ ...page, width: scale * page.width, height: scale * page.height }));
  },
};
