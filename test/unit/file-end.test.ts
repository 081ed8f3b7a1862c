import fc from 'fast-check';
import { zipSync } from 'fflate';
import { PDFDocument } from 'pdf-lib';
import { expect, test } from 'vitest';
import { checkDownload } from '../../src/core/formats/files/check-file.ts';
import { isCutOff } from '../../src/core/formats/files/file-end.ts';
import { PICTURE } from '../support/mail-samples.ts';

const bytesOf = (text) => Buffer.from(text, 'latin1');
const verdict = (bytes, name = 'bill.pdf') =>
  checkDownload(bytes, name).then(
    () => 'whole',
    (error) => error.notice.code,
  );

const document = await PDFDocument.create();
document.addPage().drawText('Invoice');
const PDF = Buffer.from(await document.save()).toString('latin1');
const UPDATE = '\n12 0 obj\n<< /Title (Signed) >>\nendobj\nxref\ntrailer\nstartxref\n900\n%%EOF\n';
const inner = zipSync({ 'a.txt': bytesOf('a') });

const FILES = {
  'bill.pdf': bytesOf(PDF),
  'bill.png': PICTURE,
  // Its first segment holds a thumbnail's end.
  'bill.jpg': Buffer.from('ffd8ffe10006ffd8ffd9ffda000300' + '12ff0034ffd056' + 'ffd9', 'hex'),
  'bill.gif': Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7', 'base64'),
  'bill.webp': Buffer.from('UklGRhoAAABXRUJQVlA4TA0AAAAvAAAAEAcQERGIiP4HAA==', 'base64'),
  'bills.zip': zipSync({ 'inner.zip': inner, 'b.txt': bytesOf('b') }, { level: 0 }),
  'bill.xml': bytesOf(
    '<?xml version="1.0"?><!-- <a> --><in:Bill n="1"><in:BillTo>A</in:BillTo></in:Bill>',
  ),
};

test.each(Object.entries(FILES))('%s passes whole, and at no cut', async (name, bytes) => {
  expect(await verdict(bytes, name)).toBe('whole');
  expect(await verdict(Buffer.concat([bytes, bytesOf('\r\n\0\0')]), name)).toBe('whole');
  expect(await verdict(bytes.subarray(0, -1), name)).toBe('file_cut_off');
  const passed = [];
  for (let length = 1; length < bytes.length; length += Math.ceil(bytes.length / 400))
    if ((await verdict(bytes.subarray(0, length), name)) === 'whole') passed.push(length);
  expect(passed).toEqual([]);
});

test.each([
  '0',
  '48211',
  '\0'.repeat(5000),
  `<html>${'x'.repeat(5000)}`,
  '\n% made by us\n',
  UPDATE,
])('a PDF passes with trailer %# after its end', async (after) =>
  expect(await verdict(bytesOf(PDF + after))).toBe('whole'),
);

test('a PDF that stops within an update is cut off', async () => {
  for (let length = '\n12 '.length; length < UPDATE.length - 1; length++)
    expect(await verdict(bytesOf(PDF + UPDATE.slice(0, length)))).toBe('file_cut_off');
});

test.each([
  ['linearised', '<< /Linearized 1 /L 400 /H [ 200 50 ] >>\nendobj\nxref\nstartxref\n0\n%%EOF', ''],
  ['holding a PDF', `<< /Type /EmbeddedFile >>\nstream\n${PDF}`, '\nendstream\nendobj'],
])('a PDF that is %s does not end at its first mark', async (_, first, rest) => {
  const start = `%PDF-1.4\n1 0 obj\n${first}`;
  expect(await verdict(bytesOf(start))).toBe('file_cut_off');
  expect(await verdict(bytesOf((start + rest).padEnd(300) + UPDATE))).toBe('whole');
});

test('any bytes get an answer', () => {
  const kinds = ['png', 'jpeg', 'gif', 'webp'].map((kind) => `image/${kind}`);
  const mime = fc.constantFrom(...kinds, 'application/pdf', 'application/zip', 'application/xml');
  const property = fc.property(
    fc.constantFrom(...Object.values(FILES)),
    fc.nat(60),
    fc.uint8Array(),
    mime,
    (file, length, rest, kind) =>
      typeof isCutOff(Buffer.concat([file.subarray(0, length), rest]), kind) === 'boolean',
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
