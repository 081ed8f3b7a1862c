import { defineConfig } from 'vitest/config';

// The images are made with the browser tests' own drivers, and so under their runner.
export default defineConfig({
  test: {
    include: ['store/{icons,screenshots}.ts'],
    fileParallelism: false,
    testTimeout: 300_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
