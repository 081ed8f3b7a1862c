export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Prints a figure beside its target. A miss is reported, and does not fail the run. */
export function report(what, figure, { atLeast, atMost, unit = '×' }, detail) {
  const bound = atLeast === undefined ? `at most ${atMost}` : `at least ${atLeast}`;
  const isMet = atLeast === undefined ? figure <= atMost : figure >= atLeast;
  console.log(
    `${isMet ? 'met   ' : 'MISSED'} ${what}: ${figure.toFixed(2)}${unit} (target: ${bound}${unit}; ${detail})`,
  );
}

export const seconds = (times) => `${(median(times) / 1000).toFixed(2)} s`;
export const ratios = (tops, bottoms) => median(tops.map((top, index) => top / bottoms[index]));
