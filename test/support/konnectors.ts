// Konnectors for the tests, built on the real `cozy-clisk`.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { build } from 'vite';
import { ROOT } from './folders.ts';
import { sendHtml } from './web.ts';

const FOLDER = join(ROOT, 'test/fixtures/konnectors');
const MANIFEST = JSON.parse(readFileSync(join(FOLDER, 'bookshop/manifest.konnector'), 'utf8'));

async function bundled(entry) {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    // The library looks for Node's `process` and falls back on the browser's, as webpack lets it.
    define: { global: 'globalThis' },
    build: {
      write: false,
      minify: false,
      lib: { entry: join(FOLDER, entry), name: 'clisk', formats: ['iife'] },
    },
  });
  return output[0].code;
}

function manifestWith(changes = {}) {
  return JSON.stringify({ ...MANIFEST, ...changes });
}

export const BOOKSHOP = { manifest: manifestWith(), code: await bundled('bookshop/index.js') };
const LIBRARY = await bundled('library.js');

/**
 * A konnector with these methods, for `https://<slug>.test`. They run in the browser, so they see
 * nothing of the test. Unless they say otherwise, it opens that site and is signed in as "ann".
 */
export function konnector(slug, methods, manifest = {}) {
  const site = `https://${slug}.test`;
  const code = `${LIBRARY}
    class Base extends clisk.ContentScript {
      site = '${site}';
      async ensureAuthenticated() {
        await this.goto(this.site);
        await this.waitForElementInWorker('body');
      }
      getUserDataFromWebsite() { return { sourceAccountIdentifier: 'ann' }; }
      query(definition) { return this.queryAll({ toDefinition: () => definition }); }
      /** Each call's result, or its error's message. */
      async attempt(calls) {
        const outcomes = {};
        for (const [name, call] of Object.entries(calls))
          outcomes[name] = await Promise.try(call).catch(({ message }) => ({ error: message }));
        return outcomes;
      }
      report(value) {
        return this.evaluateInWorker(async (body) => (await fetch('/report', { method: 'POST', body })).ok, JSON.stringify(value));
      }
    }
    class Konnector extends Base { ${Object.values(methods).join('\n')} }
    new Konnector().init({ additionalExposedMethodsNames: ${JSON.stringify(Object.keys(methods))} });`;
  return { manifest: manifestWith({ slug, name: slug, vendor_link: site, ...manifest }), code };
}

/** The site of such a konnector. Gives the list of its reports. `handle` may answer first. */
export function serveSite(web, slug, handle = () => false) {
  const reports = [];
  web.serve(`${slug}.test`, async (request, response) => {
    if (request.url === '/report') reports.push(await json(request));
    else if ((await handle(request, response)) || response.headersSent) return;
    sendHtml(response, '<!doctype html><body>');
  });
  return reports;
}

/** Installs a bundle and gives it what its consent screen would. */
export async function install({ service, browser }, files, options = {}) {
  const id = await service.installBundle(files, { keepsPasswords: true, ...options });
  const { origins, permissions } = await service.bundleAccess(id);
  await browser.grant(origins, permissions);
  return id;
}
