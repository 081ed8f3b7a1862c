import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { read } from '../../src/cli/read.ts';

const folder = mkdtempSync(join(tmpdir(), 'garner-read-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

function saved(text) {
  writeFileSync(join(folder, 'statement'), text);
  return join(folder, 'statement');
}

async function run(path, options = {}, writeError = undefined) {
  const [out, errors] = [[], []];
  const stdout = new Writable({
    write(line, _, done) {
      out.push(JSON.parse(line));
      done(writeError);
    },
  });
  vi.spyOn(process, 'stdout', 'get').mockReturnValue(stdout);
  vi.spyOn(console, 'error').mockImplementation((line) => errors.push(line));
  return { code: await read(path, options), out, errors };
}

const HEADER = 'Date,Payee,Amount\n';

test('prints records, reports a bad row, and exits 0', async () => {
  const { code, out, errors } = await run(
    saved(`${HEADER}2025-03-14,Bakery,-2\n2025-03-15,Shop,x`),
  );
  expect(out).toEqual([
    {
      id: expect.stringMatching(/^[\da-f]{32}$/),
      type: 'transaction/import',
      body: { date: '2025-03-14', label: 'Bakery', amount: -2, currency: null },
    },
  ]);
  expect(code).toBe(0);
  expect(errors).toEqual([
    expect.stringContaining('nothing proves'),
    expect.stringContaining('Line 3'),
  ]);
});

test('says on standard error what the balances prove, and how to turn unclear signs', async () => {
  const rows = 'Date,Payee,Amount,Balance\n2025-03-14,Bakery,-2.00,8.00\n2025-03-15,Shop,-3.00,';
  expect(await run(saved(`${rows}5.00\n`))).toMatchObject({
    code: 0,
    errors: ['The statement adds up to the closing balance, 5.00.'],
  });
  expect(await run(saved(`${rows}4.00\n`))).toMatchObject({
    code: 0,
    errors: [
      expect.stringContaining('4.00, by 1.00'),
      expect.stringContaining('line 3 is 1.00 lower'),
    ],
  });
  const card = saved(`${HEADER}2025-03-14,Bakery,2.00\n`);
  const [first, turned] = [await run(card), await run(card, { turnSigns: true })];
  expect(first.errors.join()).toContain('--turn-signs');
  expect(turned.out).toMatchObject([{ id: first.out[0].id, body: { amount: -2 } }]);
  expect(turned.errors.join()).not.toContain('--turn-signs');
});

test('exits 0 for no transactions, and 1 for only bad ones', async () => {
  expect((await run(saved(HEADER))).code).toBe(0);
  expect((await run(saved(`${HEADER}2025-03-15,Shop,x`))).code).toBe(1);
});

test('names --date-order where it is needed', async () => {
  const path = saved(`${HEADER}01/02/2025,Bakery,-2`);
  expect(await run(path)).toEqual({
    code: 1,
    out: [],
    errors: [expect.stringContaining('--date-order')],
  });
  expect((await run(path, { dateOrder: 'mdy' })).out[0].body.date).toBe('2025-01-02');
});

test('says that a file is missing', async () => {
  expect(await run(join(folder, 'none'))).toMatchObject({
    code: 1,
    errors: [expect.stringContaining('no such file')],
  });
});

test('reads a folder, names each file that it cannot read, and survives a link that leads back', async () => {
  const year = join(folder, '2025');
  mkdirSync(join(year, 'bank'), { recursive: true });
  expect(await run(year)).toMatchObject({ code: 1, errors: [expect.stringContaining('no file')] });
  writeFileSync(join(year, 'bank', 'march.csv'), `${HEADER}2025-03-14,Bakery,-2.50\n`);
  writeFileSync(join(year, 'bank', 'april.csv'), `${HEADER}01/04/2025,Bakery,-3.50\n`);
  writeFileSync(join(year, '.DS_Store'), 'x');
  symlinkSync(year, join(year, 'bank', 'up'));
  symlinkSync(join(year, 'none'), join(year, 'gone.pdf'));
  expect(await run(year)).toMatchObject({
    code: 0,
    out: [{ body: { amount: -2.5 } }],
    errors: [
      expect.stringMatching(/^2025\/bank\/april.csv: .*--date-order/),
      expect.stringMatching(/^2025\/bank\/march.csv: .*nothing proves/),
      expect.stringMatching(/^2025\/gone.pdf: It could not be opened/),
    ],
  });
});

test('stops quietly when the pipe is closed', async () => {
  const closed = Object.assign(new Error('write EPIPE'), { code: 'EPIPE' });
  const path = saved(HEADER + '2025-03-14,Bakery,-2\n'.repeat(500));
  const { code, out, errors } = await run(path, {}, closed);
  expect([code, out.length, errors]).toEqual([0, 1, []]);
});
