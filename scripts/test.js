// With arguments, only the matching tests run: `npm test -- woocommerce`.

import { finishSteps, install, setUpBrowser, startLintAndTypes, startStep } from './setup.js';

const filters = process.argv.slice(2);

// Its downloads fill the time that the project's own packages take to install and compile.
const peers = startStep('Installing what the tests talk to', ['scripts/set-up-peers.js']);
install();
await finishSteps([
  peers,
  startStep('Building', ['scripts/build.js', '--if-stale']),
  ...(filters.length === 0 ? startLintAndTypes() : []),
]);
await setUpBrowser();
await finishSteps([startStep('Testing', ['node_modules/vitest/vitest.mjs', 'run', ...filters])]);
