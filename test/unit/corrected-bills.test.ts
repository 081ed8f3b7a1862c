import { describe, expect, test } from 'vitest';
import { sha256Of } from '../../src/core/model/digest.ts';
import { recordId } from '../../src/core/model/ids.ts';
import { memberById, readHistory } from '../../src/extension/archive/lookups.ts';
import { AccountDocuments } from '../../src/extension/clisk/account-documents.ts';
import { BundleSaver } from '../../src/extension/clisk/bundle-saver.ts';
import { memoryArchive } from '../support/memory-archive.ts';
import { memorySaver } from '../support/memory-saver.ts';
import { fakePdf } from '../support/web.ts';

const BILL = { key: 'a', vendor: 'Shop', vendorRef: 'A-1', date: '2025-03-15', amount: 30 };

/** A site that rebuilds its PDF at each download, and the archive that it is synced into. */
function shop() {
  const opened = memoryArchive();
  const site = {
    ...opened,
    downloads: 0,
    isFailing: false,
    async download() {
      const pdf = fakePdf(`build ${++site.downloads}`);
      return new Blob([site.isFailing ? pdf.subarray(0, -7) : pdf]);
    },
    async sync(bills, { slug = 'shop', partial, ...options } = {}) {
      const { download } = site;
      const { saver, run } = await memorySaver(opened, slug, { download, ...options });
      for (const bill of bills)
        await saver.save({ bills: [{ fileurl: '/pdf', ...bill }] }, { partial });
      return run;
    },
    /** Each bill with the build of its PDF. */
    async bills() {
      const bills = (await opened.bodies('bill')).map(async (bill) => {
        const file = await memberById(opened.db, bill.invoice?.split(':')[1] ?? '');
        const stored = file && (await opened.db.blobs.get(file.body.sha256));
        return { ...bill, build: Number(/build (\d+)/.exec(await stored?.bytes.text())?.[1]) };
      });
      return Promise.all(bills);
    },
  };
  return site;
}

describe('a bill’s document', () => {
  test.each([{ amount: 35 }, { date: '2025-03-16' }, { vendorRef: 'A-1b' }])(
    'is fetched again after the change %o, and the old one stays in the history',
    async (change) => {
      const site = shop();
      await site.sync([BILL]);
      await site.sync([{ ...BILL, ...change }]);
      const [bill] = await site.bills();
      expect(bill).toMatchObject({ ...change, build: 2 });
      expect(bill.invoiceOutdated).toBeUndefined();
      const file = await memberById(site.db, bill.invoice.split(':')[1]);
      const [first] = await readHistory(site.db, file);
      expect(await (await site.db.blobs.get(first.body.sha256)).bytes.text()).toContain('build 1');

      const log = await site.logText();
      await site.sync([{ ...BILL, ...change }], { everything: true });
      expect([await site.logText(), site.downloads]).toEqual([log, 2]);
    },
  );

  test('stays when only the status changes', async () => {
    const site = shop();
    await site.sync([BILL]);
    await site.sync([{ ...BILL, status: 'paid' }]);
    expect(site.downloads).toBe(1);
  });

  test.each([
    ['comes cut off', { forceReplaceFile: false }, false],
    ['is no longer offered', { fileurl: undefined }, false],
    ['is not in its details', { fileurl: undefined, download: async () => undefined }, false],
    ['is not in its row', { fileurl: undefined }, true],
  ])('is marked as outdated while the new one %s', async (_, source, partial) => {
    const site = shop();
    await site.sync([BILL]);
    site.isFailing = true;
    for (const _ of [1, 2]) {
      await site.sync([{ ...BILL, amount: 35, ...source }], { partial });
      expect(await site.bills()).toMatchObject([{ amount: 35, build: 1, invoiceOutdated: true }]);
    }
    site.isFailing = false;
    await site.sync([{ ...BILL, amount: 35 }], { partial });
    const [bill] = await site.bills();
    expect([bill.build, bill.invoiceOutdated]).toEqual([site.downloads, undefined]);
  });

  test('that is given as bytes must be whole, unlike an attachment', async () => {
    const site = shop();
    const blob = new Blob([fakePdf(1).subarray(0, -7)]);
    const { saver, run } = await memorySaver(site, 'shop', {});
    await saver.save({
      bills: [{ ...BILL, blob }],
      files: [{ key: 'b', filename: 'b.pdf', blob }],
    });
    expect(run.problems).toMatchObject([{ cause: { code: 'file_cut_off' } }]);
    expect(await site.bodies('file')).toMatchObject([{ name: 'b.pdf' }]);
    expect(await site.bills()).toMatchObject([{ invoicePending: true }]);
  });
});

describe('reading everything again mends what an earlier release left', () => {
  const source = 'connector://shop/ann';
  const change = (type, key, body) => ({
    id: recordId(source, type, key),
    type: `${type}/shop`,
    source,
    body,
    partial: true,
  });

  test('a new amount beside the old PDF', async () => {
    const site = shop();
    await site.sync([BILL]);
    const savedAt = Date.now();
    await expect.poll(() => Date.now() > savedAt).toBe(true);
    await site.save(change('bill', 'a', { amount: 35 }));
    for (const _ of [1, 2]) await site.sync([{ ...BILL, amount: 35 }], { everything: true });
    expect(await site.bills()).toMatchObject([{ amount: 35, build: 2 }]);
  });

  test('half a PDF, which is awaited until the whole one comes', async () => {
    const site = shop();
    await site.sync([BILL]);
    const bytes = new Blob(['%PDF-1.4\n1 0 obj']);
    const sha256 = await sha256Of(bytes);
    const changes = [change('file', 'document of bill a', { sha256, size: bytes.size })];
    await site.archive.commit({ changes, blobs: [{ sha256, bytes }] });
    site.isFailing = true;
    await site.sync([BILL], { everything: true });
    expect(await site.bills()).toMatchObject([{ invoicePending: true, build: Number.NaN }]);
    site.isFailing = false;
    await site.sync([BILL]);
    expect(await site.bills()).toMatchObject([{ build: 3 }]);
  });
});

describe.each([{}, { keys: ['vendorRef'] }])('a konnector with the options %o', (keys) => {
  async function sync(site, ...amounts) {
    const { saver, source } = await memorySaver(site, 'shop', {});
    const bundle = new BundleSaver({
      launcher: {
        range: {},
        save: (harvest) => saver.save(harvest),
        fileReference: (key) => saver.fileReference(key),
        progress() {},
      },
      accountDocuments: new AccountDocuments(site.db, { slug: 'shop' }, { source }),
      download: site.download,
    });
    const entries = amounts.map((amount) => ({ ...BILL, amount, filename: 'a.pdf', fileurl: '/' }));
    const options = { fileIdAttributes: ['vendorRef'], ...keys };
    await bundle.saveBills(await bundle.saveFiles(entries, options), options);
    return (await site.bills()).find(({ amount }) => amount === amounts[0]);
  }

  test('gets a corrected bill’s file again, until it has come', async () => {
    const site = shop();
    await sync(site, 30);
    site.isFailing = true;
    expect(await sync(site, 35)).toMatchObject({ build: 1, invoiceOutdated: true });
    site.isFailing = false;
    for (const _ of [1, 2]) {
      const { build, invoiceOutdated } = await sync(site, 35);
      expect([build, invoiceOutdated]).toEqual([3, undefined]);
    }
  });

  test('gets a statement of several bills once', async () => {
    const site = shop();
    for (const _ of [1, 2]) await sync(site, 30, 12);
    expect(site.downloads).toBe(1);
  });
});

describe('bills that a built-in connector and the general one both list', () => {
  const row = (fields) => ({ ...BILL, key: 'row', vendor: 'shop.test', ...fields });
  const general = { slug: 'general' };

  test.each([
    ['the same number', { vendorRef: '#a 1', date: '2025-03-16' }],
    ['no number', { vendorRef: undefined }],
    ['the invoice’s number for the order’s', { vendorRef: 'INV-77' }],
  ])('are one with %s, whichever came first', async (_, fields) => {
    const syncs = [[[BILL]], [[row(fields)], general]];
    for (const order of [syncs, syncs.toReversed()]) {
      const site = shop();
      for (const sync of order) await site.sync(...sync);
      const log = await site.logText();
      for (const sync of order) await site.sync(...sync);
      expect(await site.bills()).toMatchObject([{ vendor: 'Shop', vendorRef: 'A-1', build: 1 }]);
      expect([await site.logText(), site.downloads]).toEqual([log, 1]);
    }
  });

  test.each([
    ['the next number', { vendorRef: 'A-2' }],
    ['that number on a credit note', { amount: -30, isRefund: true }],
    ['that number a year later', { date: '2026-03-15' }],
    ['no number and another amount', { vendorRef: undefined, amount: 31 }],
  ])('are two with %s', async (_, fields) => {
    const site = shop();
    await site.sync([BILL]);
    await site.sync([row(fields)], general);
    expect((await site.bills()).map(({ build }) => build).sort()).toEqual([1, 2]);
  });

  test('pair off, so that a later look-alike is a bill of its own', async () => {
    const site = shop();
    await site.sync([BILL]);
    for (const key of ['1', '2']) await site.sync([row({ key, vendorRef: undefined })], general);
    expect(await site.bills()).toHaveLength(2);
  });

  test('are not told by day and amount alone where the site has two people', async () => {
    const site = shop();
    await site.sync([BILL]);
    await site.sync([{ ...BILL, vendorRef: 'A-9', amount: 5 }], { name: 'bob' });
    await site.sync([row({ vendorRef: undefined })], general);
    expect(await site.bills()).toHaveLength(3);
  });

  test('show a correction that only the general one has seen', async () => {
    const site = shop();
    await site.sync([{ ...BILL, status: 'paid', items: [] }]);
    await site.sync([row({ amount: 35 })], general);
    const bills = await site.bills();
    expect(bills).toMatchObject([{ amount: 35, status: 'paid', build: 2 }]);
    expect(bills[0].invoiceOutdated).toBeUndefined();
  });
});
