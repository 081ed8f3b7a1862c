// Writes the stores' packages to `release`, and prints the SHA-256 of each.

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { install, ROOT, runTool } from './setup.js';

const RELEASE = join(ROOT, 'release');

install();
// Built anew, so that nothing which was left in `dist` or set for development is shipped.
for (const mode of ['chrome', 'firefox']) {
  const place = ['--outDir', join(RELEASE, mode), '--emptyOutDir'];
  runTool('vite/bin/vite.js', ['build', '--mode', mode, '--logLevel', 'warn', ...place], {
    stdio: ['ignore', 'ignore', 2],
    env: { ...process.env, NODE_ENV: 'production' },
  });
}
const { writePackages } = await import('./store-packages.js');
for (const path of writePackages(RELEASE, RELEASE)) {
  const digest = createHash('sha256').update(readFileSync(path)).digest('hex');
  console.log(`${digest}  ${relative(ROOT, path)}`);
}
