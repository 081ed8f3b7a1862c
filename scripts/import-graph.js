// Reads the source's imports, and finds those that go against the layers or close a cycle of folders.

import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { parseSync } from 'vite';
import { LAYERS } from './layers.js';

/**
 * `target` is a path from the project's root, or a package's name.
 * @typedef {{file: string, target: string, isPackage: boolean}} Import
 */

const SOURCE_FOLDERS = ['src', 'ui', 'content-scripts'];
/** @type {Record<string, string>} */
const ALIASES = { 'garner/kit': 'src/kit/index.ts', 'garner/kit/testing': 'src/kit/testing.ts' };
/** What the parser's list leaves out: a worker's script, a type's `import()` and a pattern of modules. */
const OTHER_IMPORTS =
  /(?:new Worker\(\s*new URL|\bimport(?:\.meta\.glob(?:<.*>)?)?)\(\s*'([^']+)'/g;

/**
 * Imports of types count like any other.
 * @param {string} file
 * @param {string} text
 * @returns {Import[]}
 */
export function importsOf(file, text) {
  const { staticImports, staticExports } = parseSync(file, text).module;
  const specifiers = [
    ...[...staticImports, ...staticExports.flatMap(({ entries }) => entries)].flatMap(
      ({ moduleRequest }) => moduleRequest?.value ?? [],
    ),
    ...[...text.matchAll(OTHER_IMPORTS)].flatMap(([, specifier]) => specifier ?? []),
  ];
  return [...new Set(specifiers)].map((specifier) => {
    const path = specifier.startsWith('.')
      ? posix.join(posix.dirname(file), specifier.replace(/\?.*/, ''))
      : ALIASES[specifier];
    return { file, target: path ?? specifier, isPackage: !path };
  });
}

/**
 * @param {string} root
 * @returns {Import[]}
 */
export function readImports(root) {
  return SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(?:tsx?|js)$/.test(name))
      .map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
  ).flatMap((file) => importsOf(file, readFileSync(join(root, file), 'utf8')));
}

/**
 * The start of `path` that `pattern` names, if it lies there.
 * @param {string} pattern
 * @param {string} path
 * @returns {string | undefined}
 */
function placeIn(pattern, path) {
  const source = pattern.replaceAll('.', '\\.').replace('*', '[^/]+(?=/)');
  return new RegExp(`^${source}(?=/|$)`).exec(path)?.[0];
}

/**
 * @param {Import[]} imports
 * @returns {string[]}
 */
export function layerViolations(imports) {
  return imports.flatMap(({ file, target, isPackage }) => {
    const layer = LAYERS.find(({ path }) => placeIn(path, file));
    if (!layer) return `${file} is in no layer of scripts/layers.js.`;
    const own = placeIn(layer.path, file) ?? layer.path;
    /** @param {string} pattern */
    const holdsTarget = (pattern) => placeIn(pattern, target);
    const isAllowed = isPackage
      ? !layer.barredPackages.test(target)
      : [own, ...layer.imports].some(holdsTarget);
    return isAllowed ? [] : `${file} imports ${target}, which ${own} may not.`;
  });
}

/**
 * The two folders between which an import passes, just below the one that holds both its ends.
 * A folder's own files count as one more folder beside its subfolders.
 * @param {Import} anImport
 * @returns {[from: string, to: string]}
 */
function foldersCrossed({ file, target }) {
  const from = posix.dirname(file).split('/');
  const to = posix.dirname(target).split('/');
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  /** @param {string[]} parts */
  const name = (parts) => [...parts, '*'].slice(0, shared + 1).join('/');
  return [name(from), name(to)];
}

/**
 * Each cycle of any length, at any depth, with one import for each of its steps.
 * @param {Import[]} imports
 * @returns {string[]}
 */
export function folderCycles(imports) {
  /** @type {Map<string, Map<string, Import>>} */
  const graph = new Map();
  for (const one of imports.filter(({ isPackage }) => !isPackage)) {
    const [from, to] = foldersCrossed(one);
    if (from !== to) graph.set(from, (graph.get(from) ?? new Map()).set(to, one));
  }

  /** @type {string[]} */
  const cycles = [];
  const finished = new Set();
  /**
   * @param {string} folder
   * @param {{folder: string, via: Import}[]} path
   */
  const visit = (folder, path) => {
    const start = path.findIndex((step) => step.folder === folder);
    if (start >= 0) {
      const steps = path.slice(start);
      const names = [...steps.map((step) => step.folder), folder].join(' → ');
      const lines = steps.map(({ via }) => `  ${via.file} imports ${via.target}`);
      cycles.push([`Folders import each other: ${names}`, ...lines].join('\n'));
    } else if (!finished.has(folder)) {
      for (const [next, via] of graph.get(folder) ?? []) visit(next, [...path, { folder, via }]);
      finished.add(folder);
    }
  };
  for (const folder of graph.keys()) visit(folder, []);
  return cycles;
}
