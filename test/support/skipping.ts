import { describe, test } from 'vitest';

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
