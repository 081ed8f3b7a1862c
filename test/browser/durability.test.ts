import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { DETAIL, hangAfter, openSignedIn, PDF, serveDemoShop } from '../support/demo-shop.ts';
import { launchForTest, scratchFolder } from '../support/extension.ts';
import { describeNeeding } from '../support/skipping.ts';
import { fakePdf, startWeb } from '../support/web.ts';

let web;

beforeAll(async () => {
  web = await startWeb();
});

afterAll(() => web?.close());

/** A shop whose PDFs are the same at each download, so that whole records can be compared. */
function steadyShop(invoices, pdfOf = fakePdf) {
  const shop = serveDemoShop(web, invoices);
  web.serve(shop.host, async (request, response) => {
    if (shop.fault(request, response)) return;
    if (PDF.test(request.url)) response.end(pdfOf(request.url));
    else await shop.handle(request, response);
  });
  return shop;
}

test.each(['service worker', 'browser'])(
  'a run killed with the %s, then run again, ends as one that was not',
  async (victim) => {
    const shop = steadyShop(30);
    const untroubled = await launchForTest(web);
    const expected = await untroubled.sync(await openSignedIn(untroubled, shop));
    await untroubled.close();

    const profile = scratchFolder();
    let garner = await launchForTest(web, { profile });
    let tab = await openSignedIn(garner, shop);
    hangAfter(shop, PDF, 13);
    const id = await garner.start(tab);
    const { source } = await garner.waitForRun(id, ({ done }) => done === 13);
    shop.fault = () => false;
    if (victim === 'browser') {
      await garner.killBrowser();
      garner = await launchForTest(web, { profile });
      tab = await openSignedIn(garner, shop);
    } else {
      await garner.killServiceWorker();
    }
    const killed = await garner.finish(id);
    expect(killed.run).toMatchObject({
      status: 'incomplete',
      source,
      problems: [{ code: 'interrupted' }],
    });
    expect(killed.bodies('bill')).toHaveLength(13);
    await expect
      .poll(() => garner.context.pages().filter((page) => page.url().includes(shop.host)))
      .toHaveLength(1);

    web.forget();
    const { run, records } = await garner.sync(tab);
    expect(run.status).toBe('ok');
    expect(records).toEqual(expected.records);
    expect([shop.asked(DETAIL).length, shop.asked(PDF).length]).toEqual([17, 17]);
    expect(await garner.service.checkArchive()).toEqual({
      entries: 122,
      files: 30,
      damagedFiles: [],
    });
    // The badge is a listener: it has heard of each bill once, across the restart.
    await expect.poll(garner.badge).toBe('30');

    const state = await garner.store('records');
    await garner.service.rebuildState();
    expect(await garner.store('records')).toEqual(state);
  },
);

test('an archive from a newer Garner is refused, and left as it is', async () => {
  const profile = scratchFolder();
  const shop = steadyShop(1);
  const first = await launchForTest(web, { profile });
  await first.sync(await openSignedIn(first, shop));
  await first.own.evaluate(
    () =>
      new Promise((resolve) => {
        indexedDB.open('garner').onsuccess = ({ target: { result: db } }) => {
          const writing = db.transaction('settings', 'readwrite');
          writing.objectStore('settings').put(99, 'format');
          writing.oncomplete = resolve;
        };
      }),
  );
  const log = await first.store('segments');
  await first.close();

  const second = await launchForTest(web, { profile });
  await expect(second.sync(await openSignedIn(second, shop))).rejects.toThrow('newer_archive');
  await (await second.options()).getByText('written by a newer Garner').waitFor();
  expect(await second.store('segments')).toEqual(log);
});

function whyNoSmallDisk() {
  const folder = mkdtempSync(join(tmpdir(), 'garner-disk-'));
  const { status } = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=1m', 'tmpfs', folder]);
  if (status === 0) execFileSync('umount', [folder]);
  rmSync(folder, { recursive: true });
  return status === 0 ? undefined : 'it mounts a small tmpfs, which takes root on Linux';
}

describeNeeding(
  whyNoSmallDisk(),
  'on a disk that really fills',
  () => {
    // Garner sees the profile's disk fill. It cannot see one that holds the archive alone.
    test.each([
      ['the profile', '', '48m', 500_000, 60],
      ['files, unforeseen', 'Default/IndexedDB', '8m', 500_000, 40],
      ['the log, unforeseen', 'Default/IndexedDB', '300k', 0, 100],
    ])(
      'with %s, the run stops with a clear message and loses nothing',
      async (_, path, size, padding, invoices) => {
        const profile = scratchFolder();
        const disk = join(profile, path);
        mkdirSync(disk, { recursive: true });
        execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${size}`, 'tmpfs', disk]);
        onTestFinished(() => void execFileSync('umount', ['--lazy', disk]));

        const shop = steadyShop(invoices, (url) =>
          Buffer.concat([fakePdf(url), randomBytes(padding)]),
        );
        const garner = await launchForTest(web, { profile });
        const tab = await openSignedIn(garner, shop);
        const full = await garner.waitForRun(await garner.start(tab));
        expect(full).toMatchObject({
          status: 'failed',
          said: [expect.stringMatching(/disk (is|may be) full/)],
        });
        expect(full.createdByKind.bill).toBeGreaterThan(0);

        execFileSync('mount', ['-o', 'remount,size=200m', disk]);
        const { run, bodies } = await garner.sync(tab);
        expect(run).toMatchObject({
          status: 'ok',
          createdByKind: { bill: invoices - full.createdByKind.bill },
        });
        expect(bodies('bill').filter(({ invoice }) => invoice)).toHaveLength(invoices);
        expect(await garner.service.checkArchive()).toEqual({
          entries: invoices * 4 + 2,
          files: invoices,
          damagedFiles: [],
        });
      },
    );
  },
  { requiredInCi: false },
);
