// Plain JavaScript with no dependency, because the set-up scripts use it before anything is installed.

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

/** Whether this process may install Debian packages. */
export function canInstallPackages() {
  return process.getuid?.() === 0 && existsSync('/usr/bin/apt-get');
}

/**
 * Installs Debian packages. Progress goes to standard error.
 * @param {string[]} packages
 * @returns {boolean}
 */
export function installPackages(packages) {
  console.error(`Installing ${packages.join(', ')}…`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  /** @param {string[]} args */
  const apt = (args) => spawnSync('apt-get', ['-qq', ...args], { env, stdio: ['ignore', 2, 2] });
  apt(['update']);
  // Another install may be under way, as `npm test` starts two.
  const patiently = ['-o', 'DPkg::Lock::Timeout=900'];
  return apt(['install', '-y', '--no-install-recommends', ...patiently, ...packages]).status === 0;
}
