import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cozyOf } from '../support/cozy-pusher.ts';
import { openSignedIn, serveDemoShop } from '../support/demo-shop.ts';
import { launchForTest } from '../support/extension.ts';
import { openLocker } from '../support/locker.ts';
import { checkLooks } from '../support/looks.ts';
import { answer, choosePassphrase, openLockerTab } from '../support/proxied-locker.ts';
import { startWeb } from '../support/web.ts';

let [web, locker] = [];

beforeAll(async () => {
  [web, locker] = await Promise.all([startWeb(), openLocker()]);
});

afterAll(() => Promise.all([web?.close(), locker?.remove()]));

const button = (page, name) => page.getByRole('button', { name, exact: true });
const state = (page, text) => page.getByRole('status').filter({ hasText: text }).waitFor();

/** The strict Cozy on its host. While `isCut(request)`, it acts and its reply is lost. */
async function serveCozy() {
  const cozy = await cozyOf(await locker.person());
  cozy.isCut = () => false;
  cozy.url = web.serve(cozy.host, async (request, response) => {
    const { method, url, headers } = request;
    const body = await buffer(request);
    const reply = await cozy.strict.fetch(cozy.origin + url, {
      method,
      headers,
      body: body.length > 0 ? body : undefined,
    });
    const content = Buffer.from(await reply.arrayBuffer());
    if (cozy.isCut(request)) return request.socket.destroy();
    response.writeHead(reply.status, [...reply.headers].flat()).end(content);
  });
  return cozy;
}

test('a Cozy that is chosen on the options page gets each record once, and says why it stops', async () => {
  const [shop, cozy, garner] = [serveDemoShop(web, 3), await serveCozy(), await launchForTest(web)];
  await garner.sync(await openSignedIn(garner, shop));
  await garner.documentsRead();
  await garner.service.importRecords([{ type: 'contact', key: 'bob', body: { fullname: 'Bob' } }]);
  const setUp = new URL(await cozy.setUpLink());
  await choosePassphrase((await garner.open(cozy.origin + setUp.pathname + setUp.search)).page);

  const page = await garner.options('#/locker');
  async function fillIn() {
    await page.getByLabel('A Cozy that I already have').check();
    await page.getByLabel('The Cozy’s address').fill(cozy.host);
  }
  const approve = async () =>
    answer(await openLockerTab(garner, cozy, button(page, 'Connect')), 'Allow');
  await fillIn();
  await page.getByRole('checkbox', { name: 'Contacts' }).uncheck();
  await checkLooks(page, 'options-cozy-connect');

  // From the first upload on, the Cozy acts and nothing comes back.
  let hasUploaded = false;
  cozy.isCut = ({ url }) => {
    hasUploaded ||= url.includes('Type=file');
    return hasUploaded;
  };
  await approve();
  await page.getByText(/cannot be reached.*Garner tries again at/).waitFor();
  await page.getByText(/\d records \(Bills 3, .*Files 3\)/).waitFor();
  expect(await cozy.paths()).toHaveLength(1);
  const stored = JSON.stringify(
    await Promise.all(['settings', 'connections', 'secrets'].map((name) => garner.store(name))),
  );
  expect([stored.includes('cozy://credentials'), /token/i.test(stored)]).toEqual([true, false]);

  cozy.isCut = () => false;
  cozy.strict.largest = 1;
  cozy.strict.expireTokens();
  await page.getByText('2 records were not sent').waitFor();
  await page.getByRole('link', { name: 'Locker Needs your attention' }).waitFor();
  await checkLooks(page, 'options-cozy-refused');
  cozy.strict.largest = Number.POSITIVE_INFINITY;
  await button(page, 'Sync now').click();
  await state(page, 'Up to date');
  expect(await cozy.docs('contacts')).toEqual([]);

  cozy.strict.state = 'renamed';
  await button(page, 'Sync now').click();
  await page.getByText('The Cozy has moved. Disconnect').waitFor();
  cozy.strict.state = 'open';
  await button(page, 'Disconnect').click();
  await button(page.getByRole('dialog'), 'Disconnect').click();
  await fillIn();
  await approve();
  await state(page, 'Up to date');
  await checkLooks(page, 'options-cozy');

  await garner.service.importRecords([{ type: 'contact', key: 'eve', body: { fullname: 'Eve' } }]);
  await expect.poll(() => cozy.docs('contacts')).toHaveLength(2);
  const [files, bills] = [await cozy.files(), await cozy.docs('bills')];
  expect(files.map(({ path }) => path)).toEqual(
    Array(3).fill(expect.stringContaining(`/Administrative/${shop.host}/demo@shop.example/`)),
  );
  expect(bills.map(({ invoice }) => invoice).sort()).toEqual(
    files.map(({ id }) => `io.cozy.files:${id}`).sort(),
  );
  expect(await cozy.content(files[0].id)).toMatch(/^%PDF/);
  expect(web.hits.filter(({ url }) => /^\/(?:sync|blobs|garner)/.test(url))).toEqual([]);
});
