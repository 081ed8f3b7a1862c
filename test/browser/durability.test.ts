import { randomBytes } from 'node:crypto';
import { statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { DETAIL, hangAfter, openSignedIn, PDF, serveDemoShop } from '../support/demo-shop.ts';
import { launch, launchForTest } from '../support/extension.ts';
import { scratchFolder } from '../support/folders.ts';
import { describeNeeding } from '../support/skipping.ts';
import { smallDisk, whyNoSmallDisk } from '../support/small-disk.ts';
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

describe('a run', () => {
  let shop, expected;

  beforeAll(async () => {
    shop = steadyShop(30);
    const untroubled = await launch(web);
    expected = await untroubled
      .sync(await openSignedIn(untroubled, shop))
      .finally(untroubled.close);
  });

  test.each(['service worker', 'browser'])(
    'killed with the %s, then run again, ends as one that was not',
    async (victim) => {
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
});

describeNeeding(
  whyNoSmallDisk(),
  'on a disk that really fills',
  () => {
    test.each(['Garner', 'another program'])(
      'because of %s, the run stops with a clear message and loses nothing',
      async (filler) => {
        const { folder: profile, grow } = smallDisk(filler === 'Garner' ? 48 : 100);
        const shop = steadyShop(60, (url) => Buffer.concat([fakePdf(url), randomBytes(500_000)]));
        const garner = await launchForTest(web, { profile });
        const tab = await openSignedIn(garner, shop);

        const held = [];
        shop.fault = (request, response) =>
          filler !== 'Garner' && request.url.endsWith('page=3') && held.push([request, response]);
        const id = await garner.start(tab);
        if (filler !== 'Garner') {
          await expect.poll(() => held).toHaveLength(1);
          const { bavail, bsize } = statfsSync(profile);
          writeFileSync(join(profile, 'ballast'), Buffer.alloc(bavail * bsize - 2 ** 21, 1));
          await expect
            .poll(() => garner.service.rememberCredentials('any', false).catch(String))
            .toContain('disk_full');
          await shop.handle(...held[0]);
        }
        const full = await garner.waitForRun(id);
        expect(full).toMatchObject({
          status: 'failed',
          said: [expect.stringContaining('The disk is full')],
        });
        expect(full.createdByKind.bill).toBeGreaterThan(0);

        shop.fault = () => false;
        grow(300);
        const { run, bodies } = await garner.sync(tab);
        expect(run).toMatchObject({
          status: 'ok',
          createdByKind: { bill: 60 - full.createdByKind.bill },
        });
        expect(bodies('bill').filter(({ invoice }) => invoice)).toHaveLength(60);
        expect(await garner.service.checkArchive()).toEqual({
          entries: 242,
          files: 60,
          damagedFiles: [],
        });
      },
    );
  },
  { requiredInCi: false },
);
