import { expect, test } from 'vitest';
import { looksLikeMail, readMail } from '../../src/core/formats/mail/read-mail.ts';
import { parseInstant } from '../../src/core/formats/reader/instants.ts';
import { sampleMail } from '../support/mail-samples.ts';
import { encodeAs } from '../support/reading.ts';

const read = (...lines) => readMail(Buffer.from(lines.join('\r\n'), 'latin1'));

test.each([1, 2, 3, 10])('sample mail %i gives its fields and attachments', async (number) => {
  const { source, subject, text, date, attachments } = sampleMail(number);
  const mail = await readMail(source);
  expect(mail.message).toEqual({
    subject,
    text,
    date,
    from: 'zoe@sender.example',
    fromName: 'Zoë Exemple',
    to: ['reader@mail.example', 'other@mail.example'],
    messageId: `${number}@sender.example`,
  });
  expect(mail.attachments).toEqual(
    attachments.map((part) => ({ ...part, bytes: new Uint8Array(part.bytes) })),
  );
  expect(mail.html?.includes('<img') ?? false).toBe(number === 2);
});

test.each([
  ['windows-1252', '\x80 \x92\xe9', '€ ’é'],
  ['iso-8859-1', '\x80\xe9', '€é'],
  ['iso-8859-2', '\xb1\xe8', 'ąč'],
  ['iso-8859-15', '\xa4', '€'],
  ['koi8-r', '\xf1\xce', 'Ян'],
  ['shift_jis', '\x93\xfa\x96\x7b', '日本'],
  ['iso-2022-jp', '\x1b$BF|K\\\x1b(B', '日本'],
  ['gb2312', '\xd6\xd0\xce\xc4', '中文'],
  ['big5', '\xa4\xa4\xa4\xe5', '中文'],
  ['ks_c_5601-1987', '\xc7\xd1', '한'],
  ['x-unknown', '\x80\xe9', '€é'],
])('%s is decoded in a subject and a body', async (charset, bytes, text) => {
  const subject = `Subject: =?${charset}?B?${btoa(bytes)}?=`;
  const { message } = await read(
    subject,
    `Content-Type: text/plain; charset=${charset}`,
    '',
    bytes,
  );
  expect(message).toMatchObject({ subject: text, text });
});

test.each([
  ['us-ascii', 'D\xc3\xa9j\xc3\xa0'],
  ['iso-8859-1', 'D\xc3\xa9j\xc3\xa0'],
  ['utf-8', 'D\xe9j\xe0'],
])('raw headers, and a body falsely called %s, are read by their bytes', async (charset, bytes) => {
  for (const type of ['plain', 'html']) {
    const { message } = await read(
      `Subject: ${bytes}`,
      `Content-Type: text/${type}; charset=${charset}`,
      '',
      bytes,
    );
    expect(message).toMatchObject({ subject: 'Déjà', text: 'Déjà' });
  }
});

test.each([
  ['windows-1251', '', 'Привет, это письмо'],
  ['windows-1251', '; charset=iso-8859-1', 'Привет, это письмо'],
  ['windows-1251', '; charset=utf-8', 'Привет, это письмо'],
  ['windows-1250', '; charset=us-ascii', 'Dziękuję za wiadomość'],
  ['koi8-r', '; charset=koi8-r', 'привет'],
  ['iso-8859-15', '; charset=iso-8859-1', '± 2 mm'],
])('a raw subject and a body in %s are read under “text/plain%s”', async (real, label, text) => {
  const bytes = String.fromCharCode(...encodeAs(real, text));
  const { message } = await read(
    `Subject: ${bytes}`,
    `Content-Type: text/plain${label}`,
    '',
    bytes,
  );
  expect(message).toMatchObject({ subject: text, text });
});

test.each([
  ['Caf\xc3\xa9, it\x92s open', 'Café, it’s open'],
  ['\x93D\xc3\xa9j\xc3\xa0\x94', '“Déjà”'],
])('a stray byte in a UTF-8 body is mended', async (bytes, text) => {
  const { message } = await read('Content-Type: text/plain; charset=utf-8', '', bytes);
  expect(message.text).toBe(text);
});

test('attachments keep every byte, whatever their type and transfer encoding', async () => {
  const all = String.fromCharCode(...Array(256).keys());
  const parts = [
    ['image/png\r\nContent-ID: <logo@a>', 'base64', btoa(all), all],
    ['text/csv', '8bit', 'a\r\n\xe9\n', 'a\r\n\xe9\n'],
    ['application/x-a', 'quoted-printable', '=00=\r\n=FF\r\nb', '\0\xff\r\nb'],
    ['text/calendar; charset=latin1', 'base64', btoa('\xe9\r\n\r\n'), '\xe9\r\n\r\n'],
    ['message/rfc822', '7bit', 'Subject: In\r\n\r\nside', 'Subject: In\r\n\r\nside'],
  ];
  const { attachments } = await read(
    'Content-Type: multipart/mixed; boundary=b',
    '',
    ...parts.flatMap(([type, encoding, body]) => [
      '--b',
      `Content-Type: ${type}`,
      `Content-Transfer-Encoding: ${encoding}`,
      '',
      body,
    ]),
    '--b--',
  );
  expect(attachments.map(({ bytes }) => Buffer.from(bytes).toString('latin1'))).toEqual(
    parts.map((part) => part[3]),
  );
  expect(attachments[0].contentId).toBe('logo@a');
  expect(attachments[4].name).toBe('attachment-5.eml');
});

test('an error page is not a mail', async () => {
  expect(looksLikeMail(Buffer.from('<html>Error: 500'))).toBe(false);
  await expect(read('<html>')).rejects.toThrow('unreadable');
});

test.each([
  ['Fri, 7 Feb 2003 18:35:25 +0200 (EET)', '2003-02-07T16:35:25.000Z'],
  ['7 Feb 03 18:35 EST', '2003-02-07T23:35:00.000Z'],
  ['Tue, 1 Jul 97 10:00:00 CEST', '1997-07-01T08:00:00.000Z'],
  ['Fri Feb  7 18:35:25 2003', '2003-02-07T18:35:25.000Z'],
  ['Fri Feb 07 18:35:25 -0330 2003', '2003-02-07T22:05:25.000Z'],
  ['February 7, 2003 6:35 PM', '2003-02-07T18:35:00.000Z'],
  ['2003-02-07T18:35:25.5+01:00', '2003-02-07T17:35:25.500Z'],
  ['31 Feb 2003 10:00:00 +0000', null],
  ['0000:00:00 00:00:00', null],
  ['someday 1', null],
])('the date %s is %s in every time zone', (printed, instant) => {
  expect(parseInstant(printed)).toBe(instant);
});

test('HTML with a million unclosed elements gives the text before them', async () => {
  const { message } = await read('Content-Type: text/html', '', `Hello${'<dl>'.repeat(1e6)}`);
  expect(message.text).toMatch(/^Hello/);
});
