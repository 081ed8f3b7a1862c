// The inner loop: lint, types, and the tests that need no build, no browser and no other server.

import { finishSteps, install, startLintAndTypes, startStep } from './setup.js';

install();
install('test/fixtures/cozy-clients');
const tests = [
  'node_modules/vitest/vitest.mjs',
  'run',
  '--maxWorkers=2',
  'test/unit/',
  'test/locker/',
];
await finishSteps([...startLintAndTypes(), startStep('Testing', tests, { GARNER_QUICK: '1' })]);
