// The long form of `test/soak` and of the routes' fuzzing. `npm test` runs the short form.

import { join } from 'node:path';
import { ROOT, run } from './setup.js';

const filters = process.argv.slice(2);
const LONG = { GARNER_FAULTS: '100', GARNER_RUNS: '10000', GARNER_ALL: '1' };

run(
  process.execPath,
  [
    join(ROOT, 'scripts/test.js'),
    ...(filters.length > 0 ? filters : ['test/soak', 'locker/routes']),
  ],
  { env: { ...LONG, ...process.env } },
);
