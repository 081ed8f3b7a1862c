import fc from 'fast-check';

/** How many faults each campaign injects. `npm run soak` raises it. */
export const FAULTS = Number(process.env.GARNER_FAULTS ?? 5);

/** Seeded choices. The seed fixes what is chosen, and the machine's timing where that lands. */
export function chance(stream) {
  const seed = fc.readConfigureGlobal().seed + stream;
  const draws = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 50_000 });
  let at = 0;
  const below = (limit) => draws[at++ % draws.length] % limit;
  return {
    below,
    pick: (choices) => choices[below(choices.length)],
    shuffled: (items) =>
      items
        .map((item) => [below(1e9), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  };
}
