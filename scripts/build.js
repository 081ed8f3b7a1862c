import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildIfStale, install, ROOT } from './setup.js';

install();
if (!process.argv.includes('--if-stale'))
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
buildIfStale();
