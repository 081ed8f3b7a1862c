// A connector may save a file before the bill that names it. Until then, nobody knows whose it is.

import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sha256Of } from '../../src/core/model/digest.ts';
import { splitLines } from '../../src/core/model/log-lines.ts';
import { beginAccountRun, recordSuccess } from '../../src/extension/runner/account-runs.ts';
import { browserFor, cozyOf } from '../support/cozy-pusher.ts';
import { openLocker } from '../support/locker.ts';
import { idOf, memoryArchive } from '../support/memory-archive.ts';
import { extractionOf, INVOICE } from '../support/readings.ts';
import { replicaOf } from '../support/replica.ts';

let locker;

beforeAll(async () => {
  locker = await openLocker();
});

afterAll(() => locker?.remove());

let runs = 0;

/** What a run of a connector does to the archive. One that is killed or fails never calls `succeed`. */
async function startRun(
  { db, archive, readWaiting },
  { types = ['bill', 'file'], range = {} } = {},
) {
  const manifest = { slug: 'shop', version: 1, serviceTypes: types.map((type) => `${type}/shop`) };
  const run = { id: `run ${++runs}`, startedAt: new Date().toISOString() };
  const home = 'https://shop.example/';
  const environment = { manifest, site: 'shop.example', home, reporter: { run }, range };
  const { source } = await beginAccountRun(db, environment, { identifier: 'ann' }, {});
  Object.assign(run, { source });
  const change = (name, type, body) => ({ id: idOf(name), type: `${type}/shop`, source, body });
  return {
    async saveFile(name) {
      const bytes = new Blob([name]);
      const sha256 = await sha256Of(bytes);
      const body = { name, mime: 'application/pdf', size: bytes.size, sha256 };
      await archive.commit({ changes: [change(name, 'file', body)], blobs: [{ sha256, bytes }] });
    },
    saveBill(file) {
      const invoice = `io.cozy.files:${idOf(file)}`;
      const body = { vendor: file, date: '2025-03-01', amount: 1, invoice };
      return archive.commit({ changes: [change(`bill of ${file}`, 'bill', body)] });
    },
    succeed: () => recordSuccess(db, environment).then(() => readWaiting()),
  };
}

describe.each([
  ['a locker', (person, kept) => replicaOf(person, { kept })],
  ['a Cozy', async (person, kept) => browserFor(await cozyOf(person), { kept })],
])('with %s', (_, connect) => {
  async function setUp(unticked = ['bill']) {
    const person = await locker.person();
    const browser = await connect(person, unticked);
    /** Syncs, and gives the names of the files that have left. */
    async function sent(reason = 'change') {
      expect((await browser.sync(reason)).trouble).toBeUndefined();
      return (await person.read('/getFiles')).map(({ name }) => name).sort();
    }
    return { browser, sent };
  }

  test('an invoice that is saved before its bill stays while Bills is unticked', async () => {
    const { browser, sent } = await setUp();
    const run = await startRun(browser);
    for (const name of ['invoice.pdf', 'contract.pdf']) await run.saveFile(name);
    expect(await sent()).toEqual([]);
    expect(await browser.status()).toMatchObject({
      state: 'held',
      unclaimedFiles: 2,
      pending: { total: 2, counts: { file: 2 } },
    });
    await browser.curate(['contract.pdf'], { do: 'edit', fields: { name: 'mine.pdf' } });
    await run.saveBill('invoice.pdf');
    expect(await sent()).toEqual([]);

    await run.succeed();
    expect(await sent()).toEqual(['mine.pdf']);
    expect(await browser.status()).toMatchObject({ state: 'synced', unclaimedFiles: 0 });
    await browser.untick([]);
    expect(await sent('due')).toEqual(['invoice.pdf', 'mine.pdf']);
  });

  test('it stays after a run that ends between the two, until a whole run has succeeded', async () => {
    const { browser, sent } = await setUp();
    const killed = await startRun(browser);
    for (const name of ['invoice.pdf', 'contract.pdf']) await killed.saveFile(name);
    browser.restart();
    expect(await sent('request')).toEqual([]);
    await (await startRun(browser, { range: { to: '2020-01-01' } })).succeed();
    const next = await startRun(browser);
    expect(await sent('request')).toEqual([]);
    await next.saveBill('invoice.pdf');
    await next.succeed();
    expect(await sent()).toEqual(['contract.pdf']);
  });

  test('it stays while a backup is being restored', async () => {
    const original = memoryArchive();
    const run = await startRun(original);
    for (const name of ['invoice.pdf', 'contract.pdf']) await run.saveFile(name);
    const before = splitLines(await original.logText());
    await run.saveBill('invoice.pdf');

    const { browser, sent } = await setUp();
    const { restoreFiles, restoreLines, finishRestore } = browser.restoreTarget;
    await restoreFiles([new Blob(['invoice.pdf']), new Blob(['contract.pdf'])]);
    await restoreLines(before);
    expect(await sent()).toEqual([]);
    await restoreLines(splitLines(await original.logText()).slice(before.length));
    await finishRestore([]);
    expect(await sent()).toEqual(['contract.pdf']);
  });

  test('it stays if its bill comes while it waits for the network', async () => {
    const { browser, sent } = await setUp();
    const first = await startRun(browser);
    await first.saveFile('invoice.pdf');
    await first.succeed();
    browser.network = () => Promise.reject(new TypeError('Failed to fetch'));
    await browser.sync();
    await (await startRun(browser)).saveBill('invoice.pdf');
    browser.network = (send) => send();
    expect(await sent('request')).toEqual([]);
  });

  test('a file does not wait where Bills is ticked', async () => {
    const { browser, sent } = await setUp([]);
    await (await startRun(browser)).saveFile('one.pdf');
    expect(await sent()).toEqual(['one.pdf']);
  });

  test('where the connector saves no bills, a file waits until it is read, and stays if it is one', async () => {
    const { browser, sent } = await setUp();
    const run = await startRun(browser, { types: ['file'] });
    for (const name of ['one.pdf', 'invoice.pdf']) await run.saveFile(name);
    expect(await sent()).toEqual([]);
    await browser.readWaiting({
      extract: async ({ name }) => extractionOf(name === 'invoice.pdf' ? [INVOICE] : []),
    });
    expect(await sent()).toEqual(['one.pdf']);
  });
});
