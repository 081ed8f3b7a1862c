import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkAttachment, checkDownload } from '../../src/core/formats/files/check-file.ts';
import { safeFileName, unusedFileName } from '../../src/core/model/file-names.ts';
import { PICTURE } from '../support/mail-samples.ts';
import { fakePdf } from '../support/web.ts';

const bytesOf = (parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

test.each([
  ['Pay slip: 03/2025?', 'Pay slip_ 03_2025_.pdf'],
  ['../../etc/passwd', '_.._etc_passwd.pdf'],
  ['bill.PDF', 'bill.PDF'],
  ['shop.example', 'shop.example.pdf'],
  ['con', '_con.pdf'],
  ['...', 'file.pdf'],
  ['photo\u202egnp.exe', 'photo_gnp.exe.pdf'],
])('case 13: %s becomes %s', (title, name) => {
  expect(safeFileName(title, 'pdf')).toBe(name);
});

test('any title gives one short, legal name, which a second pass leaves alone', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', maxLength: 400, size: 'max' }), (title) => {
      const name = safeFileName(title, 'pdf');
      expect(name).toMatch(/^[^./\\:*?"<>|\p{Cc}][^/\\:*?"<>|\p{Cc}]*\.pdf$/iu);
      expect(Buffer.byteLength(name)).toBeLessThan(240);
      expect(safeFileName(name)).toBe(name);
    }),
  );
});

test('a taken name gets a number, whatever its letter case', () => {
  expect(unusedFileName('Bill.pdf', new Set(['bill.pdf', 'bill (2).pdf']))).toBe('Bill (3).pdf');
});

test('a download takes the type and extension of its bytes', async () => {
  expect(await checkDownload(bytesOf([PICTURE]), 'bill.pdf')).toEqual({
    name: 'bill.png',
    mime: 'image/png',
  });
  expect(await checkDownload(bytesOf(['\ufeff\n<br />Warning\n', fakePdf(1)]), 'bill')).toEqual({
    name: 'bill.pdf',
    mime: 'application/pdf',
  });
  expect(await checkDownload(bytesOf(['a;b']), 'list.csv')).toEqual({
    name: 'list.csv',
    mime: 'text/csv',
  });
});

test.each([
  ['bill.pdf', '<!-- x -->\n<!DOCTYPE HTML><p>\n%PDF-1.4 is a format', 'page_for_file'],
  ['list.csv', '<html><form>', 'page_for_file'],
  ['bill.pdf', '<?xml version="1.0"?><Error>AccessDenied</Error>', 'wrong_bytes'],
  ['bill.pdf', '{"error":"expired"}', 'wrong_bytes'],
])('%s is refused when it holds %j', async (name, content, code) => {
  await expect(checkDownload(bytesOf([content]), name)).rejects.toThrow(code);
});

test('an attachment is kept whatever it holds, but not under a false type', async () => {
  expect(await checkAttachment(bytesOf(['<html>']), 'bill.pdf', 'application/pdf')).toEqual({
    name: 'bill.pdf',
    mime: 'text/html',
  });
  expect(
    await checkAttachment(bytesOf([fakePdf(1)]), 'bill.pdf', 'application/octet-stream'),
  ).toMatchObject({ mime: 'application/pdf' });
});
