import { describe, test } from 'vitest';
import { IS_QUICK } from './requirements.js';

/** Whether to run the repeats that CI has no time for. */
export const RUNS_ALL = process.env.GARNER_ALL === '1';

/** How many cases a slow property test tries. */
export const runsFor = (usual) =>
  Number(process.env.GARNER_RUNS ?? (IS_QUICK ? Math.ceil(usual / 3) : usual));

/** Every so many of some like cases, from the first. */
export const someOf = (cases, step) => cases.filter((_, index) => RUNS_ALL || index % step === 0);

/** A suite that needs something of the machine. Without it, it is named and skipped, or in CI fails. */
export function describeNeeding(whyNot, name, suite, { requiredInCi = true } = {}) {
  if (!whyNot) return describe(name, suite);
  if (process.env.CI && requiredInCi) {
    return test(name, () => {
      throw new Error(`This cannot be skipped in CI: ${whyNot}`);
    });
  }
  process.stderr.write(`Skipped "${name}": ${whyNot}\n`);
  return describe.skip(name, suite);
}
