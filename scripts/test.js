// With arguments, only the matching tests run: `npm test -- woocommerce`.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { buildIfStale, install, ROOT, run, runTool, setUpBrowser } from './setup.js';

const filters = process.argv.slice(2);

// Its downloads fill the time that the project's own packages take to install and compile.
const peers = once(
  spawn(process.execPath, [join(ROOT, 'scripts/set-up-peers.js')], { stdio: ['ignore', 2, 2] }),
  'exit',
);
install();
if (filters.length === 0) {
  runTool('@biomejs/biome/bin/biome', ['check', '--error-on-warnings']);
  run(process.execPath, ['scripts/lint-imports.js']);
  runTool('typescript/bin/tsc', []);
}
buildIfStale();

const [status] = await peers;
if (status !== 0) process.exit(status ?? 1);
await setUpBrowser();

runTool('vitest/vitest.mjs', ['run', ...filters]);
