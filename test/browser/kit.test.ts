import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { english } from '../../src/core/model/locales.ts';
import { launch } from '../support/extension.ts';
import { ROOT } from '../support/folders.ts';
import { copyProject } from '../support/variant-build.ts';
import { fakePdf, redirect, sendHtml, startWeb } from '../support/web.ts';

const CSP =
  "default-src 'none'; script-src 'self'; connect-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'";

const SCRIPT = `
  window.pageSecret = 'from the page';
  window.nativeFetch = String(fetch).includes('[native code]');
  fetch('/api/early');
  addEventListener('input', ({ target }) => { window.typed = target.value; });
  addEventListener('click', ({ target }) => {
    if (target.id === 'add') {
      document.body.append(Object.assign(document.createElement('p'), { id: 'late', textContent: window.typed }));
    }
    if (target.id === 'post') {
      for (const method of ['GET', 'POST']) {
        const xhr = new XMLHttpRequest();
        xhr.open(method, '/api/xhr');
        xhr.setRequestHeader('Authorization', 'Bearer sesame');
        xhr.send();
      }
    }
  });
  if (location.href.endsWith('/second')) addEventListener('load', () => location.assign('/third'));
`;

const pageWith = (content) =>
  `<!doctype html><meta name="probe"><script src="/app.js"></script><i id="signed-in"></i>${content}`;

/** A second connector: it has its own way of downloading, and too little time. */
const HASTY = {
  'manifest.ts': `export const manifest = { slug: 'hasty', name: 'Hasty', version: 1, hosts: ['$site'],
    serviceTypes: ['file/hasty'], timeLimitMinutes: 0.2 };`,
  'page.ts': `export const detect = (page) => (page.url.includes('hasty') ? page.url : undefined);
    export const checkAuthenticated = () => true;
    export const downloadFileInWorker = (page, { fileurl }) =>
      page.downloadFileInWorker({ fileurl: fileurl + '?ticket=1' });`,
  'pilot.ts': `export const getUserDataFromWebsite = async () => ({ sourceAccountIdentifier: 'me' });
    export async function fetch(pilot) {
      await pilot.saveFiles([{ key: 'a', filename: 'a.pdf', fileurl: '/a.pdf' }]);
      await new Promise(() => {});
    }`,
};

let web, garner, project, tab;
let sites = 0;

beforeAll(async () => {
  project = copyProject();
  cpSync(join(ROOT, 'test/fixtures/probe'), project.path('src/connectors/probe'), {
    recursive: true,
  });
  mkdirSync(project.path('src/connectors/hasty'));
  for (const [name, code] of Object.entries(HASTY))
    writeFileSync(project.path('src/connectors/hasty', name), code);
  web = await startWeb();
  web.serve('cdn.test', ({ url }, response) => {
    if (url === '/page') sendHtml(response, pageWith('<h1>On the CDN</h1>'));
    else if (url === '/to-bystander') redirect(response, 'https://bystander.test/');
    else response.end('from the CDN');
  });
  garner = await launch(web, { extension: await project.build() });
  await (await vi.waitUntil(garner.welcome, { timeout: 60_000 })).close();
  tab = await garner.browser.openTab();
});

afterAll(async () => {
  await garner?.close();
  web?.close();
  project?.remove();
});

/** A site under a strict CSP, whose `routes` a test may add to. */
async function probeSite(scenario, routes = {}) {
  const host = `probe${++sites}.test`;
  const html = (content) => (response) =>
    sendHtml(response, pageWith(content), 200, { 'content-security-policy': CSP });
  const all = {
    '/': html(
      '<h1>Start</h1><input id="query"><button id="add">Add</button><button id="post">Post</button><a href="/">Stay</a><a href="/second">Onward</a>',
    ),
    '/second': html('<h1>Second</h1>'),
    '/third': html('<h1>Third</h1>'),
    '/app.js': (response) =>
      response.writeHead(200, { 'content-type': 'text/javascript' }).end(SCRIPT),
    '/api/early': (response) =>
      response.writeHead(200, { 'content-type': 'application/json' }).end('{"n":1}'),
    '/api/xhr': (response, { method }) => response.end(`answer to ${method}`),
    '/plan': (response) => response.end(JSON.stringify(site.plan)),
    ...routes,
  };
  const url = web.serve(host, (request, response) => {
    const route = all[new URL(request.url, url).pathname];
    if (route) route(response, request);
    else if (request.url.includes('.pdf')) response.end(fakePdf(request.url));
    else response.writeHead(404).end();
  });
  await tab.page.goto(`${url}?scenario=${scenario}`);
  await tab.page.bringToFront();
  const site = {
    host,
    tab,
    async sync() {
      const result = await garner.sync(site.tab);
      const log = result.run.log.map(({ notice }) => english.explain(notice));
      return {
        ...result,
        log,
        seen: result.bodies('link').find((link) => link.url === 'seen')?.seen,
      };
    },
  };
  return site;
}

describe('pilot and worker', () => {
  test('CliSK’s page methods work across navigations, in CliSK’s run order', async () => {
    const { run, seen, log } = await (await probeSite('dom')).sync();
    expect(run.said).toEqual([]);
    expect(seen).toEqual({
      before: false,
      echoed: 'thé',
      heading: 'Second',
      store: { heading: 'Start', ready: '/second', signOutCalled: true },
      dataUri: `data:application/json;base64,${btoa('{"n":1}')}`,
      missing: 'timed_out',
      stillIn: 'timed_out',
      noTarget: 'unreadable',
      thrown: 'unexpected',
      inherited: 'unexpected',
      signedOut: true,
    });
    const steps = ['ensureAuthenticated', 'getUserDataFromWebsite', 'fetch'];
    expect(log.filter((line) => steps.includes(line))).toEqual(steps);
  });

  test('evaluateInWorker sees the page’s own globals under a strict CSP', async () => {
    const { seen } = await (await probeSite('evaluate')).sync();
    expect(seen).toEqual({
      global: 'from the page!',
      awaited: { n: 1 },
      thrown: null,
      date: 'Date is not JSON',
    });
  });

  test('interception hears fetch and XHR from the first script on, and logs no token', async () => {
    const { seen, log } = await (await probeSite('intercept')).sync();
    expect(seen).toEqual({
      early: { n: 1 },
      posted: ['POST', 'answer to POST'],
      none: 'timed_out',
    });
    expect(log).toContain('Got Bearer ••• at /x?token=…');
    expect(await garner.own.evaluate(() => chrome.scripting.getRegisteredContentScripts())).toEqual(
      [],
    );
  });

  test('a blocked tab ignores the person until unblocked, and their own tab is not intercepted', async () => {
    let goOn;
    const site = await probeSite('block', {
      '/go-on': (response) => {
        goOn = () => response.end();
      },
    });
    const id = await garner.start(site.tab);
    await expect.poll(() => goOn).toBeDefined();
    const page = await garner.runPage(`${site.host}/?blocked`);
    expect(await garner.activeTabId()).not.toBe(site.tab.tabId);
    await page.click('#add', { force: true });
    await page.press('#add', 'Enter');
    expect(await page.locator('#late').count()).toBe(0);

    await site.tab.page.reload();
    expect(await site.tab.page.evaluate('nativeFetch')).toBe(true);
    expect(await page.evaluate('nativeFetch')).toBe(false);

    goOn();
    await page.click('#add', { noWaitAfter: true }).catch(() => {});
    expect((await garner.finish(id)).run.status).toBe('ok');
    expect(await garner.activeTabId()).toBe(site.tab.tabId);
  });

  test('hosts and types outside the manifest are refused, and fetched pages are not run', async () => {
    const site = await probeSite('refuse', {
      '/to-elsewhere': (response) => redirect(response, 'https://undeclared.test/'),
      '/to-cdn': (response) => redirect(response, 'https://cdn.test/text'),
      '/huge': (response) => response.writeHead(200, { 'content-length': 2 ** 30 }).write('x'),
      '/latin1': (response) =>
        response.end(Buffer.from(pageWith('<meta charset="iso-8859-1"><h1>Été</h1>'), 'latin1')),
      '/scripted': (response) =>
        sendHtml(
          response,
          pageWith('<h1>Inert</h1><img src="/beacon"><script src="/beacon"></script>'),
        ),
    });
    expect((await site.sync()).seen).toEqual({
      goto: 'host_refused',
      script: 'host_refused',
      page: 'host_refused',
      lookAlike: 'host_refused',
      redirected: expect.stringMatching(/left_site|unreachable/),
      type: 'type_refused',
      traffic: 'traffic() needs hearsTraffic in the manifest',
      huge: 'too_large',
      declared: 'On the CDN',
      viaRedirect: 'from the CDN',
      legacy: 'Été',
      inert: 'Inert',
    });
    expect([
      ...web.asked('elsewhere.test'),
      ...web.asked('evilcdn.test'),
      ...web.asked(site.host, /beacon/),
    ]).toEqual([]);
  });

  test('a redirect’s target is checked before it is asked for, whoever makes the request', async () => {
    const forms = [];
    const site = await probeSite('redirects', {
      '/to-bystander': (response) => redirect(response, 'https://bystander.test/'),
      '/to-cdn': (response) => redirect(response, 'https://cdn.test/to-bystander'),
      // Both are open at once under one address, and each leads to an answer of its own.
      '/form': async (response, request) => {
        if (forms.push([await text(request), response]) < 2) return;
        for (const [name, waiting] of forms.reverse()) redirect(waiting, `/echo?${name}`);
      },
      '/echo': (response, { method, url }) => response.end(`${method} ${url}`),
      '/to-utf8': (response) => redirect(response, Buffer.from('/echo?é').toString('latin1')),
      '/to-latin1': (response) => redirect(response, '/echo?é'),
      '/to-token': (response) => redirect(response, '/token'),
      '/token': (response, { headers }) => response.end(headers.authorization),
    });
    const { seen } = await site.sync();
    expect(web.asked('bystander.test')).toEqual([]);
    expect(seen).toEqual({
      fromPage: 'left_site',
      fromBackground: 'host_refused',
      viaCdn: 'left_site',
      ownDownload: 'unreachable',
      sameAddress: ['GET /echo?a', 'GET /echo?b'],
      unescaped: ['GET /echo?%C3%A9', 'GET /echo?%E9'],
      token: 'Bearer sesame',
    });
    expect(web.asked(site.host, /to-cdn/)).toHaveLength(1);
  });

  test('a connector that never ends is stopped at its time limit, and keeps what it saved', async () => {
    const site = await probeSite('hasty');
    const { run, bodies } = await site.sync();
    expect(run).toMatchObject({
      connector: 'hasty',
      status: 'incomplete',
      problems: [{ code: 'time_limit' }],
    });
    expect(await garner.contentOf(bodies('file')[0])).toContain('/a.pdf?ticket=1');
  });

  test('notes last from sync to sync, and go with an account whose records are kept', async () => {
    const site = await probeSite('notes');
    await site.sync();
    const { run, seen } = await site.sync();
    expect(seen).toEqual({ syncs: 2 });
    await garner.service.removeAccount(run.source, false);
    expect(await garner.store('notes')).toEqual([]);
  });

  test('saveCredentials keeps nothing until the person opts in, and never reaches the log', async () => {
    const site = await probeSite('credentials');
    const { run, log } = await site.sync();
    expect(log).toContain('The password is •••');
    expect((await site.sync()).seen).toEqual({ hadCredentials: false });
    await garner.service.rememberCredentials(run.source, true);
    await site.sync();
    expect((await site.sync()).seen).toEqual({ hadCredentials: true });
  });
});

describe('saving', () => {
  const bill = (date, fileurl, more) => ({
    vendor: 'Gym',
    date,
    amount: 9.99,
    currency: 'EUR',
    fileurl,
    ...more,
  });

  async function documentsOf({ bodies, fileOf }) {
    const files = bodies('bill').map(({ invoice }) => fileOf(invoice));
    const labels = await Promise.all(
      files.map(async (file) => /% (\S+)/.exec(await garner.contentOf(file))[1]),
    );
    return { names: files.map(({ name }) => name).sort(), labels: labels.sort() };
  }

  test('case 12: look-alike bills stay apart, each with its own PDF, as the list grows', async () => {
    const site = await probeSite('bills');
    site.plan = { bills: [bill('2025-02-10', '/b.pdf'), bill('2025-02-10', '/a.pdf')] };
    await site.sync();
    site.plan.bills.unshift(bill('2025-03-10', '/c.pdf'));
    expect(await documentsOf(await site.sync())).toEqual({
      names: [
        '2025-02-10_Gym_9.99EUR (2).pdf',
        '2025-02-10_Gym_9.99EUR.pdf',
        '2025-03-10_Gym_9.99EUR.pdf',
      ],
      labels: ['/a.pdf', '/b.pdf', '/c.pdf'],
    });
    site.plan.bills.splice(2, 0, bill('2025-02-10', '/d.pdf'));
    expect((await documentsOf(await site.sync())).labels).toEqual([
      '/a.pdf',
      '/b.pdf',
      '/c.pdf',
      '/d.pdf',
    ]);
    expect(web.asked(site.host, /\.pdf/)).toHaveLength(4);
  });

  test('look-alike bills whose links change at each visit are not doubled', async () => {
    const site = await probeSite('bills');
    for (const visit of [1, 2]) {
      site.plan = {
        bills: ['a', 'b'].map((name) => bill('2025-02-10', `/${name}.pdf?visit=${visit}`)),
      };
      expect((await site.sync()).bodies('bill')).toHaveLength(2);
    }
    expect(web.asked(site.host, /\.pdf/)).toHaveLength(2);
  });

  test('case 13: a title becomes a legal file name and stays whole in the record', async () => {
    const site = await probeSite('bills');
    const requestOptions = { headers: { authorization: 'Bearer sesame' } };
    site.plan = {
      bills: [
        bill('2025-03-31', '/slip.pdf?key=sesame', { title: 'Pay slip: 03/2025?', requestOptions }),
      ],
    };
    const { bodies, records } = await site.sync();
    expect(bodies('file')).toMatchObject([{ name: 'Pay slip_ 03_2025_.pdf' }]);
    expect(bodies('bill')).toMatchObject([{ title: 'Pay slip: 03/2025?' }]);
    expect(JSON.stringify(records)).not.toContain('sesame');
  });

  test('a bill keeps its document after the site stops offering it', async () => {
    const site = await probeSite('bills');
    site.plan = { bills: [bill('2025-03-31', '/1.pdf', { vendorRef: '1' })] };
    const before = await site.sync();
    site.plan.bills[0].fileurl = undefined;
    expect((await site.sync()).records).toEqual(before.records);
  });

  test('a bill that breaks its data map is reported, and the others are saved', async () => {
    const site = await probeSite('bills');
    site.plan = {
      bills: [
        bill('31/03/2025', '/1.pdf', { vendorRef: 'A' }),
        bill('2025-03-31', '/2.pdf', { colour: 'red' }),
      ],
    };
    const { run, bodies } = await site.sync();
    expect(run).toMatchObject({
      status: 'incomplete',
      said: [expect.stringMatching(/“A” was not saved.*date/)],
    });
    expect(bodies('bill')).toMatchObject([{ colour: 'red' }]);
    expect(web.asked(site.host, /\.pdf/)).toEqual(['/2.pdf']);
  });

  test('saveFiles takes CliSK’s options, and replaces a held file only when told to', async () => {
    const site = await probeSite('files');
    const options = {
      fileIdAttributes: ['vendorId'],
      contentType: 'application/pdf',
      qualificationLabel: 'pay_sheet',
      subPath: '../2025',
    };
    site.plan = {
      options,
      files: [
        { vendorId: 1, filename: 'slip', fileurl: '/1.pdf' },
        {
          vendorId: 2,
          filename: 'slip.pdf',
          fileurl: '/2.pdf',
          fileAttributes: { metadata: { draft: true } },
        },
        {
          vendorId: 3,
          filename: 'inline.pdf',
          dataUri: `data:text/plain;base64,${fakePdf('inline').toString('base64')}`,
        },
      ],
    };
    await site.sync();
    const { run, bodies } = await site.sync();
    expect(run.status).toBe('ok');
    expect(
      bodies('file')
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['inline.pdf', 'slip (2).pdf', 'slip.pdf']);
    expect(bodies('file')[0]).toMatchObject({
      mime: 'application/pdf',
      metadata: { subPath: '2025', qualification: { label: 'pay_sheet' } },
    });
    expect(web.asked(site.host, /\.pdf/).sort()).toEqual(['/1.pdf', '/2.pdf', '/2.pdf']);
  });

  test('a file above the browser’s 64 MiB message limit arrives whole', async () => {
    const big = Buffer.concat([fakePdf('big'), Buffer.alloc(70 * 2 ** 20, 7)]);
    const site = await probeSite('bills', { '/big.pdf': (response) => response.end(big) });
    site.plan = { bills: [bill('2025-01-01', '/big.pdf')] };
    expect((await site.sync()).bodies('file')).toMatchObject([{ size: big.length }]);
    expect((await garner.service.checkArchive()).damagedFiles).toEqual([]);
  });

  test('case 21: a bookmark without an author is reported, and the other two are saved', async () => {
    const item = (name, author) =>
      `<li><a href="https://${name}.example/">${name}</a>${author ? `<b class="author">${author}</b>` : ''}`;
    const list = pageWith(item('one', 'A') + item('two') + item('three', 'C'));
    const site = await probeSite('bookmarks', {
      '/bookmarks': (response) => sendHtml(response, list),
    });
    const { run, bodies } = await site.sync();
    expect(
      bodies('link')
        .flatMap(({ author }) => author ?? [])
        .sort(),
    ).toEqual(['A', 'C']);
    expect(run).toMatchObject({
      status: 'incomplete',
      said: [expect.stringContaining('“two” was not saved')],
    });
  });
});
