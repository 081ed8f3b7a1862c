// The slow checks before a release. With arguments, only the matching test files run.

import { buildIfStale, install, runTool, setUpBrowser } from './setup.js';

install();
install('test/release');
buildIfStale();
await setUpBrowser();
runTool('vitest/vitest.mjs', [
  'run',
  '--config',
  'test/release/vitest.config.ts',
  ...process.argv.slice(2),
]);
