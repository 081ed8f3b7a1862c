import { defineConfig } from 'vitest/config';

// The samples are made with the tests' own drivers, and so under their runner.
export default defineConfig({
  test: {
    include: [process.env.GARNER_RELEASE ? 'test/formats/record-sync.ts' : 'test/formats/make.ts'],
    globalSetup: ['test/support/postgres.ts'],
    testTimeout: 300_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
