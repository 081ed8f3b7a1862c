// Records what the first release's extension says to that release's locker, and is told. It runs
// the release's own builds with its own drivers: `GARNER_RELEASE` names a built checkout of it.

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { RECORDED_SYNC } from './samples.ts';

const release = (name) => import(join(process.env.GARNER_RELEASE, `test/support/${name}.ts`));

/** What the person's own tabs ask for. The address of the consent page is the extension's work. */
const PAGES = /^\/(?:$|assets\/|favicon|auth\/(?:setup|login|answered)|auth\/authorize$)/;

/** Answers in the locker's place, one request at a time, so that the order is beyond doubt. */
function recordExchanges(locker, send, steps) {
  let last = Promise.resolve();
  locker.fault = (request, response) => {
    const { method, url: path } = request;
    if (path.startsWith('/auth/authorize?')) steps.push({ approve: path });
    if (PAGES.test(path) || path.startsWith('/auth/authorize?')) return false;
    last = last.then(async () => {
      const { authorization, 'content-type': type } = request.headers;
      const headers = JSON.parse(JSON.stringify({ authorization, 'content-type': type }));
      const body = await buffer(request);
      const reply = await send(new URL(path, locker.url).href, {
        method,
        headers,
        body: body.length > 0 ? body : undefined,
      });
      const bytes = Buffer.from(await reply.arrayBuffer());
      steps.push({
        request: { method, path, headers, body: body.toString('latin1') },
        reply: { status: reply.status, body: bytes.toString('latin1') },
      });
      response.writeHead(reply.status, { 'content-type': `${reply.headers.get('content-type')}` });
      response.end(bytes);
    });
    return true;
  };
}

test('records a sync', async () => {
  const { openSignedIn, serveDemoShop } = await release('demo-shop');
  const { launchForTest } = await release('extension');
  const { fetchAt } = await release('locker');
  const { connect, serveLocker } = await release('proxied-locker');
  const web = await (await release('web')).startWeb();
  onTestFinished(() => web.close());
  const locker = await serveLocker(web, { host: 'locker.test' });
  const steps = [];
  recordExchanges(locker, fetchAt(locker.port), steps);
  const sync = async ({ service }) => expect((await service.syncLocker()).trouble).toBeUndefined();
  const billsOf = async (garner) =>
    (await garner.records()).filter(({ type, deleted }) => type === 'bill' && !deleted);

  const first = await launchForTest(web);
  await first.sync(await openSignedIn(first, serveDemoShop(web, 3, [], 'shop.test')));
  await connect(first, locker.garner, locker.url);
  await sync(first);

  const file = new Sqlite(join(locker.garner.data, 'locker.sqlite'));
  file.exec(`update tokens set expires_at = 1 where kind = 'access' and expires_at is not null`);
  file.close();
  steps.push({ expireTokens: true });
  const [edited, erased] = await billsOf(first);
  await first.service.curate([edited.id], { do: 'edit', fields: { title: 'Thé & café' } });
  await first.service.curate([erased.id], { do: 'erase' });
  await sync(first);

  const second = await launchForTest(web);
  await connect(second, locker.garner, locker.url);
  const body = { vendor: 'Volt', date: '2025-03-01', amount: 10, currency: 'EUR' };
  await second.service.importRecords([{ type: 'bill', key: 'a', body }]);
  await sync(second);
  await sync(first);
  for (const garner of [first, second]) expect(await billsOf(garner)).toHaveLength(3);

  const page = await first.options('#/bill?from=2025-01-01&to=2025-12-31');
  await page.getByRole('button', { name: 'Share…' }).click();
  await page.getByLabel('Name', { exact: true }).fill('Invoices');
  await page.getByRole('button', { name: 'Make the link' }).click();
  await page.getByLabel('The link', { exact: true }).waitFor();
  await (await first.options('#/locker')).getByText('Invoices').first().waitFor();
  await second.service.disconnectLocker();
  await Promise.all([first.close(), second.close()]);

  const bills = await locker.app.read('/getBills');
  mkdirSync(dirname(RECORDED_SYNC), { recursive: true });
  writeFileSync(RECORDED_SYNC, gzipSync(JSON.stringify({ steps, bills }), { level: 9 }));
});
