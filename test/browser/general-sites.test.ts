import { afterAll, beforeAll, test, vi } from 'vitest';
import { asListed, BILLING_SITES, inOrder, withPages } from '../support/billing-sites.ts';
import { launch } from '../support/extension.ts';
import { startWeb } from '../support/web.ts';

// A sync spends about half of its time waiting for a page to stay as it is.
vi.setConfig({ maxConcurrency: 8 });

let web;
let garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
  await garner.browser.grant(BILLING_SITES.map(({ host }) => `https://${host}/*`));
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

/** What `work` gives in the person's tab, once the page has stopped loading. */
function onceLoaded(url, work) {
  return garner.visit(url, async ({ page, tabId }) => {
    await page.waitForLoadState('networkidle');
    return work(tabId);
  });
}

/** A page that has not drawn its bills yet is refused, and is then offered again. */
function acceptOnceDrawn(tabId) {
  const accept = () =>
    garner.service.accept(tabId).catch((error) => {
      if (error.notice?.code !== 'page_changed') throw error;
    });
  return vi.waitUntil(accept, { timeout: 30_000, interval: 200 });
}

test.concurrent.for(BILLING_SITES)('$name is read with no teaching', async (site, { expect }) => {
  const { host, start, bills, unsafe, handle, named = [] } = site;
  const url = new URL(start, web.serve(host, handle)).href;
  if (bills.length === 0) {
    // Its menu may lead to bills, and then Garner offers to look there.
    const { kind, general } = await onceLoaded(url, garner.service.inspect);
    if (kind !== 'unknown')
      expect(general.preview).toMatchObject({ rows: [], recipe: { lists: [] } });
  } else {
    const synced = await garner.finish(await onceLoaded(url, acceptOnceDrawn));
    expect(synced.run).toMatchObject({
      connector: 'general',
      status: named.length > 0 ? 'incomplete' : 'ok',
      said: named.map((name) => expect.stringContaining(`“${name}”`)),
    });
    expect(asListed(await withPages(garner, synced), bills)).toEqual(inOrder(bills));
  }
  expect(web.asked(host, unsafe)).toEqual([]);
});
