// Syncs in tabs that are really hidden: in a window, with no driver, and throttled.

import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { BILLS, HIDDEN_LISTS, serveHiddenList } from '../support/hidden-lists.ts';
import { whyNoXvfb } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';
import { launchUndriven } from '../support/undriven-browser.ts';
import { fakePdf, redirect, startWeb } from '../support/web.ts';

const ALL = BILLS.map(({ number, date, total }) => `${number} ${date} ${total}`).sort();
const PATIENTLY = { timeout: 30_000, interval: 250 };

let web;
let browser;

/** Runs a function in a tab. The page's own scripts are in the world `MAIN`. */
const inTab = (tabId, world, name) =>
  browser.inExtension(
    async (tabId, world, name) => {
      const func = {
        isHidden: () => document.hidden,
        showsBills: () => {
          const frame = document.querySelector('iframe');
          frame?.scrollIntoView({ behavior: 'instant' });
          return (frame?.contentDocument ?? document).querySelectorAll('.bill').length > 2;
        },
        traces: () => [
          ...Object.getOwnPropertySymbols(window)
            .map(String)
            .filter((it) => /garner/.test(it)),
          ...Object.keys(sessionStorage),
          ...(document.hidden ? [] : ['visible']),
        ],
      }[name];
      return (await chrome.scripting.executeScript({ target: { tabId }, world, func }))[0].result;
    },
    tabId,
    world,
    name,
  );

const tabsOf = ({ host }) =>
  browser.inExtension((host) => chrome.tabs.query({ url: `https://${host}/*` }), host);

/** The person opens the site, and has Garner look at it. Gives their tab. */
async function visit(site) {
  const tabId = await browser.inExtension((url) => garner.openTab(url), site.url);
  await vi.waitUntil(() => inTab(tabId, 'ISOLATED', 'showsBills').catch(() => false), PATIENTLY);
  await browser.call('inspect', tabId);
  return tabId;
}

/** Keeps the run's first request for an address waiting. Gives the function that lets it go on. */
function hold(site, url) {
  return new Promise((resolve) => {
    const before = site.fault;
    site.fault = (request, response) => {
      if (request.url !== url) return false;
      site.fault = before;
      resolve(() => response.end());
    };
  });
}

async function expectAllBills(run) {
  const { status, said, bills } = await browser.finish(run);
  const saved = bills.map(({ vendorRef, date, amount }) => `${vendorRef} ${date} ${amount}`);
  expect({ status, said, count: saved.length }).toEqual({ status: 'ok', said: [], count: 30 });
  expect(saved.sort()).toEqual(ALL);
}

describeNeeding(whyNoXvfb(), 'a sync in a hidden tab', () => {
  beforeAll(async () => {
    web = await startWeb();
    browser = await launchUndriven(web);
    await browser.inExtension(() => {
      window.activated = [];
      chrome.tabs.onActivated.addListener(({ tabId }) => window.activated.push(tabId));
    });
  });

  afterAll(async () => {
    await browser?.close();
    web?.close();
  });

  const takeActivated = () => browser.inExtension(() => window.activated.splice(0));

  test.for(Object.keys(HIDDEN_LISTS).filter((name) => name !== 'sentinel'))(
    'gets all of the list "%s", and the person keeps their tab',
    async (name) => {
      const own = await visit(serveHiddenList(web, name));
      await takeActivated();
      await expectAllBills(await browser.call('accept', own));
      expect(await takeActivated()).toEqual([]);
    },
  );

  test('reaches a sentinel while it is hidden, and leaves the person’s tabs of the site alone', async () => {
    const site = serveHiddenList(web, 'sentinel');
    const own = await visit(site);
    await takeActivated();
    const asked = hold(site, '/more');
    const run = await browser.call('accept', own);
    const goOn = await Promise.race([asked, browser.finish(run)]);
    if (typeof goOn !== 'function') await expectAllBills(run);

    const runTab = (await tabsOf(site)).find(({ id }) => id !== own);
    expect(runTab).toMatchObject({ active: false, url: site.url });
    expect(await inTab(runTab.id, 'ISOLATED', 'isHidden')).toBe(true);
    expect(await inTab(own, 'ISOLATED', 'isHidden')).toBe(false);
    const driven = (await browser.targets()).filter(({ attached }) => attached);
    expect(driven.filter(({ url }) => url.startsWith('https:'))).toEqual([]);

    const other = await browser.inExtension(
      async (url) => (await chrome.tabs.create({ url, active: false })).id,
      site.url,
    );
    await vi.waitUntil(() => inTab(other, 'ISOLATED', 'showsBills').catch(() => false), PATIENTLY);
    expect(await inTab(other, 'MAIN', 'traces')).toEqual([]);

    goOn();
    await expectAllBills(run);
    expect(await takeActivated()).toEqual([]);
  });

  test('gets the rows that a short list draws while its first are saved', async () => {
    const site = serveHiddenList(
      web,
      'growing',
      `<ul id="list"></ul><script>
        const draw = () => { more(3); list.lastChild.innerHTML += '<a href="/' + shown + '.pdf">PDF</a>' };
        draw();
        cookieStore.onchange = () => { draw(); fetch('/more') };
      </script><style>li { height: 40px }</style>`,
    );
    const own = await visit(site);
    // The first document tells the page to draw, and comes whole only once it has.
    site.fault = ({ url }, response) => {
      if (url !== '/3.pdf') return false;
      response.writeHead(200, { 'set-cookie': 'saving=1' }).flushHeaders();
      hold(site, '/more').then((goOn) => response.end(fakePdf('first'), goOn));
    };
    const { status, bills } = await browser.finish(await browser.call('accept', own));
    expect({ status, count: bills.length }).toEqual({ status: 'ok', count: 6 });
  });

  test('is not up to date where its scrolling cannot have been noticed', async () => {
    // The redirect drops one mark of the run's tab, and the site's storage is closed to the other.
    const site = serveHiddenList(web, 'unmarked', HIDDEN_LISTS.sentinel);
    const own = await visit(site);
    site.fault = ({ url }, response) => {
      if (url === '/bills') return redirect(response, '/bills?sandboxed#list');
      response.setHeader('content-security-policy', 'sandbox allow-scripts');
      return false;
    };
    const { status, said, bills } = await browser.finish(await browser.call('accept', own));
    expect({ status, count: bills.length }).toEqual({ status: 'incomplete', count: 10 });
    expect(said.join()).toContain('next page');
  });

  test('goes on in another tab when the browser freezes its own, and then discards the next', async () => {
    const inSettings = await browser.openOwnPage(
      'chrome://discards',
      () => location.host === 'discards' && document.readyState === 'complete',
    );
    const site = serveHiddenList(web, 'suspended', HIDDEN_LISTS.sentinel);
    const own = await visit(site);
    await takeActivated();
    let asked = hold(site, '/more');
    const run = await browser.call('accept', own);
    if (typeof (await Promise.race([asked, browser.finish(run)])) !== 'function')
      await expectAllBills(run);

    asked = hold(site, '/more');
    const whyNot = await inSettings(async (url) => {
      const provider = (await import('chrome://discards/discards.js')).getOrCreateDetailsProvider();
      const { infos } = await provider.getTabDiscardsInfo();
      const tab = infos.find(
        ({ tabUrl, isAutoDiscardable }) => tabUrl === url && !isAutoDiscardable,
      );
      provider.freezeById(tab.id);
      return tab.cannotFreezeReasons;
    }, site.url);
    // By itself, the browser would not have.
    expect(whyNot.join()).toMatch(/lock/i);

    await asked;
    const { id } = (await tabsOf(site)).find(({ id }) => id !== own);
    await browser.inExtension((id) => void chrome.tabs.discard(id), id);
    await expectAllBills(run);
    expect((await tabsOf(site)).map(({ id }) => id)).toEqual([own]);
    expect(await takeActivated()).toEqual([]);
  });
});
