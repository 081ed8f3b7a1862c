import { describe, expect, test, vi } from 'vitest';
import { confirmBill, reviewOf } from '../../src/core/client/bill-review.ts';
import { linkedRecords, referencedFile } from '../../src/core/client/related-records.ts';
import { counterpartId } from '../../src/core/collections/records.ts';
import { fileReference } from '../../src/core/model/ids.ts';
import { noticeOf } from '../../src/core/model/notices.ts';
import { idOf, said } from './memory-archive.ts';
import { plainInvoice } from './mixed-documents.ts';

const recordId = (name) => counterpartId(idOf(name));
const idsOf = (records) => records.map(({ id }) => id);
const failureOf = (call) => call.then(() => undefined, noticeOf);

const bill = (name, body) =>
  said(name, 'bill/shop', {
    vendor: 'Volt',
    vendorRef: name,
    date: '2025-01-05',
    amount: 10,
    currency: 'EUR',
    ...body,
  });
const contact = (name) => said(name, 'contact/book', { fullname: name });

/**
 * What every `ArchiveClient` must do. `open` gives a client of a new, empty archive, with the means
 * to write to it from elsewhere: `save(...changes)`, `saveFile(name, text)` and `addAccount(account)`.
 */
export function describeArchiveClient(name, open) {
  describe(`${name} as an ArchiveClient`, () => {
    test('an empty archive has nothing, and no read fails for that', async () => {
      const { client } = await open();
      const id = recordId('none');
      expect(await client.counts()).toEqual({ lists: {}, sources: {}, erased: 0 });
      expect(await client.accounts()).toEqual([]);
      expect(await client.list('bill', 10)).toEqual([]);
      expect((await client.search({ list: 'all' })).ids).toEqual([]);
      expect(await client.get(id)).toBeUndefined();
      expect(await client.getMany([id])).toEqual([]);
      expect(await client.payments(id)).toEqual([]);
      expect(await client.file(id)).toBeUndefined();
      for (const of of ['record', 'member', 'edits'])
        expect(await client.history(of, id)).toEqual([]);
    });

    test('a list starts with the newest, or by name, and is counted', async () => {
      const { client, save } = await open();
      await save(
        ...[2, 3, 1].map((month) => bill(`b${month}`, { date: `2025-0${month}-05` })),
        ...['Zoe', 'Ann'].map(contact),
      );
      expect(idsOf(await client.list('bill', 2))).toEqual(['b3', 'b2'].map(recordId));
      expect(idsOf(await client.list('contact', 9))).toEqual(['Ann', 'Zoe'].map(recordId));
      expect(await client.counts()).toMatchObject({
        lists: { bill: 3, contact: 2 },
        sources: { [bill('b1').source]: { 'bill/shop': 3 } },
      });
    });

    test('several records come in the order asked for, without those that are not there', async () => {
      const { client, save } = await open();
      await save(bill('a'), bill('b'));
      const found = await client.getMany(['b', 'none', 'a'].map(recordId));
      expect(found.map(({ body }) => body.vendorRef)).toEqual(['b', 'a']);
    });

    test('a merged record is found under either id, but listed once', async () => {
      const { client, save } = await open();
      await save(contact('Bob'), contact('Rob'));
      const ids = ['Bob', 'Rob'].map(recordId);
      await client.edit(ids, { do: 'merge' });
      const [first, second] = await Promise.all(ids.map((id) => client.get(id)));
      expect(first.members).toHaveLength(2);
      expect(second.id).toBe(first.id);
      expect(idsOf((await client.getMany(ids)).filter(({ deleted }) => !deleted))).toEqual([
        first.id,
      ]);
    });

    test('a search filters, adds up, follows edits and explains a bad query', async () => {
      const { client, save } = await open();
      await save(bill('a'), bill('b', { vendor: 'Aqua', amount: 5, date: '2024-06-01' }));
      expect(await client.search({ list: 'bill', q: 'aqua' })).toMatchObject({
        ids: [recordId('b')],
        totals: [{ amount: 5, currency: 'EUR' }],
        years: ['2025', '2024'],
        pending: 0,
      });
      await client.edit([recordId('b')], { do: 'delete' });
      expect(await client.search({ list: 'bill', q: 'aqua' })).toMatchObject({
        ids: [],
        counts: { trash: 1 },
      });
      const failure = await failureOf(client.search({ list: 'all', q: 'vendor:"Volt' }));
      expect(failure.code).not.toBe('unexpected');
    });

    test('a record, what its source said and the edits to it each have a history', async () => {
      const { client, save } = await open();
      await save(bill('a'));
      await save(bill('a', { amount: 11 }));
      await client.edit([recordId('a')], { do: 'edit', fields: { amount: 12 } });
      const amounts = async (of, id) =>
        (await client.history(of, id)).map(({ body }) => (body.fields ?? body).amount);
      expect(await amounts('record', recordId('a'))).toEqual([10, 11, 12]);
      expect(await amounts('member', idOf('a'))).toEqual([10, 11]);
      expect(await amounts('edits', idOf('a'))).toEqual([12]);
    });

    test('a file keeps its bytes in the trash, and loses them when it is erased', async () => {
      const { client, saveFile } = await open();
      await saveFile('a.txt', 'the invoice');
      const read = () => referencedFile(client, fileReference(idOf('a.txt')));
      expect((await read()).record.body.name).toBe('a.txt');
      await client.edit([recordId('a.txt')], { do: 'delete' });
      expect((await read()).record.deleted).toBe(true);
      expect(await (await read()).bytes.text()).toBe('the invoice');
      await client.edit([recordId('a.txt')], { do: 'erase' });
      expect((await read()).bytes).toBeUndefined();
    });

    test('a file that was replaced gives its earlier bytes, until it is erased', async () => {
      const { client, saveFile } = await open();
      for (const text of ['first', 'second', 'third']) await saveFile('a.txt', text);
      const { earlier } = await client.file(idOf('a.txt'));
      expect(await Promise.all(earlier.map(({ bytes }) => bytes.text()))).toEqual([
        'second',
        'first',
      ]);
      for (const step of ['delete', 'erase']) await client.edit([recordId('a.txt')], { do: step });
      expect((await client.file(idOf('a.txt'))).earlier).toEqual([]);
    });

    test('a payment that is set by hand is seen from the bill and from the transaction', async () => {
      const { client, save } = await open();
      const body = { date: '2025-01-06', label: 'Cheque', amount: -99, currency: 'EUR' };
      await save(bill('a'), said('t', 'transaction/bank', body));
      const [billId, paymentId] = ['a', 't'].map(recordId);
      const linked = async (id) => idsOf(await linkedRecords(client, await client.get(id)));
      await client.setPayment(billId, paymentId, true);
      expect([await linked(billId), await linked(paymentId)]).toEqual([[paymentId], [billId]]);
      await client.setPayment(billId, paymentId, false);
      expect([await linked(billId), await linked(paymentId)]).toEqual([[], []]);
    });

    test('a suggestion is seen from both sides, until it is confirmed or refused', async () => {
      const { client, save } = await open();
      const body = { date: '2025-01-06', label: 'Kiosk', amount: -99, currency: 'EUR' };
      const fields = { vendor: 'Volt', date: '2025-01-05', amount: 99, currency: 'EUR' };
      await save(said('a', 'bill/shop', fields), said('t', 'transaction/bank', body));
      await save(said('u', 'transaction/bank', { ...body, date: '2025-01-20' }));
      const [billId, near, far] = ['a', 't', 'u'].map(recordId);
      const [first, second] = await client.waitingSuggestions();
      expect(first).toMatchObject({ bills: [billId], payments: [near], doubts: ['name_missing'] });
      expect(await client.suggestions(billId)).toEqual([first, second]);
      expect(await client.suggestions(far)).toEqual([second]);

      await client.answerSuggestion(first, false);
      expect(await client.waitingSuggestions()).toEqual([second]);
      await client.answerSuggestion(second, true);
      expect(idsOf(await client.payments(billId))).toEqual([far]);
      expect(await client.waitingSuggestions()).toEqual([]);
    });

    test('an edit that is refused says why, and changes nothing', async () => {
      const { client, save } = await open();
      await save(bill('a'));
      const edit = client.edit([recordId('a')], { do: 'edit', fields: { date: 'March' } });
      expect((await failureOf(edit)).code).toBe('invalid_record');
      expect((await client.get(recordId('a'))).body.date).toBe('2025-01-05');
    });

    test('a subscriber hears of records and accounts until it leaves', async () => {
      const { client, save, addAccount } = await open();
      const [leaver, stayer] = [vi.fn(), vi.fn()];
      const [leave, end] = [client.subscribe(leaver), client.subscribe(stayer)];
      await save(bill('a'));
      await vi.waitFor(() => expect(leaver).toHaveBeenCalled());

      leave();
      leaver.mockClear();
      stayer.mockClear();
      const account = {
        source: bill('a').source,
        connector: 'shop',
        site: 'shop.example',
        identifier: 'ann',
        home: 'https://shop.example/',
      };
      await addAccount(account);
      await vi.waitFor(() => expect(stayer).toHaveBeenCalled());
      expect(leaver).not.toHaveBeenCalled();
      expect(await client.accounts()).toEqual([account]);
      end();
    });

    test('a bill is entered with a file, which can be read, and confirming it teaches its layout', async () => {
      const { client } = await open();
      const file = new File(
        [await plainInvoice('Volt Ltd', 'V-1', '15 January 2025', 50)],
        'volt.pdf',
      );
      const [{ reading }] = (await client.extract(file)).readings;
      const id = await client.addRecord('bill', reading.fields, file);
      const unread = await client.unreadDocuments();
      expect(await client.readDocuments(unread)).toMatchObject({ bills: 1, failed: [] });
      expect(idsOf(await client.readingsOf(unread[0]))).toEqual([id]);

      const record = await client.get(id);
      const review = await reviewOf(client, record);
      expect(review).toMatchObject({ mime: 'application/pdf', places: { amount: { page: 0 } } });
      expect(await confirmBill(client, record, { vendor: 'Volt' }, review)).toEqual({
        learned: true,
      });
      expect(await client.layouts()).toMatchObject([{ version: 1, vendor: 'Volt' }]);
    });

    test('answers are plain data, which JSON carries unchanged', async () => {
      const { client, save } = await open();
      await save(bill('a'));
      const answers = await Promise.all([
        client.counts(),
        client.list('bill', 1),
        client.search({ list: 'bill' }),
        client.get(recordId('a')),
        client.history('record', recordId('a')),
      ]);
      expect(JSON.parse(JSON.stringify(answers))).toEqual(answers);
    });
  });
}
