// The launcher's behaviour that published bundles depend on, and what a bundle cannot do.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ensureBrowser } from '../../src/cli/browser/find-browser.js';
import { BUILT, launch, profileAllowing } from '../support/extension.ts';
import { install, konnector, serveSite } from '../support/konnectors.ts';
import { fakePdf, redirect, sendHtml, sendPdf, startWeb } from '../support/web.ts';

let web;
let garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web, { isolation: true });
  await garner.browser.configure({ userScriptsAccess: true });
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

/** Installs a konnector for a site of its own, and runs it. `reports` holds what it has reported. */
async function run(slug, methods, { manifest, handle, on = garner } = {}) {
  const reports = serveSite(web, slug, handle);
  const id = await install(on, konnector(slug, methods, manifest));
  const again = async (options) => on.finish(await on.service.syncBundle(id, options));
  return { ...(await again()), reports, again };
}

const servePdfs = ({ url }, response) => url.endsWith('.pdf') && sendPdf(response, url);

describe('as on Cozy', () => {
  test('an error or a reload in the worker gives false, and calls overlap', async () => {
    const { run: ended, reports } = await run('errors', {
      fail() {
        throw new Error('VENDOR_DOWN');
      },
      reload() {
        location.reload();
        return new Promise(() => {});
      },
      async fetch() {
        const outcomes = await this.attempt({
          thrown: () => this.runInWorker('fail'),
          unknown: () => this.runInWorker('noSuchMethod'),
          missing: () => this.runInWorker('click', '#absent'),
          evaluated: () => this.evaluateInWorker(() => JSON.parse('{')),
          reloaded: () => this.runInWorker('reload'),
          raced: () =>
            Promise.race([
              this.waitForElementInWorker('#absent').then(() => 'absent'),
              this.waitForElementInWorker('body').then(() => 'body'),
            ]),
        });
        await this.report(outcomes);
      },
    });
    expect(ended.status).toBe('ok');
    expect(reports).toEqual([
      {
        thrown: false,
        unknown: false,
        missing: false,
        evaluated: false,
        reloaded: false,
        raced: 'body',
      },
    ]);
  });

  test('the context tells of earlier runs and files, and files are replaced by Cozy’s rules', async () => {
    const { reports, again } = await run(
      'context',
      {
        async fetch(context) {
          const isFirst = !context.trigger.current_state.last_execution;
          const file = (ref, more) => ({
            ref,
            filename: `${ref}.pdf`,
            fileurl: `/${ref}.pdf`,
            ...more,
          });
          const later = (more) => (isFirst ? {} : more);
          await this.saveFiles(
            [
              file('kept'),
              file('forced', later({ forceReplaceFile: true })),
              file('asked', later({ shouldReplaceFile: (held) => held.name === 'asked.pdf' })),
              file('certified', later({ fileAttributes: { metadata: { carbonCopy: true } } })),
            ],
            { context, fileIdAttributes: ['ref'] },
          );
          await this.saveIdentity({ contact: { fullname: 'Ann' } });
          const identities = await this.query({
            doctype: 'io.cozy.identities',
            selector: { identifier: 'ann', 'cozyMetadata.createdByApp': 'context' },
          });
          await this.report({ context, identities, ...(await this.shouldFullSync(context)) });
        },
      },
      { handle: servePdfs },
    );
    expect(reports[0]).toMatchObject({
      forceFullSync: true,
      identities: [
        { contact: { fullname: 'Ann' }, cozyMetadata: { updatedAt: expect.any(String) } },
      ],
      context: {
        manifest: { slug: 'context' },
        account: { auth: { accountName: 'ann' } },
        job: { state: 'running' },
        trigger: { type: '@client', message: { konnector: 'context' } },
        sourceAccountIdentifier: 'ann',
      },
    });
    web.forget();
    await again();
    expect(reports[1].forceFullSync).toBe(false);
    expect(reports[1].context.existingFilesIndex.kept).toMatchObject({ name: 'kept.pdf' });
    expect(web.asked('context.test', /pdf/).sort()).toEqual([
      '/asked.pdf',
      '/certified.pdf',
      '/forced.pdf',
    ]);
    // Some konnectors go by this alone.
    await again({ everything: true });
    expect(reports[2].context.trigger.current_state.last_execution).toBeUndefined();
  });

  test.each([
    ['VENDOR_DOWN.NO_LINK', 'failed', /not working properly/],
    ['LOGIN_FAILED', 'signed-out', /did not accept the sign-in/],
    ['UNKNOWN_ERROR.PARTIAL_SYNC', 'incomplete', /could not get everything/],
    ['No table, token=abcdef', 'failed', /stopped with an error: No table, token=•••$/],
  ])('a pilot that throws %s ends the run as %s', async (message, status, said) => {
    const { run: ended } = await run('throws', {
      fetch: `fetch() { throw new Error('${message}') }`,
    });
    expect(ended).toMatchObject({ status, said: [expect.stringMatching(said)] });
  });

  test('a question that is asked while the page changes goes to the next page', async () => {
    const { reports } = await run(
      'pager',
      {
        checkAuthenticated() {
          return location.search;
        },
        async fetch() {
          const answers = [];
          for (let page = 1; page <= 15; page++) {
            await this.waitForElementInWorker('a');
            await this.runInWorker('click', 'a');
            do answers.push(await this.runInWorker('checkAuthenticated'));
            while (answers.at(-1) !== `?${page}`);
          }
          await this.report(answers.includes(false));
        },
      },
      {
        handle: ({ url }, response) =>
          sendHtml(response, `<a href="?${Number(url.slice(2)) + 1}">Next</a>`),
      },
    );
    expect(reports).toEqual([false]);
  });

  test('the blank page has a worker, and says whose page it is', async () => {
    const files = konnector('blank', {
      draw() {
        const button = document.body.appendChild(document.createElement('button'));
        return new Promise((resolve) => button.addEventListener('click', () => resolve('ann')));
      },
      async ensureAuthenticated() {
        await this.goto('about:blank');
      },
      async getUserDataFromWebsite() {
        return { sourceAccountIdentifier: await this.runInWorker('draw') };
      },
      fetch() {},
    });
    const id = await garner.service.syncBundle(await install(garner, files));
    const find = () =>
      garner.context
        .pages()
        .find((page) => page.url().endsWith('bundle-host.html') && page.frames()[1]?.url());
    await expect.poll(find).toBeDefined();
    await find().getByText('not by Garner').waitFor();
    await find().frameLocator('iframe').locator('button').dispatchEvent('click');
    expect((await garner.finish(id)).run).toMatchObject({ status: 'ok', account: 'ann' });
  });

  test('twins in one list are two bills, and a file that is not there is the site’s fault', async () => {
    const { run: ended, bodies } = await run(
      'twins',
      {
        async fetch(context) {
          const bill = {
            vendor: 'Care',
            date: '2026-05-01',
            amount: 9,
            filename: 'a.pdf',
            fileurl: '/gone',
          };
          await this.saveBills([bill, bill], { context, fileIdAttributes: ['filename'] });
        },
      },
      { handle: ({ url }, response) => url === '/gone' && response.writeHead(404).end() },
    );
    expect(bodies('bill')).toHaveLength(2);
    expect(ended.said).toEqual([expect.stringMatching(/a\.pdf.*not working properly/)]);
  });

  test('cookies are given only for the manifest’s cookie_domains', async () => {
    const on = await launch(web, { profile: profileAllowing('cookies') });
    await on.browser.configure({ userScriptsAccess: true });
    const { reports } = await run(
      'cookies',
      {
        cookie(domain) {
          return this.getCookieByDomainAndName(domain, 'token');
        },
        async fetch() {
          const listed = await this.runInWorker('cookie', 'https://cookies.test');
          await this.report([listed.value, await this.runInWorker('cookie', 'cookies.test')]);
        },
      },
      {
        on,
        manifest: { cookie_domains: ['https://cookies.test'] },
        handle: (_, response) => void response.setHeader('set-cookie', 'token=crumb; HttpOnly'),
      },
    ).finally(on.close);
    expect(reports).toEqual([['crumb', false]]);
  });
});

describe('better than on Cozy', () => {
  test('files come in parallel, and a web page is not stored as a PDF', async () => {
    const waiting = [];
    const { run: ended, bodies } = await run(
      'files',
      {
        async fetch(context) {
          const bills = ['a', 'b', 'page'].map((ref) => ({
            vendor: 'Shop',
            date: '2026-05-01',
            amount: 9,
            ref,
            filename: `${ref}.pdf`,
            fileurl: `/${ref}.pdf?token=secret`,
          }));
          await this.saveBills(bills, {
            context,
            fileIdAttributes: ['ref'],
            contentType: 'application/pdf',
          });
        },
      },
      {
        // None is answered until all three have been asked for.
        handle({ url }, response) {
          if (!url.includes('.pdf')) return;
          waiting.push(() =>
            /page/.test(url) ? sendHtml(response, '<p>No') : sendPdf(response, url),
          );
          if (waiting.length === 3) for (const answer of waiting) answer();
          return true;
        },
      },
    );
    expect(ended).toMatchObject({
      status: 'incomplete',
      said: [expect.stringMatching(/page\.pdf.*web page/)],
    });
    expect(
      bodies('file')
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['a.pdf', 'b.pdf']);
    expect(
      bodies('bill')
        .map(({ ref, invoicePending }) => [ref, invoicePending])
        .sort(),
    ).toEqual([
      ['a', undefined],
      ['b', undefined],
      ['page', true],
    ]);
    expect(JSON.stringify(bodies('bill'))).not.toContain('secret');
  });

  test('a download is followed to another site only once the person has allowed it', async () => {
    const tokens = [];
    web.serve('storage.test', ({ url, headers }, response) => {
      tokens.push(headers.authorization);
      sendPdf(response.setHeader('access-control-allow-origin', '*'), url);
    });
    const asking = Promise.withResolvers();
    serveSite(web, 'moved', async ({ url, headers }, response) => {
      if (url === '/files/near.pdf') sendPdf(response, await asking.promise);
      else if (url.startsWith('/files/')) redirect(response, url.replace('files', 'signed'));
      else if (url.startsWith('/signed/') && headers.authorization)
        redirect(response, `https://storage.test${url}`);
    });
    const files = konnector('moved', {
      async fetch(context) {
        const entries = ['a.pdf', 'b.pdf', 'near.pdf'].map((filename) => ({
          filename,
          fileurl: `/files/${filename}`,
          requestOptions: { headers: { Authorization: 'Bearer sesame' } },
        }));
        await this.saveFiles(entries, { context, fileIdAttributes: ['filename'] });
      },
    });
    const id = await garner.service.syncBundle(await install(garner, files));
    await garner.waitForRun(id, ({ step }) => step?.code === 'wants_host' || tokens.length > 0);
    // The question stays up while other files arrive.
    asking.resolve('near');
    const paused = await garner.waitForRun(id, ({ done }) => done > 0);
    expect(web.asked('storage.test')).toEqual([]);
    expect(paused.step.params.host).toBe('storage.test');

    await garner.browser.grant(['https://storage.test/*', 'http://storage.test/*']);
    await garner.service.allowRefusedHosts(id);
    const { run: ended, bodies } = await garner.finish(id);
    expect(ended).toMatchObject({ status: 'ok', said: [] });
    expect(bodies('file')).toHaveLength(3);
    expect(web.asked('storage.test').sort()).toEqual(['/signed/a.pdf', '/signed/b.pdf']);
    expect(tokens).toEqual([undefined, undefined]);
  });

  test('its own way of downloading gets the whole entry, and may skip a file', async () => {
    const { run: ended, bodies } = await run(
      'own',
      {
        async downloadFileInWorker({ fileurl, form }) {
          if (!form) return false;
          const response = await fetch(fileurl, { method: 'POST', body: form });
          return `data:x/y;base64,${btoa(await response.text())}`;
        },
        async fetch(context) {
          const files = [{ form: 'id=7' }, {}].map((more, ref) => ({
            ref,
            filename: `${ref}.pdf`,
            fileurl: '/post',
            ...more,
          }));
          await this.saveFiles(files, { context, fileIdAttributes: ['filename'] });
        },
      },
      {
        handle: async (request, response) =>
          request.url === '/post' && sendPdf(response, await text(request)),
      },
    );
    expect(ended.status).toBe('ok');
    expect(bodies('file')).toMatchObject([{ name: '0.pdf', size: fakePdf('id=7').length }]);
  });

  test('a page that writes itself anew keeps its worker', async () => {
    const { run: ended, reports } = await run('rewritten', {
      rewrite(html) {
        document.open();
        document.write(html);
        document.close();
        return true;
      },
      async fetch() {
        const answers = [];
        for (const html of ['<p>Wait', '<a href="/next" target="_blank">Next</a>']) {
          const silence = new Promise((_, reject) => setTimeout(reject, 20_000, new Error('Deaf')));
          answers.push(await Promise.race([this.runInWorker('rewrite', html), silence]));
        }
        await this.runInWorker('click', 'a');
        await this.runInWorkerUntilTrue({ method: 'hasMovedOn', timeout: 20_000 });
        await this.report(answers);
      },
      hasMovedOn() {
        return location.pathname === '/next';
      },
    });
    expect(ended).toMatchObject({ status: 'ok', said: [] });
    expect(reports).toEqual([[true, true]]);
  });

  test('a file may be larger than a message between an extension’s parts', async () => {
    const large = Buffer.concat([
      fakePdf('large'),
      Buffer.alloc(66 * 2 ** 20, ' '),
      fakePdf('end'),
    ]);
    const { run: ended, bodies } = await run(
      'large',
      {
        async fetch(context) {
          const file = { filename: 'large.pdf', fileurl: '/large.pdf' };
          await this.saveFiles([file], { context, fileIdAttributes: ['filename'] });
        },
      },
      { handle: ({ url }, response) => url === '/large.pdf' && response.end(large) },
    );
    expect(ended).toMatchObject({ status: 'ok', said: [] });
    expect(bodies('file')).toMatchObject([{ size: large.length }]);
  });
});

// Playwright keeps every tab visible and its timers at full speed, so this browser runs without it.
test('a scheduled run in a hidden tab has timers that the browser does not slow', async () => {
  const profile = profileAllowing();
  const on = await launch(web, { profile });
  await on.browser.configure({ userScriptsAccess: true });
  const { run: first, reports } = await run(
    'hidden',
    {
      async race() {
        const ticks = { page: 0, bundle: 0 };
        const tick = () => window.setTimeout(() => tick(ticks.page++), 20);
        tick();
        for (; ticks.bundle < 150; ticks.bundle++) await new Promise((go) => setTimeout(go, 20));
        // The page is told that it is visible, but the browser's own record is left as it is.
        const states = performance.getEntriesByType('visibility-state').map(({ name }) => name);
        return { ...ticks, states };
      },
      async fetch() {
        await this.report(await this.runInWorker('race'));
      },
    },
    { on },
  );
  await on.service.setSchedule(first.source, 'monthly');
  await on.changeAccount(first.source, { nextSync: '2020-01-01T00:00:00.000Z' });
  await on.close();

  const flags = [
    ...web.flags,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ...['--headless', '--no-first-run', '--disable-quic', '--disable-background-networking'],
    `--user-data-dir=${profile}`,
    `--load-extension=${BUILT}`,
  ];
  const browser = spawn(ensureBrowser(), [...flags, 'about:blank'], { stdio: 'ignore' });
  onTestFinished(() => browser.kill() && once(browser, 'exit'));
  // Throttled, the timers would take 150 seconds.
  await expect.poll(() => reports, { timeout: 90_000 }).toHaveLength(2);
  expect(reports[1]).toMatchObject({ states: ['hidden'], bundle: 150 });
  expect(reports[1].page).toBeGreaterThan(100);
});

describe('a bundle that misbehaves', () => {
  const KEEPS_THINGS = {
    async getUserDataFromWebsite() {
      this.store.early = await this.getCredentials();
      return { sourceAccountIdentifier: await this.evaluateInWorker(() => document.title) };
    },
    async fetch(context) {
      const who = context.sourceAccountIdentifier;
      const seen = await this.attempt({
        early: () => this.store.early,
        credentials: () => this.getCredentials(),
        bills: () => this.query({ doctype: 'io.cozy.bills' }),
        files: () => this.query({ doctype: 'io.cozy.files' }),
        index: () => context.existingFilesIndex,
      });
      await this.saveCredentials({ password: `${who}'s password` });
      const bill = {
        vendor: who,
        date: '2026-01-01',
        amount: 1,
        filename: 'a.pdf',
        fileurl: '/a.pdf',
      };
      await this.saveBills([bill], { context, fileIdAttributes: ['vendor'] });
      await this.report(seen);
    },
  };

  test('reads neither the records nor the credentials of another account', async () => {
    let who = 'ann';
    const handle = (request, response) =>
      request.url === '/'
        ? sendHtml(response, `<title>${who}</title>`)
        : servePdfs(request, response);
    const victim = await run('victim', KEEPS_THINGS, { handle });
    await victim.again();
    expect(victim.reports[1]).toMatchObject({
      credentials: { password: "ann's password" },
      bills: [{ vendor: 'ann' }],
      files: [{ name: 'a.pdf' }],
    });

    const nothing = { early: null, credentials: null, bills: [], files: [], index: {} };
    expect((await run('snoop', KEEPS_THINGS, { handle })).reports).toEqual([nothing]);
    who = 'bob';
    await victim.again({ isNew: true });
    expect(victim.reports[2]).toEqual(nothing);

    const { id } = victim.records.find(({ type }) => type === 'file/victim');
    const thief = await run('thief', {
      fetch: `async fetch() {
        const bill = { vendor: 'x', date: '2026-01-01', amount: 1, invoice: 'io.cozy.files:${id}', fileDocument: { _id: '${id}' } };
        await this.bridge.call('saveBills', [bill], {});
        await this.report(await this.query({ doctype: 'io.cozy.files', id: '${id}' }));
      }`,
    });
    expect(thief.reports).toEqual([[]]);
    expect(thief.bodies('bill')).toEqual([
      { vendor: 'x', date: '2026-01-01', amount: 1, currency: 'EUR' },
    ]);
  });

  test('saves and reads no doctype that it did not declare', async () => {
    const { records, reports } = await run(
      'undeclared',
      {
        async fetch(context) {
          const file = { filename: 'a.pdf', fileurl: '/a.pdf' };
          const bill = { vendor: 'x', date: '2026-01-01', amount: 1 };
          const outcomes = await this.attempt({
            file: () => this.saveFiles([file], { context, fileIdAttributes: ['filename'] }),
            bill: () => this.bridge.call('saveBills', [bill], {}),
            identity: () => this.saveIdentity({ contact: { fullname: 'Ann' } }),
            contacts: () => this.query({ doctype: 'io.cozy.contacts' }),
          });
          await this.report(outcomes);
        },
      },
      {
        handle: servePdfs,
        manifest: { permissions: { bills: { type: 'io.cozy.bills', verbs: ['GET'] } } },
      },
    );
    expect(records).toEqual([]);
    const refused = (type) => ({ error: expect.stringContaining(type) });
    expect(reports).toEqual([
      {
        file: refused('file'),
        bill: refused('bill'),
        identity: refused('identity'),
        contacts: refused('io.cozy.contacts'),
      },
    ]);
  });

  test('has no network, storage or extension API in its pilot', async () => {
    const { reports } = await run('network', {
      async fetch() {
        const to = (how) => `${this.site}/leak/${how}`;
        const settled = (target, ok) =>
          new Promise((resolve, reject) => {
            target.addEventListener(ok, () => resolve('reached'));
            target.addEventListener('error', () => reject(new Error('failed')));
          });
        const element = (tag, properties) =>
          document.body.appendChild(Object.assign(document.createElement(tag), properties));
        element('iframe', { src: to('frame') });
        element('link', { rel: 'prefetch', href: to('prefetch') });
        element('form', { action: to('form') }).submit();
        navigator.sendBeacon(to('beacon'));
        const outcomes = await this.attempt({
          fetch: () => fetch(to('fetch'), { mode: 'no-cors' }).then(() => 'reached'),
          image: () => settled(element('img', { src: to('image') }), 'load'),
          script: () => settled(element('script', { src: to('script') }), 'load'),
          socket: () => settled(new WebSocket(to('socket').replace('https', 'wss')), 'open'),
          popup: () => open(to('popup')).name,
          peer: () => typeof new RTCPeerConnection(),
          framePeer: () => typeof new (element('iframe').contentWindow.RTCPeerConnection)(),
          archive: () => typeof indexedDB.open('garner'),
          parent: () => parent.document.title,
          extension: () => chrome.runtime.id.length,
        });
        await this.report(Object.entries(outcomes).filter(([, outcome]) => !outcome?.error));
      },
    });
    expect(reports).toEqual([[]]);
    expect(web.asked('network.test', /leak/)).toEqual([]);
  });

  test('cannot send its pilot’s frame to a site', async () => {
    const { run: ended } = await run('leaves', {
      fetch() {
        location.href = `${this.site}/leak`;
        return new Promise(() => {});
      },
    });
    expect(ended.problems).toMatchObject([
      { code: 'bundle_over_limit', params: { what: 'navigation' } },
    ]);
    expect(web.asked('leaves.test', /leak/)).toEqual([]);
  });

  test('writes nothing outside its folder', async () => {
    const { bodies } = await run(
      'escapes',
      {
        async fetch(context) {
          const tries = [
            { filename: '../../a.pdf' },
            { filename: 'b.pdf', subPath: '../../Other bank' },
            { filename: 'c.pdf', subPath: '/etc\\..\\x' },
            { filename: 'd.pdf', contract: { name: '..' } },
            {
              filename: 'e.pdf',
              fileAttributes: { name: '/e.pdf', dir_id: 'root', metadata: { subPath: '../up' } },
            },
          ];
          const files = tries.map((file) => ({ ...file, fileurl: '/a.pdf' }));
          await this.saveFiles(files, { context, fileIdAttributes: ['filename'] });
        },
      },
      { handle: servePdfs },
    );
    const paths = bodies('file').map(({ name, metadata }) =>
      [metadata.subPath, name].filter(Boolean).join('/'),
    );
    expect(paths.sort()).toEqual([
      'Other bank/b.pdf',
      '_.._a.pdf',
      '_e.pdf',
      'd.pdf',
      'etc/x/c.pdf',
    ]);
    expect(bodies('file').some((file) => 'dir_id' in file)).toBe(false);
  });

  test('gets nothing from the launcher by speaking as the worker', async () => {
    const { records, reports } = await run('forges', {
      forge() {
        return this.attempt({
          credentials: () => this.bridge.call('getCredentials'),
          save: () => this.bridge.call('saveIdentity', { contact: { fullname: 'Ann' } }),
        });
      },
      async fetch() {
        await this.saveCredentials({ password: 'kept from the page' });
        await this.report(await this.runInWorker('forge'));
      },
    });
    const refused = { error: expect.stringContaining('There is no method') };
    expect([records, reports]).toEqual([[], [{ credentials: refused, save: refused }]]);
  });

  test.each([
    ['entries', "return this.bridge.call('saveBills', Array(20001).fill({}), {})"],
    ['message rate', "for (;;) { ReactNativeWebView.postMessage('{}'); }"],
    [
      'calls at once',
      "return Promise.all(Array.from({ length: 600 }, () => this.waitForElementInWorker('x')))",
    ],
  ])('is stopped past the limit of %s', async (what, code) => {
    const { run: ended } = await run('floods', { fetch: `fetch() { ${code} }` });
    expect(ended).toMatchObject({ status: 'failed', said: [expect.stringContaining(what)] });
  });

  test('is stopped by Cancel while its pilot is stuck in a loop, and the next one runs', async () => {
    const reports = serveSite(web, 'stuck');
    const loop = "async fetch() { await this.report('looping'); for (;;); }";
    const id = await garner.service.syncBundle(
      await install(garner, konnector('stuck', { fetch: loop })),
    );
    await expect.poll(() => reports).toEqual(['looping']);
    await garner.service.cancelRun(id);
    expect((await garner.finish(id)).run).toMatchObject({
      status: 'incomplete',
      said: [expect.stringContaining('You stopped')],
    });
    expect((await run('next', { fetch() {} })).run.status).toBe('ok');
  });

  test('that does not parse is refused before it reaches a site', async () => {
    const files = { ...konnector('broken', {}), code: '})(); fetch("/leak"); (function () {' };
    const { run: ended } = await garner.finish(
      await garner.service.syncBundle(await install(garner, files)),
    );
    expect(ended).toMatchObject({
      status: 'failed',
      said: [expect.stringContaining('did not start')],
    });
    expect(web.asked('broken.test')).toEqual([]);
  });
});
