import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { dumpDatabases } from '../formats/indexed-db.ts';
import { storedLocker } from '../formats/lockers.ts';
import { launchOn } from '../formats/profiles.ts';
import { DATABASES, LOCKER_HOST, SHOP_HOST, storedSets } from '../formats/samples.ts';
import { openSignedIn, serveDemoShop } from '../support/demo-shop.ts';
import { launchForTest } from '../support/extension.ts';
import { goTo, importFile, rowsOf } from '../support/household.ts';
import { bill } from '../support/locker.ts';
import { serveLocker } from '../support/proxied-locker.ts';
import { startWeb } from '../support/web.ts';

let web;

beforeAll(async () => {
  web = await startWeb();
});

afterAll(() => web?.close());

async function expectShown(garner, page, { source, harvested, archive, records }) {
  expect(await garner.service.recordsOf(source)).toMatchObject(harvested);
  expect(await garner.service.checkArchive()).toEqual({
    entries: expect.any(Number),
    files: archive.files,
    damagedFiles: [],
  });
  await goTo(page, '#/bill');
  await expect.poll(() => rowsOf(page)).toHaveLength(records.Bills.length);
  await goTo(page, `#/bill/${records.Bills.find(({ tag }) => tag).id}`);
  await page.locator('.history').getByText('Thé & café').first().waitFor();
}

describe.each(storedSets())('sample set $name', (set) => {
  test('the archive opens whole, and goes on with its shop and its locker', async () => {
    const locker = await serveLocker(web, { host: LOCKER_HOST, garner: await storedLocker(set) });
    const garner = await launchOn(web, JSON.parse(set.unpacked('browser.json')));
    const page = await garner.options('#/bill');
    await expectShown(garner, page, set.expected);
    await goTo(page, '#/connectors');
    await page.getByRole('listitem', { name: 'Sample' }).waitFor();

    const { run } = await garner.sync(
      await openSignedIn(garner, serveDemoShop(web, 5, [], SHOP_HOST)),
    );
    expect(run).toMatchObject({
      status: 'ok',
      source: set.expected.source,
      createdByKind: { bill: 1 },
    });
    await locker.app.emit('bill/scanner', bill('later'));
    await garner.browser.grant([`${locker.url}*`]);
    const { trouble, state } = await garner.service.syncDestination('locker');
    expect([trouble, state.refilledAt]).toEqual([undefined, undefined]);
    const count = set.expected.records.Bills.length + 2;
    expect(await locker.app.read('/getBills')).toHaveLength(count);
    await goTo(page, '#/bill');
    await expect.poll(() => rowsOf(page)).toHaveLength(count);
  });
});

// test/unit/archive-samples.test.ts restores those of every set.
describe('the first release', () => {
  const [set] = storedSets();

  test.each(['browser', 'locker'])('the %s’s backup restores into a new browser', async (maker) => {
    const garner = await launchForTest(web);
    const page = await garner.options('#/import');
    await importFile(page, 'backup.zip', readFileSync(set.path(`${maker}-backup.zip`)));
    await expectShown(garner, page, set.expected);
  });
});

test.each([
  ['other stores', ({ marks, ...stores }) => ({ ...stores, later: marks })],
  ['the same stores', (stores) => stores],
])('an archive from a newer Garner, with %s, is refused and left as it is', async (_, change) => {
  const databases = JSON.parse(storedSets().at(-1).unpacked('browser.json'));
  for (const database of Object.values(databases)) {
    const { keys, rows } = database.stores.settings;
    rows[keys.indexOf('format')] = 99;
    database.version = 990;
  }
  databases.garner.stores = change(databases.garner.stores);
  const garner = await launchOn(web, databases);
  await expect(garner.sync(await openSignedIn(garner, serveDemoShop(web, 1)))).rejects.toThrow(
    'newer_archive',
  );
  await (await garner.options()).getByText('written by a newer Garner').waitFor();
  expect(await dumpDatabases(garner.own, DATABASES)).toEqual(databases);
});
