import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { lockerCommands } from '../support/command.ts';
import { create } from '../support/cozy.ts';
import { browserFor, cozyOf } from '../support/cozy-pusher.ts';
import { scratchFolder } from '../support/folders.ts';
import { bill, withUsualLockers } from '../support/locker.ts';

const [BILLS, OPERATIONS] = ['io.cozy.bills', 'io.cozy.bank.operations'];
const NOON = '2025-03-01T12:00:00.000Z';

const docsOf = async (app, doctype) => (await app.read(`/data/${doctype}/_normal_docs`)).rows;
const docOf = async (app, ref) =>
  (await docsOf(app, BILLS)).find(({ vendorRef }) => vendorRef === ref);
const recordOf = async (app, ref) =>
  (await app.read('/getBills')).find(({ vendorRef }) => vendorRef === ref);
const money = ({ date, amount, isRefund }) => ({ date, amount, isRefund });

async function rewrite(app, ref, fields) {
  const doc = await docOf(app, ref);
  const reply = await app.call('PUT', `/data/${BILLS}/${doc._id}`, { ...doc, ...fields });
  expect(reply.status).toBe(200);
}

withUsualLockers((locker) => {
  test.each([
    [{ amount: 10 }, { amount: 10 }],
    [{ amount: -10 }, { amount: 10, isRefund: true }],
    [
      { amount: -10, isRefund: true },
      { amount: 10, isRefund: true },
    ],
    [
      { amount: 10, isRefund: true },
      { amount: 10, isRefund: true },
    ],
  ])('a locker serves a bill of %o as a Cozy is sent it', async (fields, form) => {
    const [person, cozy] = [await locker.person(), await cozyOf(await locker.person())];
    await person.emit('bill/shop', bill('a', fields));
    const browser = await browserFor(cozy);
    await browser.saveBill('a', fields);
    await browser.sync();
    for (const app of [person, cozy])
      expect(money(await docOf(app, 'a'))).toEqual({ date: NOON, ...form });
  });

  test('a payment’s day is noon too, and money out keeps its sign', async () => {
    const person = await locker.person();
    await person.emit('transaction/bank', { id: 1, date: '2025-03-01', label: 'X', amount: -3 });
    expect((await docsOf(person, OPERATIONS)).map(money)).toEqual([{ date: NOON, amount: -3 }]);
  });

  test('a refund that a client writes back is no edit, and still follows its source', async () => {
    const person = await locker.person();
    await person.emit('bill/shop', bill('a', { amount: -10 }));
    await rewrite(person, 'a', { note: 'Seen', toString: 'odd' });
    expect(money(await recordOf(person, 'a'))).toEqual({ date: '2025-03-01', amount: -10 });

    await person.emit('bill/shop', bill('a', { amount: -12, date: '2025-03-02' }), 'update');
    expect(await docOf(person, 'a')).toMatchObject({
      date: '2025-03-02T12:00:00.000Z',
      amount: 12,
      isRefund: true,
      note: 'Seen',
    });
    await person.emit('bill/shop', bill('a', { amount: 12 }), 'update');
    expect(money(await docOf(person, 'a'))).toEqual({ date: NOON, amount: 12 });
  });

  test.each([
    [{ amount: 25 }, { amount: 25, isRefund: true }],
    [{ isRefund: false }, { amount: 10, isRefund: false }],
    [{ isRefund: undefined }, { amount: 10 }],
  ])('a client’s change of %o to a refund reaches its record whole', async (change, expected) => {
    const person = await locker.person();
    await person.emit('bill/shop', bill('a', { amount: -10 }));
    await rewrite(person, 'a', change);
    expect(money(await recordOf(person, 'a'))).toEqual({ date: '2025-03-01', ...expected });
    expect(await docOf(person, 'a')).toMatchObject({ _rev: expect.stringMatching(/^2-/) });
  });

  test.each([
    [
      'of the next day in Europe is another',
      { date: '2025-03-01T23:00:00.000Z', amount: 10 },
      10,
      2,
    ],
    ['with a negative amount is the same refund', { date: '2025-03-01', amount: -10 }, -10, 1],
  ])('a Cozy’s own bill %s', async (_, theirs, amount, count) => {
    const cozy = await cozyOf(await locker.person());
    await create(cozy, BILLS, { vendor: 'Shop', ...theirs });
    const browser = await browserFor(cozy);
    await browser.saveBill('a', { amount });
    await browser.sync();
    expect(await cozy.docs('bills')).toHaveLength(count);
  });
});

// Garner 4db00bd wrote this locker and its backup, and served `documents.json` from it. It holds
// refunds, documents that a client has written to, and a bill that no client had yet asked for.
const stored = (name) => join(import.meta.dirname, '../fixtures/legacy-cozy-form', name);
const RELEASED = JSON.parse(readFileSync(stored('documents.json'), 'utf8'));

function releasedLocker() {
  const data = scratchFolder();
  writeFileSync(join(data, 'locker.sqlite'), gunzipSync(readFileSync(stored('locker.sqlite.gz'))));
  return lockerCommands(data);
}

async function restored(path) {
  const garner = lockerCommands(scratchFolder());
  await garner.output('restore', path);
  return garner;
}

async function served(garner, work) {
  const locker = await garner.start();
  return work(locker.as(await garner.token())).finally(() => locker.stop());
}

/** With their ancestry. */
const everyDocument = (app) =>
  Promise.all(
    RELEASED.map(({ _id, vendor }) =>
      app.read(`/data/${vendor ? BILLS : OPERATIONS}/${_id}?revs=true`),
    ),
  );

test.each([
  ['opened', releasedLocker],
  ['restored from its backup', () => restored(stored('backup.zip'))],
])('a locker of format 1 that is %s keeps every revision as it was', async (_, open) => {
  const garner = await open();
  const changed = await served(garner, async (app) => {
    expect(await everyDocument(app)).toEqual(RELEASED);

    // Only a new revision takes today's form.
    const [refund, patched] = ['refund', 'patched'].map((id) => bill(id, { amount: -60 }));
    await app.emit('bill/shop', [refund, patched], 'update');
    for (const ref of ['refund', 'patched'])
      expect(money(await docOf(app, ref))).toEqual({ date: NOON, amount: 60, isRefund: true });
    await rewrite(app, 'noted', { note: 'Again' });
    expect(money(await recordOf(app, 'noted'))).toEqual({ date: '2025-03-01', amount: -30 });
    return everyDocument(app);
  });
  expect(changed.filter(({ _rev }) => RELEASED.some((doc) => doc._rev === _rev))).toHaveLength(6);

  await garner.output('rebuild');
  expect(await served(garner, everyDocument)).toEqual(changed);
  const backup = join(scratchFolder(), 'backup.zip');
  await garner.output('backup', backup);
  expect(await served(await restored(backup), everyDocument)).toEqual(changed);
});
