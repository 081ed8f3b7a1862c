import { join } from 'node:path';
import { buildIfStale, COMMAND, install, ROOT, run } from './setup.js';

install();
buildIfStale();
run(process.execPath, [join(ROOT, COMMAND), ...process.argv.slice(2)], {
  cwd: process.env.INIT_CWD ?? process.cwd(),
});
