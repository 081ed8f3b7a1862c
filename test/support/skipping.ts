import { describe, test } from 'vitest';

/** Whether to run the repeats that CI has no time for. */
export const RUNS_ALL = process.env.GARNER_ALL === '1';

/** `npm run check` sets this, to need no server and to run each suite once. */
export const IS_SQLITE_ONLY = process.env.GARNER_ENGINE === 'sqlite';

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
