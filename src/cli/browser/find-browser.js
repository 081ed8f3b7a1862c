// Plain JavaScript, because the set-up scripts use it before anything is built.

import { spawnSync } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { canInstallPackages, installPackages } from './debian-packages.js';

const COMMANDS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'microsoft-edge',
  'brave-browser',
];
const MAC_APPS = ['Chromium', 'Google Chrome', 'Microsoft Edge', 'Brave Browser'];
const WINDOWS_APPS = [
  'Chromium/Application/chrome.exe',
  'Google/Chrome/Application/chrome.exe',
  'Microsoft/Edge/Application/msedge.exe',
  'BraveSoftware/Brave-Browser/Application/brave.exe',
];

/** @param {string} path */
function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** @param {string} command */
function onPath(command) {
  return (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, command));
}

/**
 * A Chromium-family browser: the one that `GARNER_BROWSER` names, else the first on the PATH
 * or in the usual places.
 * @returns {string | undefined}
 */
function findBrowser() {
  const { GARNER_BROWSER: chosen, LOCALAPPDATA, PROGRAMFILES } = process.env;
  if (chosen) {
    const path = [chosen, ...onPath(chosen)].find(isProgram);
    if (!path) throw new Error(`GARNER_BROWSER is "${chosen}", which is not a program.`);
    return path;
  }
  const windowsRoots = [LOCALAPPDATA, PROGRAMFILES, process.env['PROGRAMFILES(X86)']];
  return [
    ...COMMANDS.flatMap(onPath),
    ...['/Applications', join(homedir(), 'Applications')].flatMap((folder) =>
      MAC_APPS.map((app) => join(folder, `${app}.app/Contents/MacOS`, app)),
    ),
    ...WINDOWS_APPS.flatMap((app) => windowsRoots.flatMap((root) => (root ? join(root, app) : []))),
    '/usr/bin/chromium',
    '/opt/google/chrome/chrome',
    '/snap/bin/chromium',
    chromium.executablePath(),
  ].find(isProgram);
}

/**
 * Finds a browser, or installs one.
 * @returns {string}
 */
export function ensureBrowser() {
  if (!findBrowser() && canInstallPackages()) installPackages(['chromium']);
  if (!findBrowser()) {
    console.error('No Chromium-family browser found. Downloading one…');
    const folder = dirname(createRequire(import.meta.url).resolve('playwright-core/package.json'));
    const args = [join(folder, 'cli.js'), 'install', '--no-shell', 'chromium'];
    spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
  }
  const path = findBrowser();
  if (path) return path;
  throw new Error(
    'No Chromium-family browser was found, and none could be installed. Run ' +
      '`sudo apt-get install chromium` or `npx playwright-core install chromium`, ' +
      'or set GARNER_BROWSER to the path of Chromium, Chrome, Edge or Brave.',
  );
}
