import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mailReader } from '../../src/core/formats/mail/mail-reader.ts';
import { mboxChunks } from '../../src/core/formats/mail/mbox-writer.ts';
import { mailSources } from '../../src/core/formats/mail/split-mbox.ts';
import { fileReference, IMPORT_SOURCE, recordId } from '../../src/core/model/ids.ts';
import { sampleMail } from '../support/mail-samples.ts';
import { collect, personalReaderOf, readPersonal, streamOf } from '../support/personal-files.ts';

const ENVELOPE = 'From zo@a.example Tue Mar  4 03:33:20 2003';
const mail = (text, ...headers) =>
  ['From: zo@a.example', 'Message-ID: <1@a>', ...headers, '', text, ''].join('\n');
const mbox = (...mails) => mails.map((source) => `${ENVELOPE}\n${source}\n`).join('');
const written = async (messages) => Buffer.concat(await collect(mboxChunks(streamOf(messages))));
const fileAt = (records, reference) =>
  records.find(({ key }) => fileReference(recordId(IMPORT_SOURCE, 'file', key)) === reference);

/** A file whose stream gives these chunks. */
function fileOf(start, chunks) {
  return Object.assign(new File([start], 'mbox'), { stream: () => ReadableStream.from(chunks) });
}

describe('reading mail files', () => {
  test('case 20: a body line that begins with From, also after export and re-import', async () => {
    const text = 'Hello\n\nFrom Monday we are closed';
    const imported = await readPersonal(mbox(mail(text)));
    expect(imported.bodies).toMatchObject([{ text }]);
    const [body] = imported.bodies;
    const original = new Blob([fileAt(imported.records, body.original).bytes]);
    expect(await readPersonal(await written([{ body, original }]))).toEqual(imported);
    expect(await readPersonal(await written([{ body }]))).toMatchObject({
      keys: imported.keys,
      bodies: [body],
    });
  });

  test.each([
    'From Monday 3 March 2025 10:00 we are closed\nNote: bring keys',
    'From al@b.example we got:\nSubject: Hello',
    'From here\nTo: there',
  ])('%j does not begin a message', async (lines) => {
    const text = `Hello\n\n${lines}`;
    expect((await readPersonal(mbox(mail(text)))).bodies).toMatchObject([{ text }]);
  });

  test.each([
    'From 1790@xxx Tue Mar 04 03:33:20 +0000 2025',
    'From - Tue Mar  4 03:33:20 2003',
    'From zo at a.example  Tue Mar  4 03:33:20 2003',
    'From MAILER-DAEMON 2003-03-04 03:33:20',
    'From zo@a.example',
    'From ',
  ])('%j begins a message', async (envelope) => {
    const { bodies } = await readPersonal(
      mbox(mail('a'), mail('b')).replaceAll(ENVELOPE, envelope),
    );
    expect(bodies).toMatchObject([{ text: 'a' }, { text: 'b' }]);
  });

  const plain = mbox(mail('é\n>From x\n>>From y'), mail('b'));
  test.each([
    ['CRLF', plain.replaceAll('\n', '\r\n')],
    ['CR', plain.replaceAll('\n', '\r')],
    ['a byte-order mark and blank lines', `\ufeff\n\n${plain}`],
    ['no blank line between messages', plain.replace('\n\nFrom zo', '\nFrom zo')],
    ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
  ])('an mbox with %s gives the same messages', async (_, variant) => {
    const { keys, bodies } = await readPersonal(plain);
    expect(bodies).toMatchObject([{ text: 'é\nFrom x\n>From y' }, { text: 'b' }]);
    expect(await readPersonal(variant)).toMatchObject({ keys, bodies });
  });

  test('a message refers to its source and attachments, and has one key in any file', async () => {
    const { source, attachments } = sampleMail(10);
    const { records, keys, bodies } = await readPersonal(source);
    const files = [bodies[0].original, ...bodies[0].attachments.map(({ file }) => file)];
    const contents = [source, ...attachments.map(({ bytes }) => bytes)].map((bytes) =>
      Buffer.from(bytes),
    );
    expect(files.map((file) => Buffer.from(fileAt(records, file).bytes))).toEqual(contents);
    expect(files.map((file) => fileAt(records, file).body.sha256)).toEqual(
      contents.map((bytes) => createHash('sha256').update(bytes).digest('hex')),
    );
    const relayed = mbox(`Received: by b.example\n${`${source}`.replaceAll('\r', '')}`);
    expect((await readPersonal(relayed)).keys).toEqual(keys);
  });

  test('an .eml keeps a quoted From, and has the key that it has in an mboxo', async () => {
    const alone = await readPersonal(mail('>From x'));
    expect(alone.bodies).toMatchObject([{ text: '>From x' }]);
    expect((await readPersonal(mbox(mail('>From x')))).keys).toEqual(alone.keys);
  });

  test('different mails with one Message-ID all survive, and a copy does not', async () => {
    const scan = (bytes) => mail(bytes, 'Content-Type: image/tiff');
    const { keys } = await readPersonal(
      mbox(mail('a'), mail('b'), scan('1'), scan('2'), mail('a')),
    );
    expect([keys.length, new Set(keys).size]).toEqual([4, 4]);
  });

  test('Gmail’s labels become tags', async () => {
    const header = 'X-Gmail-Labels: Inbox,"Bills, old",\n =?UTF-8?Q?=C3=89t=C3=A9,Work/2025?=';
    const { bodies } = await readPersonal(mbox(mail('a', header)));
    expect(bodies[0].tag).toEqual(['Inbox', 'Bills, old', 'Été', 'Work/2025']);
  });

  test('an attachment’s file has a safe name and no false type', async () => {
    const source = mail('<html>', 'Content-Type: application/pdf; name="../a.pdf"');
    const { records, bodies } = await readPersonal(source);
    expect(fileAt(records, bodies[0].attachments[0].file).body).toMatchObject({
      name: '_a.pdf',
      mime: 'text/html',
    });
  });

  test('a bad message is reported with its line, and the rest is read', async () => {
    const tangled = mail('--b\n\n'.repeat(10_001), 'Content-Type: multipart/mixed; boundary=b');
    const { bodies, skipped } = await readPersonal(
      mbox(mail('a'), 'no headers\n', tangled, mail('b')),
    );
    expect(bodies).toMatchObject([{ text: 'a' }, { text: 'b' }]);
    expect(skipped).toMatchObject([
      { code: 'mail_skipped', params: { line: 7 }, cause: { code: 'no_mail_headers' } },
      { code: 'mail_skipped', params: { line: 10 }, cause: { code: 'mail_too_complex' } },
    ]);
  });

  test('a message over the limit is not held', async () => {
    const sources = await collect(
      mailSources(new Blob([mbox(mail('x'.repeat(200)), mail('b'))]), 100),
    );
    expect(sources.map(({ line, bytes }) => [line, bytes?.length])).toEqual([
      [1, undefined],
      [7, mail('b').length],
    ]);
  });

  test('the first messages come before the rest of the file is read', async () => {
    let served = 0;
    function* endless() {
      for (;;) yield Buffer.from(mbox(mail(`${served++}`)));
    }
    const items = mailReader.read(fileOf(ENVELOPE.concat('\n'), endless()), {});
    expect((await items.next()).value.records[0].body.text).toBe('0');
    await items.return();
    expect(served).toBeLessThan(50);
  });

  test.each([
    'From: 01/01/2025\nTo: 31/01/2025\n\nDate,Amount',
    'OFXHEADER:100\nDATA:OFXSGML\n',
    'From Date,To Date\n',
  ])('a statement that begins %j is not mail', async (text) => {
    expect(personalReaderOf(text)).toBeUndefined();
    await expect(collect(mailReader.read(new File([text], 'a'), {}))).rejects.toThrow(
      'no_mail_headers',
    );
  });
});

describe('writing an mbox', () => {
  const pieces = [
    '\n',
    '\n\n',
    '\r\n',
    '>',
    'From ',
    `${ENVELOPE}\n`,
    'Bcc: x@b.example',
    '=?UTF-8?Q?a?=',
    '"',
    ',',
    '\\',
    '<',
    'é',
    '📦',
    'x'.repeat(400),
  ];
  const text = fc.string({ unit: fc.constantFrom(...pieces) });

  test('originals come back byte for byte, however the stream is cut', async () => {
    const sources = fc.array(text.map(mail), { minLength: 1, maxLength: 5 });
    await fc.assert(
      fc.asyncProperty(sources, fc.integer({ min: 1, max: 2000 }), async (mails, size) => {
        const bytes = await written(
          mails.map((source) => ({ body: { date: null }, original: new Blob([source]) })),
        );
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
          bytes.subarray(index * size, (index + 1) * size),
        );
        const found = await collect(mailSources(fileOf(bytes, chunks)));
        expect(found.map((source) => Buffer.from(source.bytes).toString())).toEqual(mails);
      }),
    );
  });

  test('a message without an original comes back with the same fields', async () => {
    const line = text.map(
      (words) => `a${words.replace(/\s+/g, ' ').slice(0, 1500).toWellFormed()}z`,
    );
    const date = fc
      .integer({ min: 0, max: 4e9 })
      .map((seconds) => new Date(seconds * 1000).toISOString());
    const message = fc.record({
      subject: line,
      from: fc.emailAddress(),
      fromName: line,
      to: fc.array(fc.emailAddress(), { maxLength: 3 }),
      date: fc.option(date),
      text: text.map((words) => words.replaceAll('\r', '').trimEnd()),
      messageId: fc.uuid(),
      tag: fc.uniqueArray(line, { minLength: 1, maxLength: 3 }),
    });
    await fc.assert(
      fc.asyncProperty(message, async (body) => {
        expect((await readPersonal(await written([{ body }]))).bodies).toMatchObject([body]);
      }),
    );
  });

  test('no field adds a header or a message', async () => {
    await fc.assert(
      fc.asyncProperty(text, async (trap) => {
        const body = {
          subject: trap,
          from: trap,
          fromName: trap,
          to: [trap],
          cc: [trap],
          messageId: trap,
          tag: [trap],
          date: null,
          text: trap,
        };
        const file = `${await written([{ body }])}`;
        expect(file.match(/^From /gm)).toHaveLength(1);
        expect(file.slice(0, file.indexOf('\n\n'))).toMatch(/Content-Transfer-Encoding: \w+$/);
        expect(file.slice(0, file.indexOf('\n\n'))).not.toMatch(/^Bcc|\r/m);
      }),
    );
  });
});
