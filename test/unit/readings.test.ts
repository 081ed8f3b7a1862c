// What becomes of the bills and papers that are read in documents.

import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { counterpartId } from '../../src/core/collections/records.ts';
import { notice } from '../../src/core/model/notices.ts';
import { UNKNOWN_DAY } from '../../src/core/record-types/bill-review.ts';
import { eraseAccount } from '../../src/extension/archive/accounts.ts';
import { checkArchive } from '../../src/extension/archive/integrity.ts';
import { readSourceMembers } from '../../src/extension/archive/lookups.ts';
import { idOf, said } from '../support/memory-archive.ts';
import { memoryClient } from '../support/memory-client.ts';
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

const SHOP = 'connector://shop/1';
const PAYSLIP = { paper: { title: 'March', kind: 'payslip', date: '2025-03-31', issuer: 'Acme' } };

function open(reader = commentReader) {
  const opened = memoryClient({ reader });
  const bills = () => opened.client.list('bill', 100);
  async function only() {
    const all = await bills();
    expect(all).toHaveLength(1);
    return all[0];
  }
  const act = async (operation) => opened.client.edit([(await only()).id], operation);
  const counts = async () => (await opened.client.counts()).lists;
  return { ...opened, bills, only, act, counts };
}

const finding = (...found) => ({ extract: async () => extractionOf(found) });

describe('a reading', () => {
  test('is the same entry in two browsers, and reading again adds nothing', async () => {
    const [a, b] = [open(), open()];
    for (const opened of [a, b]) await drop(opened, pdfOf(INVOICE));
    const [[mine], [theirs]] = [(await a.only()).members, (await b.only()).members];
    expect([mine.id, mine.rev]).toEqual([theirs.id, theirs.rev]);
    const log = await a.logText();
    await drop(a, pdfOf(INVOICE));
    expect(await a.logText()).toBe(log);
    expect((await a.only()).body).toEqual({ ...INVOICE, invoice: expect.any(String) });
  });

  test('with no date, vendor or total is kept in review, and counted apart in any year', async () => {
    const opened = open();
    await drop(opened, pdfOf(INVOICE));
    await drop(opened, pdfOf({ date: '2025-02-30', currency: 'euro' }));
    await drop(opened, pdfOf({ ...INVOICE, vendorRef: 'F-7', amount: 7, doubts: ['amount'] }));
    const blank = (await opened.bills()).find(({ body }) => body.amount === null);
    expect(blank.body).toMatchObject({ date: UNKNOWN_DAY, needsReview: true });
    expect(blank.body.doubts.map(({ field }) => field)).toEqual(['vendor', 'date', 'amount']);
    expect(
      await opened.client.search({ list: 'bill', from: '2025-01-01', to: '2025-12-31' }),
    ).toMatchObject({
      totals: [{ amount: 120, currency: 'EUR' }],
      toReview: { count: 2, totals: [{ amount: 7, currency: 'EUR' }] },
      spending: [{ series: [{ amounts: [120] }], toReview: [7] }],
      years: ['2025'],
    });
    expect((await opened.client.counts()).toReview).toBe(2);
    const confirming = opened.client.edit([blank.id], {
      do: 'confirm',
      fields: { vendor: 'Volt' },
    });
    await expect(confirming).rejects.toMatchObject({ notice: { code: 'invalid_record' } });
  });

  test('is updated by a better reader, whatever that finds, and never by a worse one', async () => {
    const opened = open();
    const read = (version, ...found) =>
      drop(opened, pdfOf(), { version, reader: finding(...found) });
    await read(1, { ...INVOICE, amount: 12 });
    const { id } = await opened.only();
    await read(2, INVOICE);
    await read(1, { ...INVOICE, amount: 12 });
    expect(await opened.only()).toMatchObject({ id, body: { amount: 120 } });
    await read(3, PAYSLIP);
    expect(await opened.counts()).toEqual({ file: 1, paper: 1 });
    await read(4);
    await read(2, INVOICE);
    expect(await opened.counts()).toEqual({ file: 1 });
    await read(5, INVOICE);
    expect((await opened.only()).id).toBe(id);
  });

  test('loses to an edit, and is not withdrawn because its file cannot be opened', async () => {
    const opened = open();
    const read = (version, reader) => drop(opened, pdfOf(), { version, reader });
    await read(1, finding({ ...INVOICE, amount: 12, doubts: ['amount'] }));
    for (const code of ['password_needed', 'pdf_damaged']) {
      const notices = [{ part: { kind: 'file' }, notice: notice(code, {}) }];
      await read(1, { extract: async () => ({ readings: [], pages: [], notices }) });
    }
    await opened.act({ do: 'edit', fields: { note: 'mine' } });
    await opened.act({ do: 'confirm', fields: { amount: 120 } });
    await read(
      2,
      finding({ ...INVOICE, amount: 5, date: '2020-01-01', isRefund: true, doubts: ['net'] }),
    );
    await read(3, finding(PAYSLIP));
    expect((await opened.only()).body).toEqual({
      ...INVOICE,
      note: 'mine',
      invoice: expect.any(String),
    });
    expect(await opened.counts()).toEqual({ file: 1, bill: 1 });
    await opened.act({ do: 'reopen' });
    expect((await opened.only()).body).toMatchObject({
      amount: 5,
      note: 'mine',
      needsReview: true,
    });
  });
});

describe('one bill, however it came', () => {
  test('a site, a mail and a dropped file are three sources of it, under the site’s id and name', async () => {
    const opened = open();
    await drop(opened, mailWith(pdfOf({ ...INVOICE, copy: 1 })));
    await drop(opened, pdfOf({ ...INVOICE, copy: 2 }));
    await harvest(opened, 'row', ROW);
    const { id, members, body } = await opened.only();
    expect([id, members.length]).toEqual([counterpartId(idOf('row')), 3]);
    expect(body).toEqual({ ...ROW, net: 100, tax: 20, invoice: expect.any(String) });
    expect((await readSourceMembers(opened.db, SHOP)).map(({ body }) => body)).toEqual([ROW]);
  });

  const long = { vendorRef: 'DS-48211937' };
  const order = { orderRef: '302-5512' };
  const till = { vendorRef: undefined, method: 'ocr' };
  test.each([
    [1, 'a rebuilt file', {}, { copy: 1 }],
    [1, 'a brand and its company, with a long number', { ...long, vendor: 'Zap' }, long],
    [
      1,
      'a mail of the order and its invoice',
      { vendorRef: '302-5512', date: '2025-03-01', method: 'markup' },
      order,
    ],
    [2, 'one number at two vendors', { vendor: 'Volt Hotel' }, {}],
    [2, 'two contracts with one amount and day', { vendorRef: 'F-1043' }, {}],
    [2, 'an invoice and its credit note', { isRefund: true }, {}],
    [2, 'two invoices of an order', { ...order, vendorRef: 'F-1043' }, order],
    [2, 'two equal till receipts', till, { ...till, copy: 1 }],
    [2, 'a till’s number that comes round again', { amount: 8 }, {}],
    [2, 'two weeks’ bills under the contract’s number', { ...long, date: '2025-03-11' }, long],
  ])('%i from %s', async (count, _, one, other) => {
    const opened = open();
    for (const fields of [one, other]) await drop(opened, pdfOf({ ...INVOICE, ...fields }));
    expect((await opened.bills()).map(({ body }) => body.needsReview)).toEqual(
      Array(count).fill(undefined),
    );
  });

  const differs = (field, other) => ({ doubts: [{ field, reason: 'disagrees', other }] });
  test.each([
    [
      'fills what the row lacks',
      { amount: null, vendorRef: undefined, currency: null },
      {},
      { ...ROW, net: 100 },
    ],
    ['is dated after the order', { date: '2025-02-20' }, {}, { date: '2025-02-20', tax: 20 }],
    [
      'has another total',
      { amount: 102 },
      {},
      { amount: 102, ...differs('amount', 120), net: undefined },
    ],
    [
      'has another currency',
      {},
      { currency: 'USD' },
      { currency: 'EUR', ...differs('currency', 'USD') },
    ],
    [
      'is a credit note',
      {},
      { isRefund: true },
      { ...differs('amount', -120), isRefund: undefined },
    ],
    [
      'is misread',
      {},
      { amount: 12, net: 10, doubts: ['amount'] },
      { amount: 120, net: undefined },
    ],
    [
      'is unsure of what the row lacks',
      { amount: null },
      { doubts: ['amount'] },
      { doubts: [{ field: 'amount', reason: 'ambiguous' }] },
    ],
    ['has what was left to pay', { amount: 70 }, { amountDue: 70 }, { amount: 70 }],
    [
      'is from before a partial refund',
      { amount: 90, originalAmount: 120 },
      {},
      { net: undefined },
    ],
    [
      'is the invoice that is refunded',
      { amount: 30, isRefund: true },
      {},
      { amount: 30, tax: undefined },
    ],
    ['is outdated', { amount: 150, invoiceOutdated: true }, {}, { amount: 150 }],
    ['is taken for a paper', {}, PAYSLIP, ROW],
  ])('a row whose own document %s', async (_, row, document, expected) => {
    const opened = open();
    await harvest(opened, 'row', { ...ROW, ...row }, pdfOf({ ...INVOICE, ...document }));
    const { body } = await opened.only();
    for (const [name, value] of Object.entries({ doubts: undefined, ...expected }))
      expect(body[name], name).toEqual(value);
    expect([body.vendor, await opened.counts()]).toEqual(['Volt', { bill: 1, file: 1 }]);
  });

  test('an invoice that may be counted twice, beside its order or a row with no number, is in review', async () => {
    const opened = open();
    await harvest(opened, 'order', { ...ROW, vendorRef: '302-5512', amount: 200 });
    await harvest(opened, 'bare', { ...ROW, vendorRef: undefined, amount: 33 });
    await drop(opened, pdfOf({ ...INVOICE, ...order }));
    await drop(opened, pdfOf({ ...INVOICE, vendorRef: 'F-9', amount: 33 }));
    const doubts = (await opened.bills()).flatMap(({ body }) => body.doubts ?? []);
    expect(doubts.map(({ other }) => other).sort()).toEqual(
      ['order', 'bare'].map(idOf).map(counterpartId).sort(),
    );
  });

  const bare = { vendorRef: undefined };
  test.each([
    ['a receipt with no number, beside its invoice', {}, bare],
    ['a photo and a PDF, neither with a number', bare, { ...bare, method: 'ocr' }],
    [
      'an invoice that was issued again with another total',
      {},
      { amount: 90, dueDate: '2025-04-01' },
    ],
  ])('%s: one waits until the person says that they are two', async (_, one, other) => {
    for (const [first, second] of [
      [one, other],
      [other, one],
    ]) {
      const opened = open();
      await drop(opened, pdfOf({ ...INVOICE, ...first }));
      const { id } = await opened.only();
      await opened.act({ do: 'confirm', fields: {} });
      await drop(opened, pdfOf({ ...INVOICE, ...second }));
      const waiting = async () => (await opened.bills()).filter(({ body }) => body.needsReview);
      const [twin] = await waiting();
      expect(twin?.body.doubts).toEqual([{ field: 'kind', reason: 'duplicate', other: id }]);
      await opened.client.edit([id], { do: 'reopen' });
      const left = await waiting();
      expect(left).toHaveLength(1);
      await opened.client.edit([left[0].id], { do: 'confirm', fields: {} });
      expect(await waiting()).toEqual([]);
    }
  });

  test('a receipt with no number waits beside a site’s bill that has its own invoice', async () => {
    const opened = open();
    await harvest(opened, 'row', ROW, pdfOf(INVOICE));
    await drop(opened, pdfOf({ ...INVOICE, ...bare }));
    const doubts = (await opened.bills()).flatMap(({ body }) => body.doubts ?? []);
    expect(doubts.map(({ other }) => other)).toEqual([counterpartId(idOf('row'))]);
  });

  test('the bills do not depend on the order in which rows and documents come', async () => {
    const pick = (...values) => fc.constantFrom(...values);
    const fields = fc.record({
      vendor: pick('Volt', 'Volt SA', 'Aqua'),
      vendorRef: pick('7', 'A-55501', 'O-1', undefined),
      orderRef: pick('O-1', undefined),
      date: pick('2025-03-01', '2025-03-01', '2025-03-03'),
      amount: pick(10, 10, 20),
    });
    const source = fc.record({
      kind: pick('shop', 'bank', 'drop', 'drop'),
      row: fields,
      document: fc.option(fields),
    });
    async function outcome(sources) {
      const opened = open();
      for (const [name, { kind, row, document }] of sources) {
        if (kind === 'drop') await drop(opened, pdfOf(row));
        else await harvest(opened, `${name}`, row, document && pdfOf(document), `bill/${kind}`);
      }
      const live = await opened.state();
      await opened.archive.rebuild();
      expect(await opened.state()).toEqual(live);
      return (await opened.bills()).map(({ id, body, members }) => [
        id,
        body,
        members.map((it) => it.id),
      ]);
    }
    // A commit of one file waits for others to share its write.
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
    const property = fc.asyncProperty(
      fc.array(source, { minLength: 3, maxLength: 6 }),
      async (all) => {
        const sources = [...all.entries()];
        expect(await outcome(sources.toReversed())).toEqual(await outcome(sources));
      },
    );
    await fc.assert(property, { seed: 16, numRuns: 25 }).finally(() => clock.mockRestore());
  });
});

describe('what the person does', () => {
  test('a deleted bill does not come back through a copy, and an erased one leaves nothing', async () => {
    const opened = open();
    await drop(opened, pdfOf(INVOICE));
    const { id } = await opened.only();
    await opened.act({ do: 'confirm', fields: {}, layout: { version: 1, vendor: 'Volt' } });
    expect(await opened.client.layouts()).toHaveLength(1);
    await opened.act({ do: 'delete' });
    await drop(opened, pdfOf(INVOICE));
    expect([await opened.counts(), await opened.client.layouts()]).toEqual([{ trash: 2 }, []]);
    await opened.client.edit([id], { do: 'erase' });
    expect(await opened.logText()).not.toMatch(/Volt|F-1042/);
    await drop(opened, pdfOf(INVOICE));
    await drop(opened, mailWith(pdfOf({ ...INVOICE, vendor: 'Volt', copy: 1 })));
    expect(await opened.counts()).toEqual({ message: 1, file: 2 });
    expect((await checkArchive(opened.db)).brokenAt).toBeUndefined();
  });

  test('a bill goes with the last of its documents, comes back with one, and is erased with it', async () => {
    const opened = open();
    const mail = await drop(opened, mailWith(pdfOf(INVOICE)));
    const file = await drop(opened, pdfOf(INVOICE));
    await opened.client.edit([file.id], { do: 'delete' });
    await opened.only();
    await opened.client.edit([mail.id], { do: 'delete' });
    expect(await opened.bills()).toEqual([]);
    await opened.client.edit([mail.id], { do: 'restore' });
    expect(await opened.client.readingsOf(mail.id)).toMatchObject([
      { id: (await opened.only()).id },
    ]);
    await opened.client.edit([file.id], { do: 'erase' });
    expect((await opened.only()).members).toHaveLength(1);
    await opened.client.edit([mail.id], { do: 'erase' });
    expect(await opened.counts()).toEqual({});
    expect(await opened.logText()).not.toContain('F-1042');
  });

  test('deleting a bill leaves its mail whole, and the file that holds another bill too', async () => {
    const opened = open();
    await drop(opened, mailWith(pdfOf({ ...INVOICE, vendorRef: 'F-1' })));
    await drop(opened, pdfOf(INVOICE, INVOICE));
    const bills = await opened.bills();
    const [, ...others] = bills.toSorted(
      (a, b) => b.body.vendorRef.length - a.body.vendorRef.length,
    );
    await opened.client.edit(
      others.map(({ id }) => id),
      { do: 'delete' },
    );
    expect(await opened.counts()).toEqual({ bill: 1, message: 1, file: 3, trash: 2 });
  });

  test('an account takes its readings along, and a bill that its site withdraws does so too', async () => {
    const opened = open();
    await harvest(
      opened,
      'gone',
      { ...ROW, vendorRef: 'F-1' },
      pdfOf({ ...INVOICE, vendorRef: 'F-1' }),
    );
    await opened.save(said('gone', 'bill/shop', null));
    await harvest(opened, 'row', ROW, pdfOf(INVOICE));
    await opened.only();
    await eraseAccount(opened.archive, { source: SHOP, connector: 'shop' });
    expect(await opened.logText()).not.toContain('Volt');
  });

  test('"not a bill" keeps the file, even through an emptied trash, and leaves a site’s bill', async () => {
    const opened = open();
    await drop(opened, pdfOf({ ...INVOICE, doubts: ['kind'] }));
    const { id, body } = await opened.only();
    await opened.act({ do: 'dismiss' });
    await opened.client.edit([id], { do: 'reopen' });
    await opened.act({ do: 'dismiss' });
    await opened.client.addRecord('paper', { title: 'Quote', date: body.date, file: body.invoice });
    await opened.client.edit([id], { do: 'erase' });
    expect(await opened.counts()).toEqual({ file: 1, paper: 1 });
    await harvest(opened, 'row', ROW, pdfOf({ ...INVOICE, vendorRef: 'Q-1', amount: 5 }));
    await opened.act({ do: 'dismiss' });
    expect((await opened.only()).body).toEqual({ ...ROW, invoice: expect.any(String) });
  });

  test('a split parts a reading for good, a row takes its own document along, and a merge joins any', async () => {
    const opened = open();
    await harvest(opened, 'row', ROW, pdfOf(INVOICE));
    await drop(opened, pdfOf({ ...INVOICE, copy: 1 }));
    await opened.act({ do: 'split', member: idOf('row') });
    const sizes = async () => (await opened.bills()).map(({ members }) => members.length).sort();
    expect(await sizes()).toEqual([1, 2]);
    await opened.client.edit([(await opened.recordOf('row')).id], {
      do: 'split',
      member: idOf('row'),
    });
    expect(await sizes()).toEqual([1, 1, 1]);
    await opened.client.edit(
      (await opened.bills()).map(({ id }) => id),
      { do: 'merge' },
    );
    expect(await sizes()).toEqual([3]);
  });

  test('a bill that is entered by hand is believed over its file', async () => {
    const opened = open();
    const file = new File([pdfOf(INVOICE)], 'bill.pdf');
    const id = await opened.client.addRecord('bill', { ...ROW, amount: 99 }, file);
    await opened.client.readDocuments(await opened.client.unreadDocuments());
    const { body, members } = await opened.only();
    expect([body.amount, body.needsReview, members.length]).toEqual([99, undefined, 2]);
    await opened.client.edit([id], { do: 'delete' });
    expect(await opened.counts()).toEqual({ trash: 2 });
  });

  test('a payment is linked to a bill only once its amount is sure', async () => {
    const opened = open();
    await drop(opened, pdfOf({ ...INVOICE, dueDate: '2025-05-03', doubts: ['amount'] }));
    await opened.save(
      said('debit', 'transaction/bank', { date: '2025-05-02', label: 'VOLT', amount: -120 }),
    );
    const payments = async () =>
      opened.link().then(async () => opened.client.payments((await opened.only()).id));
    expect(await payments()).toEqual([]);
    await opened.act({ do: 'confirm', fields: {} });
    expect(await payments()).toHaveLength(1);
  });
});

describe('when documents are read', () => {
  test('on request, each mail once, and not again unless it was locked', async () => {
    const locked = {
      readings: [],
      pages: [],
      notices: [{ part: { kind: 'file' }, notice: notice('password_needed', {}) }],
    };
    const opened = open({
      extract: async (file, { password }) =>
        file.name === 'locked.pdf' && !password ? locked : commentReader.extract(file),
    });
    const unread = { extract: async () => locked };
    await drop(opened, mailWith(pdfOf(INVOICE)), { reader: unread });
    await opened.saveFile('nothing.pdf', pdfOf());
    await opened.saveFile('locked.pdf', pdfOf(PAYSLIP));
    await opened.saveFile('holiday.png', 'x', 'file/shop', 'image/png');
    const ids = await opened.client.unreadDocuments();
    expect(ids).toHaveLength(3);
    const report = await opened.client.readDocuments(ids);
    expect(report).toEqual({
      bills: 1,
      papers: 0,
      toReview: 0,
      locked: [counterpartId(idOf('locked.pdf'))],
      failed: [],
    });
    expect(await opened.client.unreadDocuments()).toEqual(report.locked);
    expect((await opened.client.readDocuments(report.locked, { password: 'sesame' })).papers).toBe(
      1,
    );
    expect(await opened.client.unreadDocuments()).toEqual([]);
  });

  test('again with their mail, if a mail’s files were read before it arrived', async () => {
    const opened = open();
    const pdf = pdfOf({ ...INVOICE, vendorRef: undefined });
    const original = await opened.saveFile('mail.eml', mailWith(pdf));
    const file = await opened.saveFile('invoice.pdf', pdf);
    await opened.readWaiting(commentReader);
    const attachments = [{ name: 'invoice.pdf', mime: 'application/pdf', size: 1, file }];
    await opened.save(
      said('mail', 'message/shop', {
        subject: '',
        to: [],
        date: null,
        text: '',
        original,
        attachments,
      }),
    );
    await opened.client.readDocuments(await opened.client.unreadDocuments());
    expect((await opened.only()).body.invoice).toBe(file);
    expect(await opened.client.unreadDocuments()).toEqual([]);
  });

  test('after a sync, past a document that stops the reader, and without the engines for an empty PDF', async () => {
    const opened = open();
    await opened.saveFile('empty.pdf', '%PDF-1.4\n%%EOF\n');
    await opened.saveFile('fatal.pdf', pdfOf());
    await opened.saveFile('good.pdf', pdfOf(INVOICE));
    const tried = [];
    // Each service worker starts afresh, and dies without an answer on one file.
    for (let starts = 0; starts < 4; starts++) {
      await new Promise((end) => {
        function extract(file) {
          tried.push(file.name);
          return file.name === 'fatal.pdf' ? new Promise(() => end()) : commentReader.extract(file);
        }
        void opened.readWaiting({ extract }).then(end);
      });
    }
    expect(tried).toEqual(['fatal.pdf', 'fatal.pdf', 'fatal.pdf', 'good.pdf']);
    await opened.only();
    expect(await opened.client.unreadDocuments()).toEqual([counterpartId(idOf('fatal.pdf'))]);
  });

  test('again for the bills in review of a vendor whose layout has been learned', async () => {
    const opened = open({
      async extract(file, { layouts }) {
        const found = await commentReader.extract(file);
        if (layouts.length > 0) found.readings[0].reading.doubts = [];
        return found;
      },
    });
    for (const fields of [{}, { vendorRef: 'F-2' }, { vendor: 'Aqua' }])
      await drop(opened, pdfOf({ ...INVOICE, ...fields, doubts: ['amount'] }));
    const { id } = (await opened.bills()).find(({ body }) => body.vendorRef === 'F-2');
    await opened.client.edit([id], {
      do: 'confirm',
      fields: {},
      layout: { version: 1, vendor: 'Volt' },
    });
    await opened.reading.noteLesson(id);
    await opened.reading.readWaiting();
    expect((await opened.bills()).filter(({ body }) => body.needsReview)).toMatchObject([
      { body: { vendor: 'Aqua' } },
    ]);
  });
});
