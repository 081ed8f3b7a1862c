// Ships the engines' data and WebAssembly inside each build, so that nothing is ever downloaded.

import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ASSET_FOLDER, ASSETS, OCR_LANGUAGES, ocrData } from '../src/engines/model/assets.ts';

/** The libraries' own ways to reach for files and for a native canvas under Node. Garner hands them their bytes. */
const UNUSED = [
  {
    file: /tesseract-core-simd-lstm\.js$/,
    parts: ['process.versions?.node', 'require("fs")', 'require("crypto")'],
  },
  { file: /legacy[\\/]build[\\/]pdf\.mjs$/, parts: ['require("@napi-rs/canvas")'] },
];

const ASSET_PATHS = [...Object.values(ASSETS), ...OCR_LANGUAGES.map(ocrData)];

/** @returns {import('vite').Plugin} */
export function withoutNodeLoaders() {
  return {
    name: 'without-node-loaders',
    enforce: 'pre',
    transform: {
      filter: { id: UNUSED.map(({ file }) => file) },
      handler(code, id) {
        const { parts = [] } = UNUSED.find(({ file }) => file.test(id)) ?? {};
        const missing = parts.find((part) => !code.includes(part));
        if (missing) this.error(`${id} no longer has ${missing}.`);
        return {
          code: parts.reduce((left, part) => left.replaceAll(part, 'undefined'), code),
          map: null,
        };
      },
    },
  };
}

/** @returns {import('vite').Plugin} */
export function engineAssets() {
  return {
    name: 'engine-assets',
    writeBundle({ dir = '.' }) {
      for (const path of ASSET_PATHS)
        cpSync(join('node_modules', path), join(dir, ASSET_FOLDER, path), { recursive: true });
    },
  };
}
