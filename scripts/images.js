// Draws the icons and takes the stores' screenshots, from the built extension.

import { buildIfStale, install, runTool, setUpBrowser } from './setup.js';

install();
buildIfStale();
await setUpBrowser();
runTool('vitest/vitest.mjs', ['run', '--config', 'store/vitest.config.ts']);
