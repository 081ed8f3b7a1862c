// The ZIPs that the stores take. The same files give the same bytes on any machine.

import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
// Plain JavaScript. What Node's own compressor writes depends on its version and on the processor.
import { zipSync } from 'fflate';
import { BUILD_INPUTS, ROOT } from './setup.js';

/** @typedef {Map<string, Uint8Array>} Files By their paths in a ZIP. */

const SOURCES = [...BUILD_INPUTS, 'scripts'];

/** A ZIP holds local time, so this is the same in every time zone. */
const DATE = new Date(2000, 0, 1);

/**
 * Hidden files are the system's or an editor's, and are left out.
 * @param {string} root
 * @param {string[]} paths Files and folders in it.
 * @returns {Files}
 */
function filesIn(root, paths = readdirSync(root)) {
  return new Map(
    paths.flatMap((path) => {
      const place = join(root, path);
      if (/(?:^|\/)\./.test(path)) return [];
      if (!statSync(place).isDirectory()) return [[path, readFileSync(place)]];
      const inside = readdirSync(place).map((name) => `${path}/${name}`);
      return [...filesIn(root, inside)];
    }),
  );
}

/**
 * @param {Files} files
 * @returns {Uint8Array}
 */
function zipOf(files) {
  const sorted = [...files].sort(([a], [b]) => (a < b ? -1 : 1));
  return zipSync(Object.fromEntries(sorted), { mtime: DATE });
}

/**
 * The stores give out ids themselves, and refuse a manifest that has a key.
 * @param {Files} files
 * @returns {Files}
 */
function withoutKey(files) {
  const { key, ...manifest } = JSON.parse(new TextDecoder().decode(files.get('manifest.json')));
  return files.set('manifest.json', Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`));
}

/**
 * @param {string} built The folder that holds the `chrome` and `firefox` builds.
 * @param {string} folder Where the ZIPs go.
 * @returns {string[]} Their paths.
 */
export function writePackages(built, folder) {
  const [version, expected] = ['manifest.json', 'package.json'].map(
    (name) => JSON.parse(readFileSync(join(ROOT, name), 'utf8')).version,
  );
  if (version !== expected)
    throw new Error(`manifest.json has version ${version}, and package.json has ${expected}.`);
  const guide = readFileSync(join(ROOT, 'store/building.md'));
  const packages = {
    chrome: withoutKey(filesIn(join(built, 'chrome'))),
    firefox: filesIn(join(built, 'firefox')),
    source: filesIn(ROOT, [...SOURCES, 'store/building.md']).set('README.md', guide),
  };
  mkdirSync(folder, { recursive: true });
  return Object.entries(packages).map(([name, files]) => {
    const path = join(folder, `garner-${version}-${name}.zip`);
    writeFileSync(path, zipOf(files));
    return path;
  });
}
