import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => `${folder}/${name}`);

/** These change globals or modules, as Cozy's clients do. All others share their processes. */
const needOwnProcess = ['test/locker', 'test/browser']
  .flatMap(filesIn)
  .filter((file) => /vi\.(?:mock|stubGlobal)\(|cozy-clients/.test(readFileSync(file, 'utf8')));

const everywhere = {
  isolate: false,
  // More room for young objects means fewer collections.
  execArgv: ['--max-semi-space-size=64'],
  setupFiles: ['test/support/unit-setup.ts'],
  expect: { poll: { timeout: 30_000 } },
};

const withServers = {
  ...everywhere,
  // A locker in the test's own process serves these, which vitest would otherwise empty.
  css: { include: [/\.css\?raw$/] },
  exclude: needOwnProcess,
  testTimeout: 180_000,
  hookTimeout: 120_000,
};

const withPostgres = { ...withServers, globalSetup: ['test/support/postgres.ts'] };

/** Debian's Chromium can crash in its font library as it starts. The soak, which kills browsers, has no retry. */
const retry = { count: 1, condition: /browser has been closed\s+Browser logs:/ };

export default defineConfig({
  test: {
    // Each browser test file runs a browser and its servers. The third fills the others' waits.
    maxWorkers: 3,
    projects: [
      { ...everywhere, name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: 30_000 },
      {
        ...withPostgres,
        name: 'locker',
        include: ['test/locker/**/*.test.ts'],
        hookTimeout: 60_000,
      },
      {
        ...withServers,
        name: 'browser',
        include: ['test/browser/**/*.test.ts', 'test/firefox/*.test.ts'],
        retry,
      },
      {
        ...withPostgres,
        name: 'alone',
        include: needOwnProcess,
        exclude: [],
        isolate: true,
        hookTimeout: 60_000,
      },
      {
        ...withPostgres,
        name: 'soak',
        include: ['test/soak/*.test.ts'],
        exclude: process.env.GARNER_ALL === '1' ? [] : ['test/soak/postgres.test.ts'],
        testTimeout: 900_000,
      },
    ].map((test) => ({ test })),
  },
});
