import { expect, onTestFinished, test } from 'vitest';
import { openSignedIn, serveDemoShop } from '../support/demo-shop.ts';
import { launchForTest } from '../support/extension.ts';
import { startWeb } from '../support/web.ts';

test('a sync’s invoices are read afterwards, and join their bills without changing them', async () => {
  const web = await startWeb();
  onTestFinished(() => web.close());
  const garner = await launchForTest(web);
  const { run } = await garner.sync(await openSignedIn(garner, serveDemoShop(web, 2)));
  const harvested = await garner.service.recordsOf(run.source);

  await expect.poll(() => garner.service.unreadDocuments(), { timeout: 60_000 }).toEqual([]);
  const bills = (await garner.records()).filter(({ type }) => type === 'bill');
  expect(bills.map(({ members }) => members.map(({ type }) => type))).toEqual(
    Array(2).fill(['bill/demo', 'bill/extractor']),
  );
  for (const { body } of bills) expect(body.needsReview).toBeUndefined();
  const rows = harvested.filter(({ type }) => type === 'bill/demo').map(({ body }) => body);
  expect(bills.map(({ body }) => body)).toEqual(
    expect.arrayContaining(rows.map((row) => expect.objectContaining(row))),
  );
  expect(await garner.service.recordsOf(run.source)).toEqual(harvested);
});
