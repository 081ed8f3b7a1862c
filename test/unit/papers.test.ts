import { describe, expect, test } from 'vitest';
import { RecordSaver } from '../../src/extension/runner/save/record-saver.ts';
import { SendPolicy } from '../../src/extension/sync/engine/send-policy.ts';
import { memoryAccount } from '../support/memory-account.ts';
import { memoryArchive, said } from '../support/memory-archive.ts';

const SLIP = { title: 'Pay slip March', date: '2025-03-31', issuer: 'Acme', kind: 'payslip' };
const BILL = { key: '1', vendor: 'Shop', date: '2025-03-31', amount: 30 };
const pdf = (text) => async () => new Blob([`%PDF-1.4\n${text}\n%%EOF\n`]);
const copy = (text, edition) => async () => ({ html: `<!doctype html><p>${text}`, edition });

async function account() {
  const opened = await memoryAccount();
  const problems = [];
  const environment = {
    manifest: { slug: 'shop', version: 1, serviceTypes: ['bill/shop', 'paper/shop', 'file/shop'] },
    range: {},
    signal: new AbortController().signal,
    reporter: { count() {}, report: ({ cause }) => problems.push(cause.code) },
  };
  const saver = () => new RecordSaver(opened.archive, environment, opened.source);
  const list = (type) => opened.db.records.filter((held) => held.place.startsWith(type)).toArray();
  return {
    ...opened,
    problems,
    list,
    saver,
    harvest: (harvest, options) => saver().save(harvest, options),
    async erase(type) {
      const ids = (await list(type)).map(({ id }) => id);
      for (const step of ['delete', 'erase']) await opened.curator.apply(ids, { do: step });
    },
  };
}

describe('a paper', () => {
  test('is saved with its file, once, and is erased with it for good', async () => {
    const a = await account();
    const papers = [{ ...SLIP, key: 'march', download: pdf('pay') }];
    await a.harvest({ papers });
    const log = await a.logText();
    await a.harvest({ papers: [{ ...papers[0], download: () => expect.unreachable() }] });
    expect(await a.logText()).toBe(log);
    const [file] = await a.list('file');
    expect(file.body.name).toBe('2025-03-31_Pay slip March.pdf');
    expect(await a.bodies('paper')).toEqual([
      { ...SLIP, file: `io.cozy.files:${file.members[0].id}` },
    ]);

    await a.erase('paper');
    await a.harvest({ papers });
    expect([await a.bodies('paper'), await a.db.blobs.count()]).toEqual([[], 0]);
    expect(await a.logText()).not.toContain('Pay slip');
    await a.harvest({ papers: [{ ...papers[0], key: 'another of that day and title' }] });
    expect(await a.bodies('paper')).toHaveLength(1);
  });

  test('says so while its file has not come', async () => {
    const a = await account();
    const download = async () => new Blob(['<html>Error']);
    await a.harvest({ papers: [{ ...SLIP, key: 'march', download }] });
    expect(await a.bodies('paper')).toEqual([{ ...SLIP, filePending: true }]);
    expect(a.problems).toEqual(['page_for_file']);
  });

  test('keeps its file in the browser until Papers is ticked', async () => {
    const a = await account();
    await a.harvest({ papers: [{ ...SLIP, key: 'march', download: pdf('pay') }] });
    const [{ members }] = await a.list('file');
    const mayLeave = async (...ticked) => {
      const policy = new SendPolicy(['bill', 'file', 'photo', 'message', ...ticked]);
      await policy.update(a.db);
      return policy.allowsFile(members[0].id);
    };
    expect([await mayLeave(), await mayLeave('paper')]).toEqual([false, true]);
  });

  test('takes the place and the file of the bill that it was saved as', async () => {
    const a = await account();
    await a.harvest({ bills: [{ ...BILL, download: pdf('pay') }] });
    const [{ invoice }] = await a.bodies('bill');
    const papers = [{ ...SLIP, key: 'march', formerBillKey: '1', download: pdf('pay') }];
    for (const _ of ['first', 'second']) {
      await a.harvest({ papers });
      expect(await a.bodies('paper')).toEqual([{ ...SLIP, file: invoice }]);
      expect((await a.state()).tallies.lists).toEqual({ paper: 1, file: 1 });
    }
  });

  test('stays out if it was erased as a bill', async () => {
    const a = await account();
    await a.harvest({ bills: [{ ...BILL, download: pdf('pay') }] });
    await a.erase('bill');
    await a.harvest({ papers: [{ ...SLIP, key: 'm', formerBillKey: '1', download: pdf('pay') }] });
    expect((await a.state()).tallies.lists).toEqual({});
  });

  test('merges with another source’s, unless either has two of that title and day', async () => {
    const a = memoryArchive();
    const shouted = { ...SLIP, issuer: 'ACME', filePending: true };
    const file = await a.saveFile('march', 'pay');
    await a.save(said('a', 'paper/one', { ...SLIP, file }), said('b', 'paper/two', shouted));
    expect((await a.bodies('paper')).map(({ filePending }) => filePending)).toEqual([undefined]);
    await a.save(said('c', 'paper/one', SLIP));
    expect(await a.bodies('paper')).toHaveLength(3);
  });
});

describe('a copy of a web page', () => {
  async function afterSyncsWith(...downloads) {
    const a = await account();
    const seen = [];
    for (const download of downloads) {
      await a.harvest({ bills: [{ ...BILL, download, forceReplaceFile: true }] });
      const [{ name, mime, sha256 }, ...others] = await a.bodies('file');
      expect(others).toEqual([]);
      const text = await (await a.db.blobs.get(sha256)).bytes.text();
      seen.push([name.replace(/.*\./, ''), mime, /first|second|third/.exec(text)?.[0]].join(' '));
    }
    return { seen, problems: a.problems };
  }

  test('gives way to another edition or a PDF, and never replaces a PDF', async () => {
    const { seen } = await afterSyncsWith(
      copy('first', 'a'),
      copy('second', 'a'),
      copy('second', 'b'),
      pdf('third'),
      copy('first', 'c'),
    );
    expect(seen).toEqual([
      'html text/html first',
      'html text/html first',
      'html text/html second',
      'pdf application/pdf third',
      'pdf application/pdf third',
    ]);
  });

  test('does not give way to an error page', async () => {
    expect(
      await afterSyncsWith(copy('first', 'a'), async () => new Blob(['<html>second'])),
    ).toEqual({
      seen: ['html text/html first', 'html text/html first'],
      problems: ['page_for_file'],
    });
  });

  test('leaves a recent bill’s PDF to be looked for again', async () => {
    const a = await account();
    const listed = { key: 'row', fingerprint: 'same' };
    const date = new Date().toISOString().slice(0, 10);
    const holdings = [];
    for (const download of [copy('first', 'a'), pdf('second')]) {
      await a.harvest({ bills: [{ ...BILL, date, download }] }, { listed });
      holdings.push(...(await a.saver().holdings([listed])));
    }
    expect(holdings).toEqual(['files-missing', 'whole']);
  });
});
