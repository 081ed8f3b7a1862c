// Vite's own list of licences leaves out what only a worker or a content script bundles.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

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
  if (name === 'unpdf') texts.push('It contains PDF.js, by the Mozilla Foundation (Apache-2.0).');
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
