import { buildIfStale, install, runTool, setUpBrowser } from './setup.js';

install();
install('test/bench');
buildIfStale();
await setUpBrowser();
runTool('vitest/vitest.mjs', [
  'run',
  '--config',
  'test/bench/vitest.config.ts',
  ...process.argv.slice(2),
]);
