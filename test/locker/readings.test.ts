// Readings between a browser and a locker, and what the locker reads itself.

import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readHead } from '../../src/extension/archive/database.ts';
import { listBetween } from '../../src/extension/archive/lookups.ts';
import { DocumentReading } from '../../src/extension/background/document-reading.ts';
import { readArrivals, readHeldDocuments } from '../../src/locker/records/read-documents.ts';
import { recordsOfType } from '../../src/locker/store/scan-records.ts';
import { browserFor, cozyOf } from '../support/cozy-pusher.ts';
import { openLocker } from '../support/locker.ts';
import {
  commentReader,
  drop,
  extractionOf,
  harvest,
  INVOICE,
  mailWith,
  pdfOf,
  ROW,
} from '../support/readings.ts';
import { replicaOf } from '../support/replica.ts';
import { runsFor } from '../support/skipping.ts';

let locker;

beforeAll(async () => {
  locker = await openLocker();
});

afterAll(() => locker?.remove());

async function readWhatArrived(person, reader = commentReader) {
  const options = { last: (await person.row()).head_seq, signal: new AbortController().signal };
  await readArrivals(locker.engine, await person.tenant(), reader, options);
}

const billsOf = (browser) => listBetween(browser.db, 'bill').toArray();

async function upload(person, name, content) {
  const headers = { 'content-type': 'application/pdf' };
  const path = `/files/io.cozy.files.root-dir?Type=file&Name=${name}`;
  return (await person.post(path, content, headers)).body.data.id;
}

test('a konnector’s bill gains from its upload, stays its own, and takes the reading when it is deleted', async () => {
  const person = await locker.person();
  const invoice = `io.cozy.files:${await upload(person, 'a.pdf', pdfOf(INVOICE))}`;
  const { id } = (await person.post('/data/io.cozy.bills/', { ...ROW, invoice })).body;
  await readWhatArrived(person);
  const path = `/data/io.cozy.bills/${id}`;
  const doc = await person.read(path);
  expect(doc).toMatchObject({ vendor: 'Volt', net: 100 });
  const { rev } = (await person.call('PUT', path, { ...doc, title: 'March' })).body;
  expect(await person.read('/getBills')).toMatchObject([{ title: 'March', tax: 20 }]);
  await person.call('DELETE', `${path}?rev=${rev}`);
  expect(await person.read('/getBills')).toEqual([]);
});

test('a bill in review goes to a Cozy only once it is confirmed', async () => {
  const person = await locker.person();
  const browser = await browserFor(await cozyOf(person));
  await drop(browser, pdfOf({ ...INVOICE, doubts: ['amount'] }));
  await browser.sync('request');
  expect(await person.read('/getBills')).toEqual([]);
  await browser.curator.apply([(await billsOf(browser))[0].id], { do: 'confirm', fields: {} });
  await browser.sync('request');
  expect(await person.read('/getBills')).toMatchObject([INVOICE]);
});

test('a program may put anything in the fields that the first release did not know', async () => {
  const person = await locker.person();
  const odd = {
    tax: '20%',
    dueDate: '2025-04-01T00:00:00Z',
    doubts: [null],
    needsReview: 'no',
    taxRates: 1,
  };
  await person.emit('bill/own', { id: '1', ...ROW, ...odd });
  expect(await person.read('/getBills')).toMatchObject([odd]);
});

test('a locker and a browser that read one file differently agree on one bill, and then write nothing', async () => {
  const person = await locker.person();
  const browser = await replicaOf(person);
  await person.emitFile('file/scanner', 'scan.pdf', pdfOf(INVOICE));
  await browser.sync('request');
  const reader = { extract: async () => extractionOf([{ ...INVOICE, amount: 12 }]) };
  await readWhatArrived(person, reader);
  const reading = new DocumentReading(browser.archive, commentReader);
  await reading.read(await reading.unread());
  await drop(browser, pdfOf({ ...INVOICE, vendorRef: 'F-2' }));
  await browser.sync('request');
  const heads = async () => [(await readHead(browser.db)).seq, (await person.row()).head_seq];
  const level = await heads();

  await readWhatArrived(person, reader);
  const held = await readHeldDocuments(locker.engine, await person.tenant(), reader, {
    onProgress() {},
  });
  await browser.sync('request');
  expect([held.read, await reading.unread(), await heads()]).toEqual([0, [], level]);
  const summary = (bodies) =>
    bodies.map(({ vendorRef, amount }) => `${vendorRef} ${amount}`).sort();
  expect(summary(await person.read('/getBills'))).toEqual(summary(await browser.bodies('bill')));
  expect(await billsOf(browser)).toHaveLength(2);
});

test('a reading that meets the erasure of its file is erased on every replica', async () => {
  const person = await locker.person();
  const [a, b] = [await replicaOf(person), await replicaOf(person)];
  await a.saveFile('bill.pdf', pdfOf(INVOICE));
  for (const browser of [a, b]) await browser.sync('request');
  await b.curate(['bill.pdf'], { do: 'erase' });
  await a.readWaiting(commentReader);
  for (const browser of [b, a, b]) await browser.sync('request');
  expect(await person.read('/getBills')).toEqual([]);
  for (const browser of [a, b]) expect(await browser.logText()).not.toContain('F-1042');
});

test('a release that takes no readings gets none, nor the edits to them, until it is updated', async () => {
  const person = await locker.person();
  let isOld = true;
  async function fetch(address, init) {
    const reply = await person.fetch(address, init);
    if (!isOld || !address.includes('/sync/changes')) return reply;
    const body = await reply.json();
    return Response.json({ ...body, types: body.types.filter((type) => type !== 'reading') });
  }
  const browser = await replicaOf({ ...person, fetch });
  await drop(browser, pdfOf({ ...INVOICE, vendorRef: 'F-2', doubts: ['amount'] }));
  await browser.curator.apply([(await billsOf(browser))[0].id], { do: 'tag', tag: 'mine' });
  await harvest(browser, 'row', ROW, pdfOf(INVOICE));
  expect((await browser.sync('request')).trouble).toBeUndefined();
  expect(await person.read('/getBills')).toMatchObject([ROW]);
  expect(await browser.status()).toMatchObject({
    state: 'held',
    pending: { unsupported: ['bill'] },
  });

  isOld = false;
  await browser.sync('request');
  expect((await person.read('/getBills')).map(({ net, tag }) => [net, tag])).toEqual(
    expect.arrayContaining([
      [100, ['mine']],
      [100, undefined],
    ]),
  );
  const sentFor = async (types) =>
    (await person.read(`/sync/changes?types=${types}`)).entries.map(({ type }) => type);
  expect(await sentFor('bill')).toEqual(['bill/shop']);
  expect(await sentFor('reading')).toEqual(['bill/extractor', 'bill/edits', 'bill/extractor']);
});

test('whatever two browsers read, edit and erase, all replicas reach the same bills and then rest', async () => {
  const pick = (...values) => fc.constantFrom(...values);
  const step = fc.record({
    who: fc.nat(1),
    does: pick('harvest', 'harvest', 'drop', 'drop', 'mail', 'sync', 'sync', 'act', 'act', 'act'),
    found: fc.record({
      vendorRef: pick('F-1042', 'F-2'),
      amount: pick(120, 120, 12),
      copy: fc.nat(1),
    }),
    version: pick(1, 2),
    list: pick('bill', 'bill', 'file', 'message', 'trash'),
    action: pick('confirm', 'dismiss', 'reopen', 'split', 'delete', 'restore', 'erase'),
  });
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 10, maxLength: 16 }),
    async (steps) => {
      const person = await locker.person();
      const browsers = [await replicaOf(person), await replicaOf(person)];
      for (const { who, does, found, version, list, action } of steps) {
        const [browser, pdf] = [browsers[who], pdfOf({ ...INVOICE, ...found })];
        const [record] = await listBetween(browser.db, list).toArray();
        if (does === 'sync') await browser.sync('request');
        else if (does === 'harvest')
          await harvest(browser, found.vendorRef, { ...ROW, vendorRef: found.vendorRef }, pdf);
        else if (does !== 'act')
          await drop(browser, does === 'mail' ? mailWith(pdf) : pdf, { version });
        else if (record && (list === 'bill' || action !== 'confirm'))
          await browser.curator.apply([record.id], {
            do: action,
            fields: {},
            member: record.members.at(-1).id,
          });
      }
      const syncAll = async () => {
        for (const browser of [...browsers, ...browsers])
          expect((await browser.sync('request')).trouble).toBeUndefined();
        return (await person.row()).head_seq;
      };
      expect(await syncAll()).toBe(await syncAll());
      const inOrder = (bills) => bills.toSorted((a, b) => a.id.localeCompare(b.id));
      const onLocker = [];
      for await (const { id, body } of recordsOfType(await person.tenant(), 'bill'))
        onLocker.push({ id, body });
      for (const browser of browsers) {
        expect(inOrder(await billsOf(browser)).map(({ id, body }) => ({ id, body }))).toEqual(
          inOrder(onLocker),
        );
        const live = await browser.state();
        await browser.archive.rebuild();
        expect(await browser.state()).toEqual(live);
      }
    },
  );
  await fc.assert(property, { seed: 16, numRuns: runsFor(3) });
});
