// What `npm start`, `npm test` and the others share. It must run before anything is installed.

import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { canInstallPackages, installPackages } from '../src/cli/browser/debian-packages.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const COMMAND = 'dist/cli/garner.js';

export const BUILD_INPUTS = [
  'src',
  'ui',
  'content-scripts',
  'public',
  'scripts/engine-assets.js',
  'scripts/licence-notices.js',
  'LICENSE',
  'manifest.json',
  'vite.config.ts',
  'vite.kit.config.ts',
  'tsconfig.json',
  'tsconfig.kit.json',
  'package.json',
  'package-lock.json',
];

/**
 * Runs a program in the project's folder, and exits as it did if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {void}
 */
export function run(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (error) console.error(`Could not run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * Runs the command of an installed package.
 * @param {string} path Its script, under `node_modules`.
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {void}
 */
export function runTool(path, args, options) {
  run(process.execPath, [join(ROOT, 'node_modules', path), ...args], options);
}

/**
 * Starts a script beside whatever comes next, and prints how long it took.
 * @param {string} name
 * @param {string[]} args The script, from the project's folder, and its arguments.
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {Promise<boolean>} Whether it succeeded.
 */
export async function startStep(name, args, env = {}) {
  const start = Date.now();
  const child = spawn(process.execPath, args, {
    cwd: ROOT,
    stdio: ['ignore', 'inherit', 'inherit'],
    env: { ...process.env, ...env },
  });
  const [status] = await once(child, 'exit');
  const seconds = Math.round((Date.now() - start) / 1000);
  console.error(`${name} ${status === 0 ? 'took' : 'failed after'} ${seconds} s.`);
  return status === 0;
}

/** @returns {Promise<boolean>[]} */
export function startLintAndTypes() {
  return [
    startStep('Lint', ['node_modules/@biomejs/biome/bin/biome', 'check', '--error-on-warnings']),
    startStep('Lint of imports', ['scripts/lint-imports.js']),
    startStep('Type check', ['node_modules/typescript/bin/tsc']),
  ];
}

/**
 * Waits for all of some steps, and exits if any has failed.
 * @param {Promise<boolean>[]} steps
 * @returns {Promise<void>}
 */
export async function finishSteps(steps) {
  if ((await Promise.all(steps)).includes(false)) process.exit(1);
}

/**
 * Does some work unless its inputs are as they were when it was last done.
 * @param {string} stampPath
 * @param {string[]} inputs Files and folders.
 * @param {() => void} work
 * @returns {void}
 */
function unlessFresh(stampPath, inputs, work) {
  const hash = createHash('sha256');
  /** @param {string} path */
  const add = (path) => {
    if (!statSync(join(ROOT, path)).isDirectory()) {
      hash.update(path).update(readFileSync(join(ROOT, path)));
      return;
    }
    for (const name of readdirSync(join(ROOT, path)).sort()) add(join(path, name));
  };
  inputs.forEach(add);
  const [stamp, digest] = [join(ROOT, stampPath), hash.digest('hex')];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  work();
  writeFileSync(stamp, digest);
}

/** Each is the name of a program and of its Debian package. */
const COMPILER = ['g++', 'make', 'python3'];
/** @type {import('node:child_process').SpawnSyncOptions} */
const NPM = { stdio: ['ignore', 2, 2], shell: process.platform === 'win32' };

/**
 * better-sqlite3 downloads its binary, or compiles it where there is none to be had.
 * @returns {void}
 */
function installSqlite() {
  const args = ['rebuild', 'better-sqlite3'];
  const missing =
    process.platform === 'linux'
      ? COMPILER.filter((program) => spawnSync(program, ['--version']).error)
      : [];
  if (missing.length > 0) {
    if (spawnSync('npm', args, { cwd: ROOT, stdio: 'ignore' }).status === 0) return;
    if (!(canInstallPackages() && installPackages(missing))) {
      console.error(
        `SQLite could not be downloaded, and compiling it needs ${missing.join(', ')}. ` +
          `On Debian or Ubuntu, run \`sudo apt-get install ${missing.join(' ')}\` and try again.`,
      );
      process.exit(1);
    }
  }
  run('npm', args, NPM);
}

/**
 * @param {string} [folder] Where the package.json is, if it is not the project's own.
 * @returns {void}
 */
export function install(folder = '.') {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(`Garner needs Node 20.19 or later, and this is ${process.versions.node}.`);
    process.exit(1);
  }
  unlessFresh(
    join(folder, 'node_modules/.garner-stamp'),
    [join(folder, 'package-lock.json')],
    () => {
      const args = ['ci', '--include=dev', '--no-audit', '--no-fund'];
      if (folder !== '.') return run('npm', args, { ...NPM, cwd: join(ROOT, folder) });
      console.error(
        'Installing packages… Where SQLite has to be compiled, this takes a few minutes.',
      );
      run('npm', [...args, '--ignore-scripts'], NPM);
      installSqlite();
    },
  );
}

/** @returns {void} */
function buildAll() {
  console.error('Building…');
  for (const mode of ['chrome', 'firefox', 'cli', 'imap']) {
    runTool('vite/bin/vite.js', ['build', '--mode', mode, '--logLevel', 'warn'], {
      stdio: ['ignore', 'ignore', 2],
    });
  }
  chmodSync(join(ROOT, COMMAND), 0o755);
  runTool('vite/bin/vite.js', ['build', '--config', 'vite.kit.config.ts'], { stdio: [0, 2, 2] });
  runTool('typescript/bin/tsc', ['--project', 'tsconfig.kit.json'], { stdio: [0, 2, 2] });
}

/** @returns {void} */
export function buildIfStale() {
  unlessFresh('dist/.garner-stamp', BUILD_INPUTS, buildAll);
}

/**
 * The browser helpers, which need installed packages. Exits with advice if there is no browser.
 * @returns {Promise<typeof import('../src/cli/browser/find-browser.js')>}
 */
export async function setUpBrowser() {
  const helpers = await import('../src/cli/browser/find-browser.js');
  try {
    helpers.ensureBrowser();
  } catch (error) {
    console.error(/** @type {Error} */ (error).message);
    process.exit(1);
  }
  return helpers;
}
