import fc from 'fast-check';
import { afterAll, vi } from 'vitest';

// The next file may run in this process.
afterAll(() => void vi.unstubAllEnvs().unstubAllGlobals());

fc.configureGlobal({ seed: Number(process.env.GARNER_SEED ?? 20_250_101), numRuns: 200 });

// Every supported browser has these, and Node 20 does not.
Promise.withResolvers ??= () => {
  const settlers = {};
  const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return { promise, ...settlers };
};
URL.parse ??= (url, base) => (URL.canParse(url, base) ? new URL(url, base) : null);
Map.groupBy ??= (items, keyOf) => {
  const groups = new Map();
  for (const [index, item] of [...items].entries()) {
    const key = keyOf(item, index);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
};
