import fc from 'fast-check';
import { expect, test } from 'vitest';
import { billReference } from '../../src/core/collections/payment-links.ts';
import { Matcher } from '../../src/core/matching/matcher.ts';
import { readHead } from '../../src/extension/archive/database.ts';
import { PaymentLinker } from '../../src/extension/background/payment-linker.ts';
import {
  arbitraryBill,
  arbitraryPayment,
  booksOf,
  linksOf,
  matcherOf,
  recordOf,
} from '../support/matching.ts';
import { memoryArchive, said } from '../support/memory-archive.ts';
import { runsFor } from '../support/skipping.ts';

const idOf = (letter) => fc.nat(6).map((number) => `${letter}${number}`);
const somePayments = fc.uniqueArray(idOf('p'), { maxLength: 2 });
const choice = fc.record(
  {
    ids: somePayments,
    at: fc.constantFrom('1', '2'),
    refused: somePayments,
    isOpen: fc.constant(true),
  },
  { requiredKeys: ['ids', 'at'] },
);
const orDeleted = (body) => fc.option(body, { freq: 8 });
const change = fc.oneof(
  fc
    .tuple(idOf('b'), orDeleted(arbitraryBill), fc.option(choice, { freq: 2 }), fc.boolean())
    .map(([id, body, payments, isChosen]) => ({
      ...recordOf('bill', id, body),
      members: [{ id, edits: payments && isChosen ? { body: { payments } } : undefined }],
    })),
  fc
    .tuple(idOf('p'), orDeleted(arbitraryPayment))
    .map(([id, body]) => recordOf('transaction', id, body)),
);

test('what is matched piecemeal equals what is matched whole, in any order', () => {
  const met = new Set();
  const batches = fc.array(fc.array(change, { minLength: 1, maxLength: 4 }), {
    minLength: 8,
    maxLength: 16,
  });
  const property = fc.property(batches, (steps) => {
    const [matcher, held, stored] = [new Matcher(), new Map(), {}];
    const put = (record) => {
      const bills = stored[record.id]?.split(' ').map(billReference);
      matcher.put({ ...record, body: { ...record.body, bills } });
    };
    for (const batch of steps) {
      for (const record of batch) {
        held.set(record.id, record);
        if (record.deleted) delete stored[record.id];
        put(record);
      }
      for (const [id, bills] of Object.entries(linksOf(matcher))) {
        if (bills) stored[id] = bills;
        else delete stored[id];
        put(held.get(id));
      }
      expect(linksOf(matcher)).toEqual({});

      const whole = matcherOf([...held.values()].reverse());
      expect(stored).toEqual(linksOf(whole));
      const suggestions = (from) => [...held.keys()].map((id) => from.suggestionsFor(id));
      const found = suggestions(matcher);
      expect(found).toEqual(suggestions(whole));
      for (const { evidence } of found.flat()) for (const kind of evidence) met.add(kind);
    }
  });
  fc.assert(property, { numRuns: runsFor(90) });
  expect([...met]).toEqual(
    expect.arrayContaining(['reference', 'learned_name', 'instalments', 'several_bills']),
  );
});

test('one new bill has only its own vendor’s payments checked', () => {
  const books = [...booksOf(600)];
  const matcher = matcherOf(
    books.flatMap(({ bill, payment }, at) => [
      recordOf('bill', `b${at}`, at > 0 ? bill : null),
      recordOf('transaction', `p${at}`, payment),
    ]),
  );
  matcher.assumeLinked();
  matcher.put(recordOf('bill', 'b0', books[0].bill));
  const checked = [...matcher.checkLinks()];
  expect(checked).toContainEqual(['p0', [billReference('b0')]]);
  expect(checked.length).toBeLessThan(30);
});

test('a service worker that starts again links what is new, and what a changed record has moved', async () => {
  const { archive, db, save, recordOf: held } = memoryArchive();
  const [one, two] = [...booksOf(2)];
  async function restart() {
    const linker = new PaymentLinker(archive);
    await linker.link();
    await db.cursors.put({ listener: linker.name, seq: (await readHead(db)).seq });
    return Promise.all(['p', 'q'].map(async (name) => (await held(name)).body.bills?.length ?? 0));
  }
  await save(
    said('a', 'bill/shop', one.bill),
    said('p', 'transaction/bank', one.payment),
    said('q', 'transaction/bank', two.payment),
  );
  expect(await restart()).toEqual([1, 0]);
  await save(said('b', 'bill/shop', two.bill));
  expect(await restart()).toEqual([1, 1]);
  await save(said('a', 'bill/shop', { ...one.bill, vendor: 'Other', vendorRef: '1' }));
  expect(await restart()).toEqual([0, 1]);
});
