import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { csvLines } from '../../src/core/formats/files/csv-writer.ts';
import { read } from '../support/reading.ts';

async function written(columns, rows, locale) {
  let text = '';
  for await (const line of csvLines(columns, ReadableStream.from(rows), locale)) text += line;
  return text;
}

test('writes the separator and decimal mark of the locale', async () => {
  const rows = [['Café', -1234.5, null, undefined, 1e-7]];
  expect(await written(['a', 'b'], rows, 'en-GB')).toBe(
    '\ufeffa,b\r\nCafé,-1234.5,,,0.0000001\r\n',
  );
  expect(await written(['a', 'b'], rows, 'fr')).toBe('\ufeffa;b\r\nCafé;-1234,5;;;0,0000001\r\n');
});

test.each(['=1+1', '+1', '-1+A1', '@SUM(A1)', ' =1', '＝1'])('keeps %s text', async (text) => {
  expect(await written([text], [[text]], 'en')).toBe(`\ufeff'${text}\r\n'${text}\r\n`);
});

test('any text and number come back from a CSV parser', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a ,;"\r\né=') }).map((rest) => `x${rest}`);
  const number = fc.integer().map((cents) => cents / 100);
  return fc.assert(
    fc.asyncProperty(text, number, async (label, amount) => {
      const csv = await written(['a', 'b'], [[label, amount]], 'de');
      const { data } = Papa.parse(csv, { delimiter: ';', newline: '\r\n' });
      expect(data[1]).toEqual([label, String(amount).replace('.', ',')]);
    }),
  );
});

test.each(['en', 'fr'])('Garner reads its own export in %s', async (locale) => {
  const csv = await written(['date', 'label', 'amount'], [['2025-03-14', 'A; b, c', -2.5]], locale);
  expect((await read(csv)).bodies).toMatchObject([{ label: 'A; b, c', amount: -2.5 }]);
});
