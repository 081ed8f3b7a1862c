import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openInput } from '../../src/cli/open-input.ts';
import { extract } from '../../src/core/extractor/extract.ts';
import { folderOf } from '../../src/core/formats/containers/folder.ts';
import { zipEntries } from '../../src/core/formats/containers/zip-entries.ts';
import { readFile } from '../../src/core/formats/read-file.ts';
import { Problem } from '../../src/core/model/notices.ts';
import { scratchFolder } from '../support/folders.ts';
import { collect } from '../support/personal-files.ts';
import { refusal } from '../support/reading.ts';
import { mailWith, pdfOf } from '../support/readings.ts';
import { zipOf } from '../support/zips.ts';

const CARD = 'BEGIN:VCARD\nFN:Ada Sample\nEND:VCARD\n';
const STATEMENT = 'Date,Payee,Amount\n2025-03-14,Bakery,-2.50\n';
const MBOX = `From - Fri Mar 14 09:30:00 2025\n${mailWith(pdfOf())}\n`;

async function readZip(files) {
  const bytes = Buffer.isBuffer(files) ? files : await zipOf(files);
  const items = await collect(readFile(new File([bytes], 'a.zip'), {}));
  return {
    found: items.flatMap(({ entry, records }) => (records?.[0] ? [[entry, records[0].type]] : [])),
    skipped: items.flatMap(({ skipped }) =>
      skipped ? [[skipped.params.name, skipped.cause.code]] : [],
    ),
  };
}

test('a Takeout gives each record once, passes over litter, and names what it cannot read', async () => {
  expect(
    await readZip({
      'Takeout/archive_browser.html': '<html></html>',
      'Takeout/Mail/All mail.mbox': MBOX,
      'Takeout/Contacts/All/All.vcf': CARD,
      'Takeout/Contacts/Mine/Mine.vcf': CARD,
      'Takeout/Saved/Reading.csv': 'Title,Note,URL\nRye,,https://bread.example/\n',
      'Takeout\\Drive\\Reçu.pdf': pdfOf(),
      'Takeout/Drive/bank.zip': await zipOf({ '../march.csv': STATEMENT, 'a.json': '{"a":1}' }),
      '__MACOSX/Takeout/._x.pdf': 'x',
      'Takeout/.DS_Store': 'x',
    }),
  ).toEqual({
    found: [
      ['a.zip/Takeout/Mail/All mail.mbox', 'message'],
      ['a.zip/Takeout/Contacts/All/All.vcf', 'contact'],
      ['a.zip/Takeout/Saved/Reading.csv', 'link'],
      ['a.zip/Takeout/Drive/Reçu.pdf', 'file'],
      ['a.zip/Takeout/Drive/bank.zip/../march.csv', 'transaction'],
    ],
    skipped: [['a.zip/Takeout/Drive/bank.zip/a.json', 'file_kind_unknown']],
  });
});

test('a locked, damaged, ambiguous or too deeply nested entry costs only itself', async () => {
  const nested = await zipOf({ 'c.zip': await zipOf({ 'd.zip': await zipOf({ x: CARD }) }) });
  const zip = await zipOf({
    locked: [CARD, { password: 'secret' }],
    damaged: [STATEMENT, { level: 0 }],
    ambiguous: 'Date,Payee,Amount\n01/02/2025,Shop,-2.50\n',
    backup: await zipOf({ 'garner-backup.json': '{}' }),
    'b.zip': nested,
    good: CARD,
  });
  zip.write('9', zip.indexOf('2.50'));
  expect(await readZip(zip)).toEqual({
    found: [['a.zip/good', 'contact']],
    skipped: [
      ['a.zip/locked', 'entry_locked'],
      ['a.zip/damaged', 'entry_damaged'],
      ['a.zip/ambiguous', 'ambiguous_date'],
      ['a.zip/backup', 'file_is_backup'],
      ['a.zip/b.zip/c.zip/d.zip', 'zip_too_deep'],
    ],
  });
});

test.each(['[Content_Types].xml', 'mimetype', 'Index/Document.iwa'])(
  'a document with %s is no container',
  async (part) => {
    const zip = await zipOf({ 'media/card.vcf': CARD, [part]: 'x' });
    expect(await zipEntries(new File([zip], 'document'))).toBeUndefined();
  },
);

test('a container past a limit, cut or empty is refused before anything is unpacked', async () => {
  const zip = await zipOf({ a: CARD, b: CARD });
  expect(await refusal(zip.subarray(0, -30))).toBe('zip_damaged');
  expect(await refusal(await zipOf({ '.DS_Store': 'x' }))).toBe('container_is_empty');

  const inner = { name: 'z', size: zip.length, open: async () => new File([zip], 'z') };
  await expect(zipEntries({ ...inner, allowance: { entries: 1, bytes: 999 } })).rejects.toThrow(
    'too_many_entries',
  );
  const many = Array.from({ length: 100_001 }, () => inner);
  await expect(folderOf(many)).rejects.toThrow('too_many_entries');

  const bomb = await zipOf({ a: [CARD, { zip64: false }] });
  bomb.writeUInt32LE(2 ** 31, bomb.indexOf('PK\x01\x02') + 24);
  expect(await refusal(bomb)).toBe('zip_too_large');
});

test('a mailbox in a ZIP is read as it is unpacked, and never held whole', async () => {
  const [entry] = await zipEntries(new File([await zipOf({ mail: `\ufeff${MBOX}` })], 'a.zip'));
  const items = await collect(readFile({ ...entry, open: () => Promise.reject() }, {}));
  expect(items).toEqual(await collect(readFile(new File([MBOX], 'mail'), {})));
});

test('a ZIP of over 4 GB is read from the disk', async () => {
  const zip = await zipOf({ mail: [MBOX, { zip64: false }] });
  const [directory, farOff] = [zip.indexOf('PK\x01\x02'), 2 ** 32 - 10];
  zip.writeUInt32LE(farOff, zip.length - 6);
  const path = join(scratchFolder(), 'large.zip');
  // The gap between the two takes no room.
  const file = openSync(path, 'w');
  writeSync(file, zip, 0, directory, 0);
  writeSync(file, zip, directory, zip.length - directory, farOff);
  closeSync(file);
  expect(await collect(readFile(await openInput(path), {}))).toMatchObject([
    { entry: 'large.zip/mail', records: { 0: { type: 'message' } } },
  ]);
});

test('a ZIP with any byte changed gives true records or a cause, and never others', async () => {
  const zip = await zipOf({ a: CARD, b: STATEMENT });
  const read = async (bytes) => collect(readFile(new File([bytes], 'a.zip'), {}));
  const whole = (await read(zip)).flatMap(({ records }) => records);
  const change = fc.tuple(fc.nat(zip.length - 1), fc.nat(255));
  await fc.assert(
    fc.asyncProperty(change, async ([at, byte]) => {
      const items = await read(zip.with(at, byte)).catch((error) => {
        expect(error).toBeInstanceOf(Problem);
        return [];
      });
      for (const record of items.flatMap(({ records }) => records ?? []))
        expect(whole).toContainEqual(record);
    }),
    { seed: 17, numRuns: 60 },
  );
});

test('the invoices in a ZIP that is attached to a mail are read', async () => {
  const stated = { '@type': 'Invoice', provider: { name: 'Volt' }, confirmationNumber: 'F-1' };
  const due = { totalPaymentDue: { price: '12.00', priceCurrency: 'EUR' } };
  const invoice = `<html><script type="application/ld+json">${JSON.stringify({ '@context': 'https://schema.org', ...stated, ...due })}</script></html>`;
  const zip = await zipOf({ 'x/one.html': invoice, 'two.pdf': [pdfOf(), { password: 'p' }] });
  const bytes = Buffer.from(mailWith(zip).replace('invoice.pdf', 'march.zip'));
  const { readings, notices } = await extract({ name: 'm.eml', bytes }, { engines: {} });
  expect(readings).toMatchObject([
    {
      part: { kind: 'attachment', index: 0 },
      inner: { name: 'one.html' },
      reading: { fields: { amount: 12 } },
    },
  ]);
  expect(notices).toMatchObject([
    { notice: { params: { name: 'march.zip/two.pdf' }, cause: { code: 'entry_locked' } } },
  ]);
});
