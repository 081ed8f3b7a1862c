import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Each browser test file runs a browser and its servers. The third fills the others' waits.
    maxWorkers: 3,
    projects: [
      {
        test: {
          name: 'unit',
          isolate: false,
          include: ['test/unit/**/*.test.ts'],
          setupFiles: ['test/support/unit-setup.ts'],
          testTimeout: 30_000,
        },
      },
      {
        test: {
          name: 'locker',
          include: ['test/locker/**/*.test.ts'],
          setupFiles: ['test/support/unit-setup.ts'],
          globalSetup: ['test/support/postgres.ts'],
          testTimeout: 180_000,
          hookTimeout: 60_000,
          expect: { poll: { timeout: 30_000 } },
        },
      },
      {
        test: {
          name: 'browser',
          include: ['test/browser/**/*.test.ts', 'test/firefox/*.test.ts'],
          // A locker in the test's own process serves these, which vitest would otherwise empty.
          css: { include: [/\.css\?raw$/] },
          testTimeout: 180_000,
          hookTimeout: 120_000,
          expect: { poll: { timeout: 30_000 } },
        },
      },
      {
        test: {
          name: 'soak',
          include: ['test/soak/*.test.ts'],
          setupFiles: ['test/support/unit-setup.ts'],
          globalSetup: ['test/support/postgres.ts'],
          testTimeout: 900_000,
          hookTimeout: 120_000,
          expect: { poll: { timeout: 30_000 } },
        },
      },
    ],
  },
});
