import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  decodeFileText,
  LINE_END,
  PREFIX_BYTES,
  withLineFeeds,
} from '../../src/core/formats/encoding/text-decoder.ts';
import { encodeAs } from '../support/reading.ts';

const latin1 = (text) => Buffer.from(text, 'latin1');
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (c) => c.codePointAt(0)).buffer);
const UNICODE = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  (text) => utf32(`\ufeff${text}`),
  (text) => utf32(`\ufeff${text}`).swap32(),
];

test.each([
  ['McDonald\x92s', 'McDonald’s'],
  ['He said \x93yes\x94', 'He said “yes”'],
  ['Wait\x85 for l\x92\xe9t\xe9', 'Wait… for l’été'],
  ['so\x97and only so\x97it is', 'so—and only so—it is'],
  ['\x82\xcd\x82\xa2\x81\x41\x82\xa0\x81\x42', 'はい、あ。'],
])('punctuation speaks for its own code page: %#', (bytes, text) => {
  expect(decodeFileText(Buffer.from(`${bytes}\n`, 'latin1'))).toBe(`${text}\n`);
});

test('reads every form of Unicode, whatever the file declares', () => {
  const declared = fc.constantFrom(undefined, 'utf-16', 'windows-1250', 'no-such-label');
  fc.assert(
    fc.property(
      fc.string({ unit: 'grapheme' }),
      fc.constantFrom(...UNICODE),
      declared,
      (words, encode, label) => {
        const text = `Date;Description;Amount\n2025-03-14;${words};-12.50\n`;
        expect(decodeFileText(encode(text), label)).toBe(text);
      },
    ),
  );
});

test('reads a prefix that is cut inside a character', () => {
  for (const encode of UNICODE) {
    for (const padding of ['', 'a', 'aa', 'aaa']) {
      const text = padding + 'a long line, 😀€\n'.repeat(6000);
      const start = decodeFileText(encode(text).subarray(0, PREFIX_BYTES));
      expect(start.length).toBeGreaterThan(16_000);
      expect(text.startsWith(start)).toBe(true);
    }
  }
});

test.each([
  ['windows-1250', 'Částka;Zpráva pro příjemce;Důvod'],
  ['windows-1250', 'Opłata za przelew;Łódź;Księgowanie'],
  ['windows-1254', 'İşlem;Açıklama;Alışveriş'],
  ['windows-1251', 'Дата;Описание операции;Сумма'],
  ['windows-1253', 'Ημερομηνία;Περιγραφή;Ποσό;Χρέωση'],
  ['macintosh', 'Libellé;Débit;Crédit;Hôtel à Sète'],
  ['macintosh', 'Währung;Gebühr;Empfänger'],
])('tells %s in %s', (encoding, text) => {
  expect(decodeFileText(encodeAs(encoding, text))).toBe(text);
});

test.each([
  ['\x80 5, \x93c\x9cur\x94, l\x92\xe9t\xe9', '€ 5, “cœur”, l’été'],
  ['caf\xe9', 'café'],
  ['Cr\xe8me;Se\xf1or;\xc5se;S\xe3o;\xa35', 'Crème;Señor;Åse;São;£5'],
  ['W\x84hrung;Geb\x81hr;\x9aberweisung', 'Währung;Gebühr;Überweisung'],
  ['Libell\x82;D\x82bit;Soci\x82t\x82', 'Libellé;Débit;Société'],
  ['\x93\xfa\x95\x74,\x82\xa8\x8e\x78\x95\xa5\x82\xa2\n', '日付,お支払い\n'],
  ['Zo\xc3\xab;R\xc3\xa9my;caf\xe9;', 'Zoë;Rémy;café;'],
  ['\xba\xbc\xbb\xc7\xb7\xd6\xba\xcf\xd6\xa7\xb8\xb6;', '杭磺分合支付;'],
])('reads legacy bytes %#', (bytes, text) => {
  expect(decodeFileText(latin1(bytes))).toBe(text);
});

test('trusts a declared code page, but not a Unicode name on legacy bytes', () => {
  expect(decodeFileText(latin1('5 \xa4 '), 'ISO-8859-15')).toBe('5 € ');
  expect(decodeFileText(latin1('\xe8 '), '1250')).toBe('č ');
  for (const label of ['UTF-8', 'utf-16', 'NONE', 'us-ascii']) {
    expect(decodeFileText(latin1('caf\xe9 \x80 3'), label)).toBe('café € 3');
  }
});

test('line ends are the same wherever a long text is parted', () => {
  const ends = fc.string({ unit: fc.constantFrom('\r', '\n', 'a'), minLength: 6 });
  fc.assert(
    fc.property(fc.nat(6), ends, (short, end) => {
      const text = 'a'.repeat(65_536 - short) + end;
      expect(withLineFeeds(text).slice(65_000)).toBe(text.replace(LINE_END, '\n').slice(65_000));
    }),
  );
});
