import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './folders.ts';
import { fakePdf } from './web.ts';

export const PICTURE = readFileSync(join(ROOT, 'public/icons/128.png'));

const word = (text) => `=?UTF-8?B?${Buffer.from(text).toString('base64')}?=`;
const base64 = (bytes) => Buffer.from(bytes).toString('base64').replace(/.{76}/g, '$&\r\n');

function attachmentPart({ name, mime, bytes }) {
  return [
    '--part',
    `Content-Type: ${mime}`,
    `Content-Disposition: attachment; filename*=UTF-8''${encodeURIComponent(name)}`,
    'Content-Transfer-Encoding: base64',
    '',
    base64(bytes),
  ];
}

/** A numbered mail, and what a reader should find in it. The kinds repeat every ten. */
export function sampleMail(number) {
  const subject = [`Relevé n° ${number} – été`, `Größe ${number} 📦`, `Note ${number}`][number % 3];
  const text = `Voilà le message ${number}, déjà à Noël.`;
  const date = new Date(Date.UTC(2025, 0, 1, 9, 30) + number * 86_400_000);
  const attachments =
    number % 10 !== 0
      ? []
      : [
          { name: `Facture d’été ${number}.pdf`, mime: 'application/pdf', bytes: fakePdf(number) },
          { name: 'blé.png', mime: 'image/png', bytes: PICTURE },
        ];
  const body = {
    1: [
      'Content-Type: text/plain; charset=ISO-8859-1',
      'Content-Transfer-Encoding: quoted-printable',
      '',
      text.replace(/[^ -~]/g, (letter) => `=${letter.charCodeAt(0).toString(16).toUpperCase()}`),
    ],
    2: [
      'Content-Type: text/html; charset=UTF-8',
      'Content-Transfer-Encoding: base64',
      '',
      base64(`<style>p{color:red}</style><p>${text}</p><img src="https://tracker.test/${number}">`),
    ],
  }[number % 10] ?? [
    'Content-Type: text/plain; charset=UTF-8',
    'Content-Transfer-Encoding: 8bit',
    '',
    text,
  ];

  const lines = [
    `From: ${word('Zoë Exemple')} <zoe@sender.example>`,
    'To: Reader <reader@mail.example>, other@mail.example',
    `Subject: ${word(subject)}`,
    `Date: ${date.toUTCString().replace('GMT', '+0000')}`,
    `Message-ID: <${number}@sender.example>`,
    'MIME-Version: 1.0',
    ...(attachments.length === 0
      ? body
      : [
          'Content-Type: multipart/mixed; boundary=part',
          '',
          '--part',
          ...body,
          ...attachments.flatMap(attachmentPart),
          '--part--',
        ]),
  ];
  return {
    number,
    subject,
    text,
    date: date.toISOString(),
    attachments,
    source: Buffer.from(`${lines.join('\r\n')}\r\n`),
  };
}
