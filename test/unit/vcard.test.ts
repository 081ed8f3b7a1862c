import fc from 'fast-check';
import ICAL from 'ical.js';
import { describe, expect, test } from 'vitest';
import { readVCard, splitVCards } from '../../src/core/formats/contacts/read-vcard.ts';
import { vCardLines } from '../../src/core/formats/contacts/vcard-writer.ts';
import { collect, personalReaderOf, readPersonal, streamOf } from '../support/personal-files.ts';

const card = (...lines) => `${['BEGIN:VCARD', ...lines, 'END:VCARD'].join('\r\n')}\r\n`;
const latin1 = (text) => Buffer.from(text, 'latin1');
const contactIn = async (content) => (await readPersonal(content)).bodies[0];
const written = async (bodies) =>
  (await collect(vCardLines(streamOf(bodies.map((body, id) => ({ id: `${id}`, body })))))).join('');

describe('reading vCards', () => {
  test('case 19: a quoted-printable break inside a character', async () => {
    const text = card(
      'VERSION:2.1',
      'FN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:Zo=C3=',
      '=AB Roy',
    );
    expect(await contactIn(text)).toEqual({ fullname: 'Zoë Roy' });
  });

  test.each([
    ['a fold between the bytes of a character', 'FN:Zo\xc3\r\n \xab', 'Zoë'],
    ['an indented soft break', 'FN;QUOTED-PRINTABLE:Zo=C3=\r\n =AB', 'Zoë'],
    ['a soft break before a space', 'FN;QUOTED-PRINTABLE:Zo=\r\n Roy', 'Zo Roy'],
    ['a soft break before the end', 'FN;QUOTED-PRINTABLE:Zo=C3=AB=', 'Zoë'],
    ['encoded Cyrillic', 'FN;CHARSET=windows-1251;QUOTED-PRINTABLE:=DF=ED', 'Ян'],
    ['raw Cyrillic', 'FN;CHARSET=KOI8-R:\xf1\xce', 'Ян'],
    ['a backslash byte in Shift JIS', 'FN;CHARSET=SHIFT_JIS:\x95\x5cn', '表n'],
    ['an unknown charset', 'FN;CHARSET=ANSI:Zo\xeb', 'Zoë'],
    ['base64 text', 'FN;ENCODING=b:Wm/Dqw==', 'Zoë'],
    ['a quoted parameter', 'FN;X-A="b:c;d":Zo', 'Zo'],
    ['N alone', 'N:Roy;Zo;;Dr;', 'Dr Zo Roy'],
  ])('a name with %s', async (_, line, fullname) => {
    expect(await contactIn(latin1(card(line)))).toMatchObject({ fullname });
  });

  test('types, labels and extras take Cozy’s fields, and a photo is left out', async () => {
    const text = card(
      'VERSION:2.1',
      'FN:Zo',
      'TEL;WORK;FAX;PREF:1',
      'item1.TEL:2',
      'ITEM1.X-ABLabel:_$!<Main>!$_',
      'TEL;X-CUSTOM(CHARSET=UTF-8,ENCODING=QUOTED-PRINTABLE,=C3=89t=C3=A9):3',
      'TEL;VALUE=uri;TYPE="voice,cell":tel:+4',
      'PHOTO;JPEG;BASE64:AAAA',
      'BBBB',
      '',
      'LABEL;HOME;QUOTED-PRINTABLE:1 Rue A=0D=0ALyon',
      'NOTE:C:\\new',
      'X-SKYPE:zo',
      'X-SPOUSE:Al',
      'ANNIVERSARY:20010203',
    );
    const { bodies, skipped } = await readPersonal(text);
    expect(skipped).toEqual([]);
    expect(bodies).toEqual([
      {
        fullname: 'Zo',
        phone: [
          { number: '1', type: 'fax', label: 'work', primary: true },
          { number: '2', label: 'Main' },
          { number: '3', label: 'Été' },
          { number: '+4', type: 'cell' },
        ],
        address: [{ street: '1 Rue A, Lyon', formattedAddress: '1 Rue A, Lyon', type: 'home' }],
        note: 'C:\\new',
        impp: [{ address: 'zo', type: 'skype' }],
        related: [{ name: 'Al', type: 'spouse' }],
        event: [{ date: '2001-02-03', type: 'anniversary' }],
      },
    ]);
  });

  test.each([
    [':19800322', '1980-03-22'],
    [':1980-03-22T23:00:00-08:00', '1980-03-22'],
    [':--0322', '--03-22'],
    [';X-APPLE-OMIT-YEAR=1604:1604-03-22', '--03-22'],
    [':22.03.1980', '1980-03-22'],
    [':01/02/1980', '01/02/1980'],
  ])('BDAY%s is %s', async (rest, birthday) => {
    expect(await contactIn(card(`BDAY${rest}`))).toEqual({ birthday });
  });

  test.each([
    [`AGENT:\r\n${card('FN:Al', 'TEL:9').trim()}`],
    [`AGENT:${card('FN:Al', 'TEL:9').trim()}`],
    ['AGENT:BEGIN:VCARD\\nFN:Al\\nTEL:9\\nEND:VCARD\\n'],
  ])('an agent’s card stays apart from its holder’s: %j', async (agent) => {
    const text = card('FN:Zo', agent, 'TEL:1');
    expect((await readPersonal(text)).bodies).toEqual([
      { fullname: 'Zo', phone: [{ number: '1' }], related: [{ name: 'Al', type: 'agent' }] },
    ]);
    expect(splitVCards(text)).toHaveLength(1);
  });

  const plain = card('VERSION:3.0', 'FN:Zoë', 'TEL;TYPE=CELL:1', 'NOTE:a\r\n  b') + card('FN:Al');
  test.each([
    ['LF', plain.replaceAll('\r', '')],
    ['CR', plain.replaceAll('\n', '')],
    ['CR CR LF', plain.replaceAll('\r', '\r\r')],
    ['blank lines', plain.replaceAll('\n', '\n\r\n')],
    ['lower case', plain.replace(/[A-Z]{2,}/g, (word) => word.toLowerCase())],
    ['a title', `My contacts: 2\n\n${plain}`],
    ['byte-order marks', plain.replaceAll('BEGIN', '\ufeffBEGIN')],
    ['no line end between cards', plain.replace('\r\nBEGIN', 'BEGIN')],
    ['decomposed accents', plain.normalize('NFD')],
    ['Latin-1', latin1(plain)],
    ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${plain}`, 'utf16le').swap16()],
  ])('a file saved with %s gives the same records and keys', async (_, variant) => {
    const expected = await readPersonal(plain);
    expect(expected.bodies).toMatchObject([{ fullname: 'Zoë', note: 'a b' }, { fullname: 'Al' }]);
    expect(await readPersonal(variant)).toEqual(expected);
  });

  test('a bad card or line is reported with its place, and the rest is read', async () => {
    const text = `BEGIN:VCARD\nFN:Cut\n${card('VERSION:3.0')}${card('FN:Zo', 'rubbish')}BEGIN:VCARD`;
    const { bodies, skipped } = await readPersonal(text);
    expect(bodies).toEqual([{ fullname: 'Zo' }]);
    expect(skipped.map(({ code, params }) => [code, params.line])).toEqual([
      ['card_cut_off', 1],
      ['card_empty', 3],
      ['card_line_skipped', 8],
      ['card_cut_off', 10],
    ]);
  });

  test('the UID is the key, and different cards that share one survive in either order', async () => {
    const [zo, al] = [card('UID:7c1e-44a0-9b2d', 'FN:Zo'), card('UID:7c1e-44a0-9b2d', 'FN:Al')];
    expect((await readPersonal(zo + zo)).keys).toEqual(['7c1e-44a0-9b2d']);
    const { keys } = await readPersonal(zo + al);
    expect(new Set(keys).size).toBe(2);
    expect((await readPersonal(al + zo)).keys).toEqual(keys.toReversed());
  });

  test('two address books’ row numbers do not make two people one', async () => {
    const [zo, al] = await Promise.all(
      ['Zo', 'Al'].map((name) => readPersonal(card('UID:1', `FN:${name}`))),
    );
    expect(zo.keys).not.toEqual(al.keys);
  });

  test('a calendar is not taken for contacts', () => {
    expect(personalReaderOf('BEGIN:VCALENDAR\nEND:VCALENDAR\n')).toBeUndefined();
  });

  test('a connector can split an export and read each card', () => {
    const [first, cut] = splitVCards(`${card('FN:Zo', 'item1.EMAIL:z@a.example')}BEGIN:VCARD`);
    expect(readVCard(first)).toEqual({ fullname: 'Zo', email: [{ address: 'z@a.example' }] });
    expect(() => readVCard(cut)).toThrow('unreadable');
  });
});

describe('writing vCards', () => {
  const pieces = [
    '\r\n',
    '\n',
    '\r',
    '\\',
    'n',
    ';',
    ',',
    ':',
    '"',
    ' ',
    '=',
    'END:VCARD',
    'é',
    '📦',
    'home',
    'x'.repeat(35),
  ];
  const text = fc.string({ unit: fc.constantFrom(...pieces) });
  const list = (fields) =>
    fc.array(fc.record({ ...fields, type: text, label: text, primary: fc.boolean() }), {
      maxLength: 2,
    });
  const contact = fc.record(
    {
      fullname: text,
      name: fc.record({ givenName: text, familyName: text }),
      email: list({ address: text }),
      phone: list({ number: text }),
      url: list({ address: text }),
      address: list({ street: text, city: text }),
      related: list({ name: text }),
      company: text,
      nickname: text,
      note: text,
      tag: fc.array(text, { maxLength: 3 }),
      jobTitle: fc.constant('Cook'),
    },
    { requiredKeys: ['jobTitle'] },
  );

  test('no value adds a property or a card, and no line is over 75 bytes', async () => {
    await fc.assert(
      fc.asyncProperty(contact, async (body) => {
        const file = await written([body]);
        for (const line of file.split('\r\n')) {
          expect(Buffer.byteLength(line)).toBeLessThanOrEqual(75);
          expect(line.isWellFormed() && !/[\r\n]/.test(line)).toBe(true);
        }
        const [name, properties] = ICAL.parse(file.replace(/^item\d+\./gm, ''));
        const values = (wanted) => properties.filter(([name]) => name === wanted);
        expect(name).toBe('vcard');
        expect(values('tel')).toHaveLength(body.phone?.length ?? 0);
        expect(values('title')[0][3]).toBe('Cook');
        expect((await contactIn(file)).note).toBe(
          body.note?.replace(/\r\n?/g, '\n').trim() || undefined,
        );
      }),
    );
  });

  test('imported contacts come back from an export with the same keys and bodies', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(contact, { minLength: 1, maxLength: 3 }), async (bodies) => {
        const imported = await readPersonal(await written(bodies));
        expect(await readPersonal(await written(imported.bodies))).toEqual(imported);
      }),
    );
  });

  test('an address that is only printed text is written as its street', async () => {
    const file = await written([{ uid: 'u', address: [{ formattedAddress: '1 Rue A, Lyon' }] }]);
    expect(file).toBe(card('VERSION:3.0', 'UID:u', 'FN:', 'N:;;;;', 'ADR:;;1 Rue A\\, Lyon;;;;'));
  });
});
