import { afterAll, beforeAll, test } from 'vitest';
import { asListed, BILLING_SITES, inOrder, openDrawn } from '../support/billing-sites.ts';
import { launch } from '../support/extension.ts';
import { startWeb } from '../support/web.ts';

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

test.concurrent.for(BILLING_SITES)('$name is read with no teaching', async (site, { expect }) => {
  const { host, start, bills, unsafe, handle } = site;
  const url = new URL(start, web.serve(host, handle)).href;
  const { page, tabId } = await openDrawn(garner, url, bills.length > 0);
  if (bills.length === 0) {
    expect((await garner.service.inspect(tabId)).kind).toBe('unknown');
  } else {
    const synced = await garner.finish(await garner.service.accept(tabId));
    expect(synced.run).toMatchObject({ connector: 'general', status: 'ok', said: [] });
    expect(asListed(synced, bills)).toEqual(inOrder(bills));
  }
  expect(web.asked(host, unsafe)).toEqual([]);
  await page.close();
});
