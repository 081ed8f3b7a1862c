import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { demoCustomer, makeInvoices } from '../../src/cli/demo/customers.ts';
import { invoicesPage } from '../../src/cli/demo/pages.ts';
import {
  DETAIL,
  fillSignIn,
  hangAfter,
  LIST,
  openSignedIn,
  PDF,
  serveDemoShop,
  signInTo,
} from '../support/demo-shop.ts';
import { launch } from '../support/extension.ts';
import { fakePdf, redirect, sendHtml, startWeb } from '../support/web.ts';

const NO_WAIT = { signInTimeout: 0 };
const CODE_FORM =
  '<!doctype html><form method="post" action="/code"><input name="code" autocomplete="one-time-code"></form>';
const isWaiting = ({ step }) => step?.code === 'waiting_for_person';

/** Sends the start of a page, and breaks the connection when `when` has settled. */
function cutOff(response, when) {
  response.writeHead(200, { 'content-type': 'text/html' });
  response.write('<!doctype html><h1>Invoices</h1><img src="/logo.png">', async () => {
    await when;
    response.destroy();
  });
}

function cutOffLate(response, shop) {
  const asked = new Promise((resolve) => {
    shop.fault = (_, image) => image.end(resolve);
  });
  cutOff(response, asked);
}

let web, garner, personalTab;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
  personalTab = await garner.browser.openTab();
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

async function signedInShop(invoices, others) {
  const shop = serveDemoShop(web, invoices, others);
  await personalTab.page.goto(await signInTo(garner, shop));
  web.forget();
  return { shop, tab: personalTab };
}

describe('a run', () => {
  test('works in its own tab, leaves the person’s alone, and asks 4 things at once', async () => {
    const { shop, tab } = await signedInShop(12);
    // Nothing is answered until four requests are open, which also shows that four are made.
    const held = [];
    shop.fault = async ({ url }) => {
      if (DETAIL.test(url) && held.length < 4) {
        await new Promise((release) => held.push(release) === 4 && held.map((go) => go()));
      }
      return false;
    };
    await tab.page.evaluate('window.untouched = true');
    await garner.browser.grant([`${shop.url}*`]);
    await tab.page.bringToFront();
    const tabs = await garner.tabIds();

    const { run, bodies, fileOf } = await garner.sync(tab);
    expect(run).toMatchObject({ status: 'ok', created: 25, expected: 12, done: 12, full: true });
    const first = bodies('bill').find(({ vendorRef }) => vendorRef === 'INV-1001');
    expect(first).toMatchObject({
      date: '2025-01-03',
      amount: 69.5,
      currency: 'EUR',
      items: [{ name: 'Café moulu, 250 g', quantity: 1, amount: 7.45 }, {}, {}],
    });
    expect(fileOf(first.invoice).mime).toBe('application/pdf');
    expect(web.mostAtOnce.get(shop.host)).toBe(4);
    expect(web.hits.filter(({ method }) => method !== 'GET')).toEqual([]);
    expect(await tab.page.evaluate('window.untouched')).toBe(true);
    expect(await garner.tabIds()).toEqual(tabs);
    expect(await garner.activeTabId()).toBe(tab.tabId);
  });

  test('is quick the second time: no entry, no file, and only the pages with news', async () => {
    const { shop, tab } = await signedInShop(22);
    await garner.sync(tab);
    const entries = await garner.entries();
    web.forget();
    expect((await garner.sync(tab)).run).toMatchObject({
      status: 'ok',
      full: false,
      created: 0,
      updated: 0,
      unchanged: 45,
    });
    expect(await garner.entries()).toBe(entries);
    expect([...shop.asked(PDF), ...shop.asked(DETAIL), ...shop.asked(/page=/)]).toEqual([]);

    shop.customer.invoices = makeInvoices(23);
    expect((await garner.sync(tab)).run).toMatchObject({ status: 'ok', created: 2 });
    expect([...shop.asked(PDF), ...shop.asked(/page=/)]).toEqual([
      '/invoices/INV-1023.pdf',
      '/invoices?page=2',
    ]);

    shop.customer.invoices.at(-1).items[0].name = 'Renamed';
    web.forget();
    expect((await garner.sync(tab, { everything: true })).run).toMatchObject({
      full: true,
      created: 0,
      updated: 1,
    });
    expect([shop.asked(DETAIL).length, shop.asked(PDF).length]).toEqual([23, 0]);

    shop.customer.invoices.at(-1).items[0].cents += 100;
    expect((await garner.sync(tab, { everything: true })).run).toMatchObject({
      status: 'ok',
      created: 0,
      updated: 2,
    });
    expect(shop.asked(PDF)).toEqual(['/invoices/INV-1001.pdf']);
  });

  test.each([
    ['cancelled', (id) => garner.service.cancelRun(id)],
    ['tab_closed', async (_, shop, tab) => (await garner.runPage(shop.host, tab)).close()],
  ])('that is %s keeps what it saved, and the next one finishes', async (code, stop) => {
    const { shop, tab } = await signedInShop(12);
    hangAfter(shop, DETAIL, 5);
    const id = await garner.start(tab);
    await garner.waitForRun(id, ({ done }) => done === 5);
    expect(await garner.service.syncTab(tab.tabId)).toBe(id);
    await stop(id, shop, tab);
    expect((await garner.finish(id)).run).toMatchObject({
      status: 'incomplete',
      problems: [{ code }],
      createdByKind: { bill: 5 },
    });

    shop.fault = () => false;
    expect((await garner.sync(tab)).run).toMatchObject({
      status: 'ok',
      createdByKind: { bill: 7, pdf: 7 },
    });
  });

  test('keeps two accounts on one site apart, and never signs one out for the other', async () => {
    const other = { ...demoCustomer(), email: 'other@shop.example', invoices: makeInvoices(3) };
    const { shop, tab } = await signedInShop(2, [other]);
    const first = await garner.sync(tab);
    const second = await garner.sync(await openSignedIn(garner, shop, other));
    expect([first.bodies('bill').length, second.bodies('bill').length]).toEqual([2, 3]);
    expect(new Set([...first.records, ...second.records].map(({ id }) => id)).size).toBe(12);

    const { run, records } = await garner.finish(
      await garner.service.syncAccount(first.run.source),
    );
    expect(run).toMatchObject({ status: 'failed', problems: [{ code: 'wrong_account' }] });
    expect(records).toEqual(first.records);
    expect(shop.asked(/sign-out/)).toEqual([]);
  });

  test.each([
    ['answers 500', (response) => sendHtml(response, 'Oops', 500), 'http_status'],
    ['drops the connection', (response) => response.destroy(), 'unreachable'],
    ['drops it in the middle of the page', (response) => cutOff(response), 'unreachable'],
    ['drops it once the page has asked for more', cutOffLate, 'unreachable'],
  ])('fails, and asks for no sign-in, when the site %s', async (_, answer, code) => {
    const { shop, tab } = await signedInShop(2);
    shop.fault = (_request, response) => answer(response, shop);
    expect((await garner.sync(tab)).run).toMatchObject({ status: 'failed', problems: [{ code }] });
  });

  test('a page that a script has left open is not taken for one that was cut off', async () => {
    const { shop, tab } = await signedInShop(2);
    const page = invoicesPage(shop.customer, 1);
    const reopening = `<script>onload = () => document.write(${JSON.stringify(page)})</script>`;
    shop.fault = ({ url, headers }, response) =>
      LIST.test(url) &&
      headers['sec-fetch-mode'] === 'navigate' &&
      sendHtml(response, page + reopening);
    await tab.page.reload({ waitUntil: 'commit' });
    await tab.page.waitForFunction(
      'document.readyState === "loading" && !document.scripts.length && document.querySelector("table")',
    );
    expect((await garner.sync(tab)).run).toMatchObject({
      status: 'ok',
      createdByKind: { bill: 2 },
    });
  });

  test('a click on a page that was cut off is answered', async () => {
    const { shop, tab } = await signedInShop(2);
    shop.fault = (_request, response) => cutOff(response);
    await garner.browser.grant([`${shop.url}*`]);
    await tab.page.reload({ waitUntil: 'commit' });
    const status = () =>
      garner.own.evaluate(async (id) => (await chrome.tabs.get(id)).status, tab.tabId);
    await expect.poll(status).toBe('complete');
    expect(await garner.service.inspect(tab.tabId)).toEqual({ kind: 'not-a-site' });
  });

  test('is ok with no bills only when the site says there are none', async () => {
    const { shop, tab } = await signedInShop(0);
    expect((await garner.sync(tab)).run).toMatchObject({ status: 'ok', expected: 0 });
    const hollow = invoicesPage(shop.customer, 1).replace('0 invoices', 'Loading');
    shop.fault = ({ url }, response) => LIST.test(url) && sendHtml(response, hollow);
    expect((await garner.sync(tab)).run).toMatchObject({
      status: 'failed',
      problems: [{ code: 'unreadable' }],
    });
  });
});

describe('files are judged by their bytes', () => {
  const NOT_FILES = {
    'case 10: a maintenance page': (response) =>
      sendHtml(response, '<html>Come back tomorrow</html>', 200, {
        'content-type': 'application/pdf',
      }),
    'a sign-in page': (response) =>
      sendHtml(response, '<html><form><input type="password"></form></html>'),
    'bare text': (response) => response.end('The invoice is not available.'),
    nothing: (response) => response.end(),
    'half a PDF in a whole reply': (response) =>
      response.end('%PDF-1.4\n1 0 obj\n<< /Length 900 >>\nstream\nBT'),
    'a 404': (response) => response.writeHead(404).end(),
    'half a PDF': (response) =>
      response
        .writeHead(200, { 'content-length': 9999 })
        .write(fakePdf('cut'), () => response.destroy()),
    'a redirect to another site': (response) => redirect(response, 'https://elsewhere.test/a.pdf'),
  };

  test('what is not the file is not stored; the bill is kept and its file tried next run', async () => {
    const { shop, tab } = await signedInShop(10);
    const names = Object.keys(NOT_FILES);
    const paths = names.map((_, index) => `/invoices/INV-${1002 + index}.pdf`);
    const nameOf = (path) => names[paths.indexOf(path)];
    shop.fault = ({ url }, response) => paths.includes(url) && NOT_FILES[nameOf(url)](response);
    const first = await garner.sync(tab);
    expect(first.run).toMatchObject({
      status: 'incomplete',
      problems: names.map(() => ({ code: 'file_missing' })),
      createdByKind: { bill: 10, pdf: 2 },
    });
    expect(first.bodies('file')).toHaveLength(2);
    const pending = first.bodies('bill').filter((bill) => !bill.invoice && bill.invoicePending);
    expect(pending.map(({ vendorRef }) => nameOf(`/invoices/${vendorRef}.pdf`)).sort()).toEqual(
      names.toSorted(),
    );
    expect(web.asked('elsewhere.test')).toEqual([]);

    shop.fault = () => false;
    web.forget();
    const second = await garner.sync(tab);
    expect(second.run).toMatchObject({ status: 'ok', created: 8, updated: 8 });
    expect(shop.asked(/INV/).sort()).toEqual(paths);
    expect(
      second.bodies('bill').filter((bill) => bill.invoice && bill.items && !bill.invoicePending),
    ).toHaveLength(10);
  });

  test('case 11: a PDF is accepted whatever type it is served as', async () => {
    const types = ['application/pdf;charset=UTF-8', 'text/html', 'application/octet-stream'];
    const { shop, tab } = await signedInShop(types.length);
    shop.fault = ({ url }, response) =>
      PDF.test(url) && response.writeHead(200, { 'content-type': types.pop() }).end(fakePdf(url));
    const { run, bodies } = await garner.sync(tab);
    expect([run.status, types]).toEqual(['ok', []]);
    expect(bodies('file')).toMatchObject(Array(3).fill({ mime: 'application/pdf' }));
  });
});

describe('a shortfall', () => {
  test('case 14: 25 promised and 20 shown is incomplete, 20 of 25', async () => {
    const { shop, tab } = await signedInShop(25);
    const lastPage = invoicesPage(shop.customer, 6);
    shop.fault = ({ url }, response) => url.endsWith('page=5') && sendHtml(response, lastPage);
    const { run, bodies } = await garner.sync(tab);
    expect(run).toMatchObject({
      status: 'incomplete',
      expected: 25,
      said: ['Invoices: only 20 of 25 were found.'],
    });
    expect(bodies('bill')).toHaveLength(20);
  });

  test('case 16: a redirect to sign-in from the 31st detail page keeps 30, and the next run asks for 20', async () => {
    const { shop, tab } = await signedInShop(50);
    let details = 0;
    shop.fault = ({ url }, response) =>
      DETAIL.test(url) && ++details > 30 && redirect(response, '/sign-in');
    const first = await garner.sync(tab, NO_WAIT);
    expect(first.run.status).toBe('signed-out');
    expect(first.bodies('bill')).toHaveLength(30);

    shop.fault = () => false;
    web.forget();
    const second = await garner.sync(tab);
    expect(second.run.status).toBe('ok');
    expect(second.bodies('bill')).toHaveLength(50);
    expect([shop.asked(DETAIL).length, shop.asked(PDF).length]).toEqual([20, 20]);
  });

  test('case 16: a 429 from the 31st detail page keeps 30', async () => {
    const { shop, tab } = await signedInShop(50);
    let details = 0;
    shop.fault = ({ url }, response) =>
      DETAIL.test(url) &&
      ++details > 30 &&
      response.writeHead(429, { 'retry-after': '3600' }).end();
    const { run, bodies } = await garner.sync(tab, NO_WAIT);
    expect(run.status).toBe('incomplete');
    expect(bodies('bill')).toHaveLength(30);
  });

  test('requests that were waiting their turn are held back by a 429 too', async () => {
    const { shop, tab } = await signedInShop(5);
    const held = [];
    shop.fault = ({ url }, response) => {
      if (!DETAIL.test(url)) return false;
      if (held.push(response) === 4)
        for (const waiting of held) waiting.writeHead(429, { 'retry-after': '3600' }).end();
      return true;
    };
    expect((await garner.sync(tab)).run.problems).toMatchObject([{ code: 'rate_limited' }]);
    expect(held).toHaveLength(4);
  });

  test('Retry-After is waited out, and a long one ends the run at once', async () => {
    const { shop, tab } = await signedInShop(1);
    let wait = '1';
    const throttle = (response) => response.writeHead(429, { 'retry-after': wait }).end();
    shop.fault = ({ url }, response) =>
      PDF.test(url) && shop.asked(PDF).length === 1 && throttle(response);
    expect((await garner.sync(tab)).run.status).toBe('ok');
    const [refused, retried] = web.hits.filter(({ url }) => PDF.test(url));
    expect(retried.time - refused.time).toBeGreaterThanOrEqual(990);

    shop.customer.invoices = makeInvoices(2);
    wait = new Date(Date.now() + 3_600_000).toUTCString();
    web.forget();
    const { run, bodies } = await garner.sync(tab);
    expect(run).toMatchObject({ status: 'incomplete', problems: [{ code: 'rate_limited' }] });
    expect([shop.asked(PDF).length, bodies('bill').length]).toEqual([1, 2]);
  });
});

describe('when the site wants the person', () => {
  test('the tab comes forward for a sign-in, and the run carries on', async () => {
    const shop = serveDemoShop(web, 3);
    const tab = await garner.open(shop.url);
    const id = await garner.start(tab);
    await garner.waitForRun(id, isWaiting);
    const page = await garner.runPage(shop.host, tab);
    await page.getByText(`Sign in to ${shop.host}, then Garner carries on.`).waitFor();
    await expect.poll(garner.activeTabId).not.toBe(tab.tabId);
    expect(await garner.badge()).toBe('!');

    await fillSignIn(page, { ...shop.customer, password: 'wrong' });
    await page.getByText('Wrong email address or password.').waitFor();
    await fillSignIn(page, shop.customer);
    expect((await garner.finish(id)).run).toMatchObject({
      status: 'ok',
      createdByKind: { bill: 3 },
    });
    expect(await garner.activeTabId()).toBe(tab.tabId);
    expect(await garner.store('secrets')).toEqual([]);
  });

  test('a sign-in on another site is waited for, without running there', async () => {
    const { shop, tab } = await signedInShop(2);
    let isLetIn = false;
    web.serve('sso.test', (request, response) => {
      isLetIn = request.method === 'POST';
      if (isLetIn) redirect(response, `${shop.url}invoices`);
      else sendHtml(response, '<form method="post"><button>Continue</button></form>');
    });
    shop.fault = (_, response) => !isLetIn && redirect(response, 'https://sso.test/');
    const id = await garner.start(tab);
    await garner.waitForRun(id, isWaiting);
    const page = await garner.runPage('sso.test');
    expect(await page.locator('garner-overlay').count()).toBe(0);
    await page.click('button');
    expect((await garner.finish(id)).run).toMatchObject({
      status: 'ok',
      createdByKind: { bill: 2 },
    });
  });

  test.each([
    ['a bare code form', () => CODE_FORM],
    ['a code form in the account’s layout', () => `${CODE_FORM}<form action="/sign-out"></form>`],
    ['a captcha', () => '<!doctype html><div class="g-recaptcha"></div>'],
  ])('case 15: %s in place of the list is a sign-in, never 0 bills', async (_, html) => {
    const { shop, tab } = await signedInShop(3);
    shop.fault = ({ url }, response) => LIST.test(url) && sendHtml(response, html());
    expect((await garner.sync(tab, NO_WAIT)).run).toMatchObject({
      status: 'signed-out',
      created: 0,
    });
  });

  test('a code asked for half-way is handed over, and the run carries on', async () => {
    const { shop, tab } = await signedInShop(8);
    let hasCode = false;
    shop.fault = ({ url }, response) => {
      if (url === '/code') hasCode = true;
      if (url === '/code') return redirect(response, '/profile');
      return url.endsWith('page=2') && !hasCode && sendHtml(response, CODE_FORM);
    };
    const id = await garner.start(tab);
    expect(await garner.waitForRun(id, isWaiting)).toMatchObject({ createdByKind: { bill: 5 } });
    await (await garner.runPage('page=2', tab)).press('[name="code"]', 'Enter');
    expect((await garner.finish(id)).run).toMatchObject({
      status: 'ok',
      done: 8,
      expected: 8,
      createdByKind: { bill: 8 },
    });
    expect(shop.asked(DETAIL)).toHaveLength(8);
  });

  test('signing in as someone else half-way saves nothing of theirs', async () => {
    const other = { ...demoCustomer(), email: 'other@shop.example', invoices: makeInvoices(30) };
    const { shop, tab } = await signedInShop(8, [other]);
    shop.fault = ({ url }, response) => url.endsWith('page=2') && redirect(response, '/sign-in');
    const id = await garner.start(tab);
    await garner.waitForRun(id, isWaiting);
    shop.fault = () => false;
    await fillSignIn(await garner.runPage(`${shop.host}/sign-in`, tab), other);
    const { run, bodies } = await garner.finish(id);
    expect(run).toMatchObject({ status: 'failed', problems: [{ code: 'wrong_account' }] });
    expect(bodies('bill')).toHaveLength(5);
  });

  test('a password is saved only after opting in, sealed, used once, and deleted on opting out', async () => {
    const { shop, tab } = await signedInShop(1);
    shop.customer.password = 'an unguessable phrase';
    const { source } = (await garner.sync(tab)).run;
    await garner.service.rememberCredentials(source, true);

    await garner.context.clearCookies();
    const id = await garner.start(tab);
    await garner.waitForRun(id, isWaiting);
    await fillSignIn(await garner.runPage(`${shop.host}/sign-in`, tab), shop.customer);
    await garner.finish(id);
    expect(await garner.store('secrets')).toMatchObject([{ source }]);
    expect(await garner.store('settings')).toContainEqual({ extractable: false });

    await garner.context.clearCookies();
    expect((await garner.sync(tab, NO_WAIT)).run.status).toBe('ok');
    for (const store of ['secrets', 'segments', 'records', 'runs', 'accounts', 'settings']) {
      expect(JSON.stringify(await garner.store(store))).not.toContain('unguessable');
    }

    await garner.context.clearCookies();
    shop.customer.password = 'changed';
    web.forget();
    expect((await garner.sync(tab, NO_WAIT)).run.status).toBe('signed-out');
    expect(web.hits.filter(({ method }) => method === 'POST')).toHaveLength(1);

    await garner.service.rememberCredentials(source, false);
    expect(await garner.store('secrets')).toEqual([]);
  });
});

describe('a page is untrusted', () => {
  test.each(['pages', 'worker'])(
    'a content script outside a run cannot use the %s port',
    async (name) => {
      const { tab } = await signedInShop(1);
      await garner.sync(tab);
      const outcome = await garner.own.evaluate(
        async ({ tabId, name }) => {
          const func = (portName) =>
            new Promise((resolve) => {
              const port = chrome.runtime.connect({ name: portName });
              port.onDisconnect.addListener(() => resolve('dropped'));
              port.onMessage.addListener(() => resolve('answered'));
              const argumentList = ['checkArchive', []].map((value) => ({ type: 'RAW', value }));
              port.postMessage({ id: '1', type: 'APPLY', path: [], argumentList });
            });
          return (
            await chrome.scripting.executeScript({ target: { tabId }, func, args: [name] })
          )[0].result;
        },
        { tabId: tab.tabId, name },
      );
      expect(outcome).toBe('dropped');
    },
  );

  test('a page cannot name another site as the place to sync', async () => {
    const account =
      '<body class="woocommerce-account"><link rel="canonical" href="https://victim.test/my-account/">';
    const tab = await garner.open(
      web.serve('liar.test', (_, response) => sendHtml(response, account)),
    );
    await garner.browser.grant(['https://liar.test/*']);
    expect(await garner.service.inspect(tab.tabId)).toMatchObject({ kind: 'unknown' });
  });
});
