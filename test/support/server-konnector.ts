// A server konnector, built on the real `cozy-konnector-libs`, and the site that it signs in to.

import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { build } from 'rolldown';
import { ROOT } from './folders.ts';
import { redirect, sendHtml, sendPdf } from './web.ts';

const SOURCE = join(ROOT, 'test/fixtures/server-konnector/waterworks');
const MANIFEST = JSON.parse(readFileSync(join(SOURCE, 'manifest.konnector'), 'utf8'));
export const [LOGIN, PASSWORD, CODE, SESSION] = [
  'ann',
  'p@ss "wörd" 42',
  '482913',
  'kept-between-runs',
];

let built;

/** As Cozy's webpack configuration does it: one file, with the manifest inside. */
async function bundled() {
  const { output } = await build({
    input: join(SOURCE, 'index.js'),
    platform: 'node',
    logLevel: 'silent',
    write: false,
    transform: { define: { __WEBPACK_PROVIDED_MANIFEST__: JSON.stringify(MANIFEST) } },
    output: { format: 'cjs', codeSplitting: false },
  });
  return output[0].code;
}

export async function buildKonnector(folder, site, manifest = {}) {
  built ??= bundled();
  writeFileSync(join(folder, 'index.js'), await built);
  writeFileSync(
    join(folder, 'manifest.konnector'),
    JSON.stringify({ ...MANIFEST, parameters: { site: site.origin }, ...manifest }),
  );
  return folder;
}

/** Set `asksForCode`, `isDown` or `lost`, the reference of a bill whose PDF is not there. */
export async function startWaterworks() {
  const site = { bills: 3, hits: [] };
  const row = (_, index) =>
    `<tr><td class=ref>W-${index + 1}<td class=date>2026-0${index + 1}-15<td class=total>${41.5 + index}<td><a href="/W-${index + 1}.pdf">PDF</a>`;
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const form = new URLSearchParams(await text(request));
    const enter = (stage) => redirect(response.setHeader('set-cookie', `stage=${stage}`), '/');
    site.hits.push(`${method} ${url}`);
    if (url === '/login' && method === 'GET')
      return sendHtml(
        response,
        '<form action="/login" method="post"><input name=csrf value=7><input name=user><input name=pass></form>',
      );
    if (
      url === '/login' &&
      form.get('csrf') === '7' &&
      form.get('user') === LOGIN &&
      form.get('pass') === PASSWORD
    )
      return enter(site.asksForCode ? 'code' : 'in');
    if (headers.cookie === 'stage=code')
      return form.get('code') === CODE ? enter('in') : sendHtml(response, '<input name=code>');
    if (headers.cookie !== 'stage=in') return sendHtml(response, '<p class=refused>No');
    if (url === `/${site.lost}.pdf`) return sendHtml(response, 'Gone', 404);
    if (url.endsWith('.pdf')) return sendPdf(response, url);
    if (site.isDown) return sendHtml(response, '<p class=maintenance>Back soon');
    const rows = Array.from({ length: site.bills }, row).join('');
    sendHtml(
      response,
      `<b class=given>Ann</b><b class=family>Exemple</b><i class=session>${SESSION}</i><table>${rows}</table>`,
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `waterworks.localhost:${server.address().port}`;
  return Object.assign(site, {
    host,
    origin: `http://${host}`,
    close: () => server.close().closeAllConnections(),
  });
}
