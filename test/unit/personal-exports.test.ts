import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { shortDigest } from '../../src/core/model/digest.ts';
import { personalReaderOf, readPersonal } from '../support/personal-files.ts';
import { encodeAs } from '../support/reading.ts';
import { mailWith, pdfOf } from '../support/readings.ts';

const fixture = (name) =>
  readFileSync(new URL(`../fixtures/personal-exports/${name}`, import.meta.url), 'utf8');
const codes = ({ skipped }) => skipped.map(({ code }) => code);

describe('contacts', () => {
  test('Google’s table gives each value of a cell, and its labels as tags', async () => {
    const { bodies, skipped } = await readPersonal(`${fixture('google-contacts.csv')}\`\`\`\n`);
    expect(skipped).toEqual([]);
    expect(bodies).toMatchObject([
      {
        fullname: 'Ada Sample',
        email: [{ address: 'ada@mail.example', type: 'home', primary: true }],
        phone: [{ number: '+1 202-555-0101', type: 'cell' }],
        ...{ company: 'Acme Ltd', jobTitle: 'Engineer', birthday: '1984-03-14', tag: ['Friends'] },
      },
      { email: [{ address: 'ben@work.example' }, { address: 'b.specimen@work.example' }] },
      { fullname: 'Cleo Trial', email: undefined, tag: undefined },
    ]);
  });

  test('Google’s older table, in UTF-16, keeps two addresses of one cell apart', async () => {
    const text = `\ufeffName,Given Name,Family Name,Birthday,Notes,Group Membership,Address 1 - Type,Address 1 - Street,Address 1 - City,Organization 1 - Name,Hobby
Ada S.,Ada,Sample,--03-14,"One; two\nthree",* My Contacts ::: Choir,Home,1 Hill ::: 2 Dale,Ayr ::: Ely,Acme,Chess\n`;
    const { bodies, skipped } = await readPersonal(Buffer.from(text, 'utf16le'));
    expect(bodies).toMatchObject([
      {
        ...{ fullname: 'Ada S.', birthday: '--03-14', note: 'One; two\nthree', tag: ['Choir'] },
        company: 'Acme',
        address: [
          { street: '1 Hill', city: 'Ayr', type: 'home' },
          { street: '2 Dale', city: 'Ely' },
        ],
      },
    ]);
    expect(skipped).toEqual([{ code: 'columns_left_out', params: { names: 'Hobby' } }]);
  });

  test('Outlook’s table has no date in 0/0/00, and its other dates show their order', async () => {
    const text = fixture('outlook-contacts.csv').replace('11/22/1979', '11/2/1979');
    const { bodies, skipped } = await readPersonal(text);
    expect(skipped).toEqual([]);
    expect(bodies).toMatchObject([
      {
        ...{ fullname: 'Ada Sample', birthday: '1984-03-14', event: undefined },
        address: [{ formattedAddress: '1 Hill Road, 12345 Springfield', type: 'home' }],
      },
      { birthday: '1979-11-02', phone: [{ number: '(202) 555-0102', type: 'work' }] },
    ]);
  });

  test.each([
    'Anrede;Vorname;Nachname;Position;Ort privat;Telefon geschäftlich;E-Mail-Adresse;E-Mail: Angezeigter Name;Geburtstag',
    "Titre;Prénom;Nom;Titre;Ville (domicile);Téléphone (bureau);Adresse de messagerie;Nom complet de l'adresse de messagerie;Anniversaire",
    'Tratamiento;Nombre;Apellidos;Puesto;Ciudad de casa;Teléfono del trabajo;Dirección de correo electrónico;Nombre de pantalla de correo electrónico;Cumpleaños',
    'Titel;Voornaam;Achternaam;Functie;Huisadres, plaats;Telefoon op werk;E-mailadres;Weergavenaam e-mailadres;Verjaardag',
  ])('Outlook in another language, with an Exchange address: %s', async (headings) => {
    const text = `${headings}\r\nDr;Zoë;Roy;Chef;Ayr;0199000001;/o=Exchange/cn=zoe;Zoë (zoe@x.example);14.3.1984\r\n`;
    expect(await readPersonal(encodeAs('windows-1252', text))).toMatchObject({
      skipped: [],
      bodies: [
        {
          ...{ fullname: 'Dr Zoë Roy', jobTitle: 'Chef', birthday: '1984-03-14' },
          address: [{ city: 'Ayr', type: 'home' }],
          phone: [{ number: '0199000001', type: 'work' }],
          email: [{ address: 'zoe@x.example' }],
        },
      ],
    });
  });

  test('an English heading is not read as a word of another language', async () => {
    expect(await readPersonal('First Name,Last Name,Referred By\nAda,Sample,Ben\n')).toMatchObject({
      bodies: [{ address: undefined }],
      skipped: [{ params: { names: 'Referred By' } }],
    });
  });

  test('a row that is cut or shifted is reported, and gives no half of a number', async () => {
    const head = 'First Name,Last Name,Phone,Notes\nAda,Sample,0199000001,\n';
    for (const [row, code] of [
      ['Ben,Ray,01990', 'table_cut_off'],
      ['Ben,Ray,0199000002,"Lives at', 'table_cut_off'],
      ['Ben,Ray, Jr,0199000002,Tall\n', 'table_row_too_long'],
    ]) {
      expect(await readPersonal(head + row)).toMatchObject({
        bodies: [{ fullname: 'Ada Sample' }],
        skipped: [{ code, params: { line: 3 } }],
      });
    }
  });

  test('a group’s card tags its members, and says how many the file lacks', async () => {
    const text = fixture('group-card.vcf');
    expect(await readPersonal(text)).toMatchObject({
      bodies: [{ fullname: 'Ada Sample', tag: ['Choir'] }, { tag: undefined }],
      skipped: [],
    });
    const other = text.replaceAll('X-ADDRESSBOOKSERVER-', '').replace('uuid:0', 'uuid:1');
    expect(codes(await readPersonal(other))).toEqual(['group_lacks_members']);
  });

  test('the year 1604 is no year, and the contact keeps the key that it had', async () => {
    const { bodies, keys } = await readPersonal('BEGIN:VCARD\nFN:A\nBDAY:1604-03-22\nEND:VCARD');
    expect(bodies[0].birthday).toBe('--03-22');
    expect(keys).toEqual([shortDigest('{"birthday":"1604-03-22","fullname":"A"}')]);
  });
});

describe('links', () => {
  test('Pocket, Raindrop and Instapaper each write tags in their own way', async () => {
    expect((await readPersonal(fixture('pocket-links.csv'))).bodies).toEqual([
      {
        ...{ url: 'https://bread.example/rye', title: 'Baking rye bread' },
        ...{ tag: ['baking', 'weekend reads'], date: '2025-03-03T11:06:40.000Z' },
      },
      expect.objectContaining({ title: 'Tides, explained' }),
    ]);
    expect((await readPersonal(fixture('raindrop-links.csv'))).bodies).toMatchObject([
      { tag: ['Kitchen', 'baking', 'bread'], note: 'Try in spring' },
      { tag: ['Science'], date: '2025-03-14T11:00:00.000Z' },
    ]);
    const instapaper = 'URL,Title,Folder,Tags\nhttps://a.example,<b> &amp;,Unread,"[""a, b""]"\n';
    expect((await readPersonal(instapaper)).bodies).toMatchObject([
      { title: '<b> &amp;', tag: ['Unread', 'a, b'] },
    ]);
  });

  test.each([
    'Title,URL,Notes,Tags,Folder,Password\nBank,https://bank.example,,,,secret',
    'Date,First Name,Last Name,Email,Phone,Amount\n2025-03-14,Ada,Sample,a@x.example,1,5.00',
  ])('passwords and payments are neither links nor contacts: %s', (text) => {
    expect(personalReaderOf(text)).toBeUndefined();
  });
});

describe('mail', () => {
  const emlx = (message) => `${Buffer.byteLength(message)}   \n${message}`;

  test('an .emlx is its message without the property list, whatever its line ends', async () => {
    const text = fixture('message.emlx');
    for (const form of [text, text.replaceAll('\n', '\r\n'), text.replaceAll('\n', '\r')]) {
      expect(await readPersonal(form)).toMatchObject({
        bodies: [{ subject: 'Lunch on Monday', text: 'Shall we meet at noon?' }],
        skipped: [],
      });
    }
    expect(codes(await readPersonal(text.slice(0, 250)))).toEqual(['mail_cut_off']);
  });

  test('a .partial.emlx names the attachment that it lacks, and gives no empty PDF', async () => {
    const stub = mailWith('').replace('base64\n', 'base64\nX-Apple-Content-Length: 7378\n');
    expect(await readPersonal(emlx(stub))).toMatchObject({
      bodies: [{ text: 'It is attached.', attachments: [] }],
      skipped: [{ code: 'attachment_kept_elsewhere', params: { name: 'invoice.pdf' } }],
    });
  });

  test('a message that Thunderbird deleted is reported and left out', async () => {
    expect(await readPersonal(fixture('expunged.mbox'))).toMatchObject({
      bodies: [{ subject: 'Lunch on Monday' }],
      skipped: [{ params: { line: 14 }, cause: { code: 'mail_deleted' } }],
    });
  });

  test.each(['', 'From - Fri Mar 14 09:30:00 2025\n'])(
    'wherever a mail is cut in its parts, it says so and gives no part of a PDF: %j',
    async (envelope) => {
      const pdf = pdfOf();
      const whole = envelope + mailWith(pdf);
      expect(codes(await readPersonal(whole.trimEnd()))).toEqual([]);
      for (let length = whole.indexOf('--b'); length < whole.length - 1; length += 3) {
        const found = await readPersonal(whole.slice(0, length));
        expect(codes(found).join()).toMatch(/^(?:mail|attachment)_cut_off$/);
        for (const { bytes } of found.records.slice(2))
          expect(Buffer.from(bytes).toString().trim()).toBe(pdf.trim());
      }
    },
  );

  test('an mbox that stops inside a line of plain text says so', async () => {
    const text = fixture('expunged.mbox');
    expect(codes(await readPersonal(text.slice(0, text.indexOf('noon'))))).toEqual([
      'mail_cut_off',
    ]);
  });
});
