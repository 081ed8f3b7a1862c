import { createHash } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { engines } from '../support/engines.ts';
import { launchForTest } from '../support/extension.ts';
import { goTo } from '../support/household.ts';
import { engineFixture, japanesePdf, scannedSlip } from '../support/pdfs.ts';
import { startWeb } from '../support/web.ts';

const sha256Of = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** Stores a file as an earlier release did, without reading it. */
const store = (garner, name, mime, bytes) =>
  garner.own.evaluate(
    ([body, base64]) => {
      const file = {
        type: 'file',
        key: body.sha256,
        body,
        bytes: new Blob([Uint8Array.fromBase64(base64)]),
      };
      return globalThis.garner.call('importRecords', [[file]]);
    },
    [
      { name, mime, size: bytes.length, sha256: sha256Of(bytes) },
      Buffer.from(bytes).toString('base64'),
    ],
  );

test('with no network, scans are read as Node reads them, found by search, and erased with their files', async () => {
  // Every host name leads to this server, which has none of the engines' files.
  const web = await startWeb();
  onTestFinished(() => web.close());
  const garner = await launchForTest(web);
  const [scan, photo] = [await scannedSlip(), engineFixture('slip-sideways.jpg')];
  const kept = () => garner.store('contents', 'garner-search');
  const keptOf = async (bytes) =>
    (await kept()).find(({ sha256 }) => sha256 === sha256Of(bytes))?.content;
  const idOf = async (name) => (await garner.records()).find(({ body }) => body.name === name).id;

  // The service worker reads through the offscreen page.
  await store(garner, 'scan.pdf', 'application/pdf', scan);
  await store(garner, 'locked.pdf', 'application/pdf', engineFixture('locked.pdf'));
  await garner.service.readDocuments([await idOf('scan.pdf')], {});
  expect(await keptOf(scan)).toEqual(await engines.readPdf(scan, {}));

  // Search reads in the page's own workers.
  await store(garner, 'photo.jpg', 'image/jpeg', photo);
  await store(garner, 'japanese.pdf', 'application/pdf', await japanesePdf());
  const page = await garner.options('#/file?q=請求書');
  const found = () => expect.poll(() => page.getByRole('main').innerText(), { timeout: 90_000 });
  await found().toMatch(/\b1 record\b.*japanese\.pdf/s);
  await goTo(page, '#/file?q=marzipan');
  await found().toMatch(/\b2 records/);
  expect(await keptOf(photo)).toEqual(await engines.readImage(photo, 'image/jpeg'));

  await garner.service.readDocuments([await idOf('locked.pdf')], { password: 'sesame' });
  await goTo(page, '#/file?q=marzipan+loaf');
  await found().toMatch(/\b3 records/);
  expect(JSON.stringify([await kept(), await garner.store('segments')])).not.toContain('sesame');

  const photoId = await idOf('photo.jpg');
  for (const action of ['delete', 'erase'])
    await garner.service.editRecords([photoId], { do: action });
  await expect.poll(() => keptOf(photo)).toBeUndefined();
  expect(await kept()).toHaveLength(2);
  await expect.poll(() => garner.own.evaluate(() => chrome.offscreen.hasDocument())).toBe(false);
});
