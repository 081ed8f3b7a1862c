import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, vi } from 'vitest';
import { extensionId, GarnerBrowser } from '../../src/cli/browser/garner-browser.ts';
import { unpackCollectionRecord } from '../../src/core/collections/packed-record.ts';
import { english } from '../../src/core/model/locales.ts';
import { chromiumFlags } from './chromium-flags.ts';
import { newFolder, ROOT, removeFolder, scratchFolder } from './folders.ts';
import { attachPopup } from './popup.ts';
/** `GARNER_EXTENSION` names another folder to test, such as an unzipped store package. */
export const BUILT = resolve(ROOT, process.env.GARNER_EXTENSION ?? 'dist/chrome');

const PREFERENCES = 'Default/Preferences';
/** Each reply wakes three processes, so a run's progress is not followed step by step. */
const WATCH_INTERVAL = 100;
const TEST_HOSTS = 'https://*.test/*';

/**
 * Answers the browser's prompts in advance: for every `.test` host, which would each cost a visit
 * to its settings, and for some optional permissions. The extension still holds nothing that it
 * has not asked for.
 */
export function answerPrompts(profile, extension, api = []) {
  const granted = { api, explicit_host: [TEST_HOSTS], scriptable_host: [TEST_HOSTS] };
  const settings = { [extensionId(extension)]: { runtime_granted_permissions: granted } };
  mkdirSync(join(profile, 'Default'), { recursive: true });
  writeFileSync(join(profile, PREFERENCES), JSON.stringify({ extensions: { settings } }));
}

/** A profile whose owner has said yes to these optional permissions before, so that asking shows no prompt. */
export function profileAllowing(...api) {
  const profile = scratchFolder();
  answerPrompts(profile, BUILT, api);
  return profile;
}

/** Visits the browser's settings only for a host that `answerPrompts` does not cover. */
function skipTestHosts(browser) {
  const approve = browser.approve.bind(browser);
  browser.approve = async (origins) => {
    if (!origins.every((origin) => /^https:\/\/[^/]+\.test\//.test(origin))) await approve(origins);
  };
}

/** Runs in the extension's page, since carrying each step of a run to the test is dear. */
async function untilRunEnds([id, interval]) {
  for (let version; ; ) {
    const { value } = await globalThis.garner.call('watchRun', [id, version]);
    if (value?.run.status !== 'running') return;
    version = value.version;
    await new Promise((resolve) => setTimeout(resolve, interval));
  }
}

/**
 * The built extension in real Chromium, with what tests do to it again and again. `toolbar` and
 * `isolation` turn on parts of the browser that most tests do without.
 */
export async function launch(
  web,
  { extension = BUILT, profile: given, toolbar, isolation, keepsWelcome, flags = [] } = {},
) {
  const profile = given ?? newFolder();
  const isFirstStart = !existsSync(join(profile, 'Local State'));
  if (!existsSync(join(profile, PREFERENCES))) answerPrompts(profile, extension);
  const browser = await GarnerBrowser.launch({
    extension,
    profile,
    headless: true,
    flags: [...web.flags, ...chromiumFlags({ toolbar, isolation }), ...flags],
  });
  const { context, service } = browser;
  skipTestHosts(browser);
  const cdp = await context.browser().newBrowserCDPSession();
  const own = context.pages().find((page) => page.url().endsWith('command-line.html'));
  // The welcome tab takes the focus, which would close a popup or a file chooser.
  const welcome = () => context.pages().find((page) => page.url().endsWith('#/welcome'));
  if (isFirstStart && extension === BUILT) {
    const page = await vi.waitUntil(welcome, { timeout: 60_000 });
    // It would read the archive again after every commit.
    if (!keepsWelcome) await page.close();
  }

  async function waitForRun(id, isReached) {
    if (!isReached) await own.evaluate(untilRunEnds, [id, WATCH_INTERVAL]);
    for (let version; ; ) {
      const { run, ...latest } = await service.watchRun(id, version);
      if (isReached?.(run) || run.status !== 'running') {
        return { ...run, said: run.problems.map(english.explain) };
      }
      version = latest.version;
      await sleep(WATCH_INTERVAL);
    }
  }

  async function open(url) {
    const tab = await browser.openTab();
    await tab.page.goto(url);
    return tab;
  }

  const idleTabs = [];

  /** Lends a tab that shows an address. Tabs are used again, as opening one costs more than a page. */
  async function visit(url, work) {
    const tab = idleTabs.pop() ?? (await browser.openTab());
    await tab.page.goto(url);
    const result = await work(tab);
    idleTabs.push(tab);
    return result;
  }

  async function start({ page, tabId }, options) {
    const { protocol, hostname } = new URL(page.url());
    await browser.grant([`${protocol}//${hostname}/*`]);
    await browser.grant((await service.inspect(tabId)).origins);
    return service.accept(tabId, options);
  }

  async function finish(id) {
    const run = await waitForRun(id);
    const records = run.source ? await service.recordsOf(run.source) : [];
    const bodies = (type) =>
      records.filter((record) => record.type.startsWith(`${type}/`)).map(({ body }) => body);
    const fileOf = (reference) =>
      records.find(({ id }) => reference === `io.cozy.files:${id}`)?.body;
    return { run, records, bodies, fileOf };
  }

  const garner = {
    browser,
    context,
    service,
    /** One of the extension's own pages. */
    own,
    welcome,
    open,
    visit,
    start,
    finish,
    waitForRun,
    sync: async (tab, options) => finish(await start(tab, options)),
    async close() {
      await browser.close();
      if (!given) await removeFolder(profile);
    },
    /** A sync's documents are read a little later, which changes their bills. */
    async documentsRead() {
      const isWaiting = ({ waitingFrom }) => waitingFrom !== undefined;
      await vi.waitUntil(async () => !(await garner.store('documentReads')).some(isWaiting), {
        timeout: 90_000,
        interval: 250,
      });
    },
    /** The length of the log, once nothing waits to be read. */
    async entries() {
      await garner.documentsRead();
      return (await service.checkArchive()).entries;
    },
    badge: () => own.evaluate(() => chrome.action.getBadgeText({})),
    activeTabId: () => own.evaluate(async () => (await chrome.tabs.query({ active: true }))[0].id),
    tabIds: () => own.evaluate(async () => (await chrome.tabs.query({})).map(({ id }) => id)),

    /** Every row of one of the archive's stores, or only the one with a key, as it is on disk. */
    store: (name, database = 'garner', key = null) =>
      own.evaluate(
        async ([store, database, key]) => {
          const settle = (request) =>
            new Promise((resolve, reject) =>
              Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
            );
          const db = await settle(indexedDB.open(database));
          const rows = await settle(db.transaction(store).objectStore(store).getAll(key));
          db.close();
          const text = (bytes) =>
            Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join('');
          for (const row of rows) {
            if (row.rest)
              Object.assign(row, { face: JSON.parse(row.face), rest: JSON.parse(row.rest) });
            if (row.bytes) row.bytes = text(await row.bytes.arrayBuffer());
            if (row.ciphertext) row.ciphertext = text(row.ciphertext);
          }
          return rows.map((row) =>
            row instanceof CryptoKey ? { extractable: row.extractable } : row,
          );
        },
        [name, database, key],
      ),

    /** A file's bytes, one to a character. Tests share archives, so reading all files is dear. */
    contentOf: async ({ sha256 }) => (await garner.store('blobs', 'garner', sha256))[0].bytes,

    /** Every collection record. */
    records: async () =>
      (await garner.store('records')).map(({ face, rest }) =>
        unpackCollectionRecord({ face: JSON.stringify(face), rest: JSON.stringify(rest) }),
      ),

    async options(hash = '') {
      // Opened by the extension, which spares the process of a blank page.
      const url = browser.pageUrl(`options.html${hash}`);
      const [page] = await Promise.all([
        browser.pageAt((at) => at.startsWith(browser.pageUrl('options.html'))),
        own.evaluate((url) => chrome.tabs.create({ url }), url),
      ]);
      return page;
    },

    /** Clicks the real toolbar action while a page is in front, and gives its popup. */
    async clickIcon({ page }) {
      await page.bringToFront();
      const { targetInfos } = await cdp.send('Target.getTargets', { filter: [{ type: 'tab' }] });
      const { targetId } = targetInfos.find(({ url }) => url === page.url());
      await cdp.send('Extensions.triggerAction', { id: browser.id, targetId });
      return attachPopup(cdp, browser.pageUrl('popup.html'));
    },

    /** The popup that the extension opens by itself. */
    openedPopup: () => attachPopup(cdp, browser.pageUrl('popup.html')),

    /** Stands in for the passing of days, by changing an account's stored times. */
    changeAccount: (source, change) =>
      own.evaluate(
        async ([source, change]) => {
          const db = await new Promise((resolve) => {
            indexedDB.open('garner').onsuccess = ({ target }) => resolve(target.result);
          });
          const transaction = db.transaction('accounts', 'readwrite');
          const accounts = transaction.objectStore('accounts');
          accounts.get(source).onsuccess = ({ target }) =>
            accounts.put({ ...target.result, ...change });
          await new Promise((resolve) => transaction.addEventListener('complete', resolve));
          db.close();
        },
        [source, change],
      ),

    /** The page of the tab that a run has opened on a host. */
    async runPage(host, ...others) {
      const find = () =>
        context
          .pages()
          .find((page) => page.url().includes(host) && others.every((tab) => tab.page !== page));
      await expect.poll(find).toBeDefined();
      return find();
    },

    async killServiceWorker() {
      const session = await context.newCDPSession(own);
      await session.send('ServiceWorker.enable');
      await session.send('ServiceWorker.stopAllWorkers');
      await session.detach();
    },

    async killBrowser() {
      const { processInfo } = await cdp.send('SystemInfo.getProcessInfo');
      const closed = context.waitForEvent('close');
      process.kill(processInfo.find(({ type }) => type === 'browser').id, 'SIGKILL');
      await closed;
    },
  };
  return garner;
}

/** A browser for one test. */
export async function launchForTest(web, options) {
  const garner = await launch(web, options);
  onTestFinished(() => garner.close());
  return garner;
}
