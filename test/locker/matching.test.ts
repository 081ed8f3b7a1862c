import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readHead } from '../../src/extension/archive/database.ts';
import { listBetween } from '../../src/extension/archive/lookups.ts';
import { PaymentLinker } from '../../src/locker/records/link-payments.ts';
import { withUsualLockers } from '../support/locker.ts';
import { arbitraryBill, arbitraryPayment, linksOf, matcherOf } from '../support/matching.ts';
import { said } from '../support/memory-archive.ts';
import { replicaOf } from '../support/replica.ts';
import { runsFor } from '../support/skipping.ts';

const who = fc.nat(1);
const number = fc.nat(4);
const change = fc.oneof(
  fc.tuple(number, arbitraryBill).map(([at, body]) => said(`b${at}`, 'bill/shop', body)),
  fc.tuple(number, arbitraryPayment).map(([at, body]) => said(`p${at}`, 'transaction/bank', body)),
);
const step = fc.record({
  who,
  changes: fc.array(change, { minLength: 2, maxLength: 5 }),
  choice: fc.option(fc.tuple(number, number, fc.boolean(), fc.constantFrom('move', 'share'))),
  syncs: fc.boolean(),
});

withUsualLockers((locker) => {
  test('two browsers and a locker reach the same links in any order, and then stop writing', async () => {
    const linker = new PaymentLinker(locker.engine);
    let linked = 0;
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 4, maxLength: 7 }),
      async (steps) => {
        const person = await locker.person();
        const replicas = [await replicaOf(person), await replicaOf(person)];
        async function level(some) {
          for (const replica of some) await replica.sync().then(replica.link);
          await linker.link(await person.row());
          const heads = await Promise.all(replicas.map(({ db }) => readHead(db)));
          return [(await person.row()).head_seq, ...heads.map(({ seq }) => seq)];
        }
        for (const { who, changes, choice, syncs } of steps) {
          const replica = replicas[who];
          await replica.save(...changes);
          const [bill, payment] = await Promise.all(
            [`b${choice?.[0]}`, `p${choice?.[1]}`].map(replica.recordOf),
          );
          if (bill && payment)
            await replica.matching.setPayment(bill.id, payment.id, ...choice.slice(2));
          if (syncs) await level([replica]);
        }
        await level(replicas);
        const heads = await level(replicas);
        expect(await level(replicas)).toEqual(heads);

        const onLocker = await person.read('/getTransactions');
        const links = Object.fromEntries(onLocker.map(({ id, bills }) => [id, bills]));
        linked += onLocker.filter(({ bills }) => bills).length;
        for (const { db } of replicas) {
          const [bills, payments] = await Promise.all(
            ['bill', 'transaction'].map((list) => listBetween(db, list).toArray()),
          );
          expect(Object.fromEntries(payments.map(({ id, body }) => [id, body.bills]))).toEqual(
            links,
          );
          expect(linksOf(matcherOf([...bills, ...payments]))).toEqual({});
        }
      },
    );
    await fc.assert(property, { numRuns: runsFor(6) });
    expect(linked).toBeGreaterThan(0);
  });

  test('a locker links while it is written to without a pause', async () => {
    const person = await locker.person();
    const bill = (id, amount) =>
      person.emit('bill/shop', { id, vendor: 'Volt', date: '2025-03-03', amount });
    await person.emit('transaction/bank', {
      id: 1,
      date: '2025-03-04',
      label: 'CB VOLT',
      amount: -10,
    });
    await bill(0, 10);
    let count = 0;
    const writeAndLook = () =>
      bill(++count, 100 + count).then(() => person.read('/getTransactions'));
    await expect
      .poll(writeAndLook, { interval: 200, timeout: 30_000 })
      .toMatchObject([{ bills: [expect.any(String)] }]);
  });
});
