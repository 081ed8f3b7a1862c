// Vite's own list of licences leaves out what only a worker or a content script bundles.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * What a package holds compiled, under other licences than its own.
 * @type {Record<string, (folder: string) => string>}
 */
const INSIDE = {
  'pdfjs-dist': (folder) =>
    ['JBIG2', 'PDFJS_JBIG2', 'OPENJPEG', 'PDFJS_OPENJPEG']
      .map((name) => readFileSync(join(folder, `wasm/LICENSE_${name}`), 'utf8').trim())
      .join('\n\n'),
  'tesseract.js-core': () =>
    'It contains Tesseract (Apache-2.0), Leptonica (BSD-2-Clause), giflib (MIT), libpng (Libpng), ' +
    'libtiff (libtiff), libwebp (BSD-3-Clause), OpenLibm (MIT and BSD) and zlib (Zlib), and is based ' +
    'in part on the work of the Independent JPEG Group. The OCR data is from the Tesseract ' +
    'project’s tessdata_best (Apache-2.0).',
  'zxing-wasm': () => 'It contains ZXing-C++ (Apache-2.0).',
};

/**
 * @param {string} folder An installed package.
 * @returns {string}
 */
function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(?:licen[cs]e|notice|copying)/i.test(file))
    .sort()
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  const more = INSIDE[name];
  if (more) texts.push(more(folder));
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/**
 * `collect` goes into each build of a product, and `write` comes after them all.
 * @returns {{collect: import('vite').Plugin, write: import('vite').Plugin}}
 */
export function licenceNotices() {
  /** @type {Set<string>} */
  const packages = new Set();
  return {
    collect: {
      name: 'collect-licences',
      renderChunk(_, { moduleIds }) {
        for (const id of moduleIds) {
          const [folder] = /^[^\0]*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id) ?? [];
          if (folder) packages.add(folder);
        }
      },
    },
    write: {
      name: 'write-licences',
      writeBundle({ dir = '.' }) {
        const own = `Garner\n\n${readFileSync('LICENSE', 'utf8').trim()}`;
        const notices = [own, ...new Set([...packages].map(noticeOf).sort())];
        writeFileSync(join(dir, 'licences.txt'), `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`);
      },
    },
  };
}
