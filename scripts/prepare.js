// npm runs this before it packs, which it also does to install from a git URL.

import { existsSync } from 'node:fs';

/** @param {string} path */
const has = (path) => existsSync(new URL(`../${path}`, import.meta.url));

const { npm_config_global: isGlobal, npm_config_install_links: copiesLinks } = process.env;
if (isGlobal === 'true' && copiesLinks !== 'true' && import.meta.url.includes('/tmp/git-clone')) {
  console.error(
    'Add --install-links to install Garner globally from a git URL. ' +
      'Without it, npm links to its own clone and then deletes that.',
  );
  process.exit(1);
}

// An installed Garner is built already. npm runs this there too, when a project links to it.
if (has('src')) {
  const { buildIfStale, run } = await import('./setup.js');
  if (!has('node_modules/vite')) {
    // The outer command's settings reach this one, and building needs no compiled SQLite.
    const settings = ['--global=false', '--dry-run=false', '--include=dev', '--ignore-scripts'];
    run('npm', ['install', '--no-save', '--no-audit', '--no-fund', ...settings], {
      stdio: ['ignore', 2, 2],
      shell: process.platform === 'win32',
    });
  }
  buildIfStale();
}
