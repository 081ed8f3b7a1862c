import { defineConfig } from 'vite';

/** `garner/kit` and `garner/kit/testing`, for connectors that are written outside the checkout. */
export default defineConfig({
  publicDir: false,
  logLevel: 'warn',
  ssr: { noExternal: true },
  build: {
    ssr: true,
    outDir: 'dist/kit',
    target: 'node20',
    rolldownOptions: {
      input: ['src/kit/index.ts', 'src/kit/testing.ts'],
      checks: { pluginTimings: false },
    },
  },
});
