// What each part of the source may import. docs/architecture.md gives the reasons.

/**
 * @typedef {object} Layer
 * @property {string} path A folder or a file. `*` stands for each folder in its place, taken by itself.
 * @property {string[]} imports What it may import beyond itself.
 * @property {RegExp} barredPackages
 */

const NODE = /^node:/;
const BROWSER = /^(?:dexie|webextension-polyfill)$/;
const NODE_OR_BROWSER = new RegExp(`${NODE.source}|${BROWSER.source}`);
const NODE_OR_DATABASE = /^node:|^dexie$/;

const ENGINES_NEED = ['src/messaging/channel.ts', 'src/core'];
const PAGE_READER = ['src/connectors', 'src/kit', 'src/messaging'];

/**
 * A file belongs to the first layer that holds it, and every source file must belong to one.
 * @type {Layer[]}
 */
export const LAYERS = [
  { path: 'src/core', imports: ['public/_locales'], barredPackages: NODE_OR_BROWSER },
  { path: 'src/theme', imports: ['src/core/record-types'], barredPackages: NODE_OR_BROWSER },

  { path: 'src/engines/node', imports: ['src/engines', ...ENGINES_NEED], barredPackages: BROWSER },
  { path: 'src/engines', imports: ENGINES_NEED, barredPackages: NODE_OR_BROWSER },

  { path: 'src/messaging', imports: ['src/core'], barredPackages: NODE_OR_DATABASE },
  { path: 'src/kit', imports: ['src/messaging', 'src/core'], barredPackages: NODE_OR_BROWSER },
  { path: 'src/connectors/*', imports: ['src/kit/index.ts'], barredPackages: NODE_OR_BROWSER },
  { path: 'src/connectors', imports: ['src/kit'], barredPackages: NODE_OR_BROWSER },
  {
    path: 'content-scripts',
    imports: [...PAGE_READER, 'src/extension/platform/locale.ts', 'src/core'],
    barredPackages: NODE_OR_DATABASE,
  },

  {
    path: 'src/extension',
    imports: [...PAGE_READER, 'src/engines', 'src/core', 'public/_locales'],
    barredPackages: NODE,
  },
  { path: 'ui/components', imports: ['src/theme', 'src/core'], barredPackages: NODE_OR_BROWSER },
  {
    path: 'ui/views',
    imports: ['ui/components', 'src/theme', 'src/core'],
    barredPackages: NODE_OR_BROWSER,
  },
  {
    path: 'ui',
    // Pages read what is stored through its clients, and write through the service worker's API.
    imports: [
      'src/extension/api',
      'src/extension/client',
      'src/extension/platform',
      'src/extension/reader',
      'src/extension/clisk/registry.ts',
      ...PAGE_READER,
      'src/theme',
      'src/core',
    ],
    barredPackages: NODE_OR_DATABASE,
  },

  { path: 'src/services/*', imports: ['src/core'], barredPackages: BROWSER },
  {
    path: 'src/locker',
    imports: ['src/engines/node', 'src/theme', 'src/core', 'public/icons', 'package.json'],
    barredPackages: BROWSER,
  },

  {
    path: 'src/cli/scaffold',
    imports: ['src/kit/index.ts', 'src/kit/testing.ts'],
    barredPackages: BROWSER,
  },
  {
    path: 'src/cli',
    imports: [
      'src/locker',
      'src/engines/node',
      'src/extension/api',
      ...PAGE_READER,
      'src/core',
      'package.json',
    ],
    barredPackages: BROWSER,
  },
];
