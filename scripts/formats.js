// Stores a small household in each of today's formats, for the tests of later versions to open.

import { buildIfStale, install, runTool, setUpBrowser } from './setup.js';

install();
buildIfStale();
await setUpBrowser();
runTool('vitest/vitest.mjs', ['run', '--config', 'test/formats/vitest.config.ts']);
