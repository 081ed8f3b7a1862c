// What the person is doing when a fault strikes. Each activity makes up a new piece of work, and
// gives a function that does it, throws if it fell short, and can be called again.

import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import { makeInvoices } from '../../src/cli/demo/customers.ts';
import { bill } from '../support/locker.ts';

const addAll = (set, names) => names.forEach((name) => void set.add(name));

export const contentOf = (name) => `${name} `.repeat(5000);

/** Names for some bills and two files. */
function newNames(world, bills) {
  const fresh = (count, kind) =>
    Array.from({ length: count }, (_, at) => `${kind}-${world.given.size}-${at}`);
  const names = { bills: fresh(bills, 'bill'), files: fresh(2, 'file') };
  const all = [...names.bills, ...names.files];
  addAll(world.given, all);
  return { ...names, all };
}

function harvest(world) {
  const { customer } = world.shop;
  customer.invoices = makeInvoices(customer.invoices.length + 4);
  const names = customer.invoices.map(({ number }) => number);
  addAll(world.given, names);
  return async () => {
    const { start, waitForRun } = world.garner;
    const { promised } = world;
    const held = [...promised.browser].filter((name) => name.startsWith('INV-')).length;
    // The popup's count is an acknowledgement too.
    const run = await waitForRun(await start(world.tab), (seen) => {
      world.lastRun = seen;
      promised.harvested = Math.max(promised.harvested, held + (seen.createdByKind.bill ?? 0));
    });
    expect(run.status, run.said.join(' ')).toBe('ok');
    addAll(world.promised.browser, names);
  };
}

function importing(world, count = 60) {
  const { bills, files, all } = newNames(world, count);
  const records = [
    ...bills.map((key) => ({ type: 'bill', key, body: bill(key) })),
    ...files.map((name) => {
      const text = contentOf(name);
      const sha256 = createHash('sha256').update(text).digest('hex');
      return {
        type: 'file',
        key: name,
        text,
        body: { name, mime: 'text/plain', size: text.length, sha256 },
      };
    }),
  ];
  const work = async () => {
    const { failure } = await world.garner.own.evaluate((given) => {
      const withBytes = given.map(({ text, ...record }) => ({
        ...record,
        bytes: text && new Blob([text]),
      }));
      return garner.call('importRecords', [withBytes]);
    }, records);
    expect(failure).toBeUndefined();
    addAll(world.promised.browser, all);
  };
  return Object.assign(work, { names: all });
}

export async function syncNow(world) {
  const {
    trouble,
    state: { skipped },
  } = await world.garner.service.syncDestination('locker');
  expect({ trouble, skipped }).toEqual({ skipped: {} });
}

/** Both ways: the browser has something new, and so has the locker, from an app. */
function sync(world) {
  const [mine, theirs] = [importing(world, 20), newNames(world, 20)];
  return async () => {
    await mine();
    await world.app.emit(
      'bill/scanner',
      theirs.bills.map((name) => bill(name)),
    );
    addAll(world.promised.locker, theirs.bills);
    for (const name of theirs.files) {
      await world.app.emitFile('file/scanner', name, contentOf(name));
      world.promised.locker.add(name);
    }
    await syncNow(world);
    addAll(world.promised.locker, mine.names);
    addAll(world.promised.browser, theirs.all);
  };
}

/** Deriving all state from the log again, as a migration of it would. */
const rebuild = (world) => () => world.garner.service.rebuildState();

export const ACTIVITIES = { harvest, import: importing, sync, rebuild };
