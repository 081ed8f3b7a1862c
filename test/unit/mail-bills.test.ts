import { describe, expect, test } from 'vitest';
import { MAIL_WORDS } from '../../src/core/languages/mail/index.ts';
import { entriesOf } from '../../src/core/languages/schema/word-list.ts';
import { ubl } from '../support/e-invoices.ts';
import { engines } from '../support/engines.ts';
import { extracted, mailOf, pdfOfLines } from '../support/extraction.ts';
import { PICTURE } from '../support/mail-samples.ts';

const lines = (title = 'Invoice', number = 'FB-20417') => [
  'Fernwood Books Ltd',
  '12 Mill Lane, Leeds LS1 4AB',
  title,
  `${title} number: ${number}`,
  'Date: 14 March 2025',
  'Atlas\t£30.00',
  'Pen\t£10.00',
  'Subtotal\t£40.00',
  'VAT 20%\t£8.00',
  'Total\t£48.00',
];
const TEXT = lines('Receipt').join('\n');
const HTML = `<div style="display:none">Total £99.00</div><table><tr><td><table>${lines('Receipt')
  .map((line) => `<tr><td>${line.replace('\t£', '<td align=right>&pound;')}`)
  .join('')}</table></table>`;
const BILL = {
  vendor: expect.stringContaining('Fernwood'),
  date: '2025-03-14',
  amount: 48,
  currency: 'GBP',
  doubts: [],
};
const subject = 'Your receipt';
const billsOf = async (options, extra) => (await extracted(await mailOf(options), extra)).bills;
const pdf = async (filename, content = lines()) => ({
  filename,
  content: await pdfOfLines(content),
  contentType: 'application/octet-stream',
});

test('a receipt is read from a body in HTML or in plain text', async () => {
  for (const body of [
    { html: HTML },
    { text: TEXT },
    { html: '<p>See the text</p>', text: TEXT },
  ]) {
    expect(await billsOf({ subject, ...body })).toMatchObject([{ ...BILL, tax: 8, part: 'body' }]);
  }
});

test('a receipt without a date or a vendor has those of its mail, on the sender’s own day', async () => {
  const text = lines('Receipt')
    .filter((_, index) => ![0, 1, 4].includes(index))
    .join('\n');
  expect(await billsOf({ subject, text })).toMatchObject([
    { date: '2025-03-14', vendor: 'Fernwood Books' },
  ]);
  expect(await billsOf({ subject: 'Receipt for your upcoming trip', text })).toHaveLength(1);
  expect(await billsOf({ subject: 'Your refund', text })).toMatchObject([{ isRefund: true }]);
});

test('the mail’s day tells day from month', async () => {
  const text =
    'Receipt number: FB-20417\nDate: 09/04/2025\nAtlas  30,00 €\nPen  10,00 €\nTotal  40,00 €';
  const [bill] = await billsOf({ subject, text, sent: 'Wed, 9 Apr 2025 10:00:00 +0200' });
  expect(bill).toMatchObject({ date: '2025-04-09', doubts: [] });
});

describe('a forwarded receipt has the vendor and the day of the original', () => {
  const bare = lines('Receipt').filter((_, index) => ![0, 1, 4].includes(index));
  const sender = 'Fernwood Books <shop@fernwood.example>';
  const forward = {
    from: 'Ada <ada@example.org>',
    subject: 'Fwd: x',
    sent: 'Tue, 1 Apr 2025 10:00:00 +0000',
  };
  const original = [{ vendor: 'Fernwood Books', date: '2025-03-14', amount: 48 }];

  test.each([
    ['From: ', 'Date: Fri, Mar 14, 2025 at 10:30 PM', 'Subject: '],
    ['*Von:* ', '*Gesendet:* Freitag, 14. März 2025 22:30', '*Betreff:* '],
    ['De : ', 'Envoyé : vendredi 14 mars 2025 22:30', 'Objet : '],
    ['De: ', 'Fecha: 14 de marzo de 2025, 22:30:00 CET', 'Asunto: '],
    ['Od: ', 'Wysłano: piątek, 14 marca 2025 22:30', 'Temat: '],
    ['Lähettäjä: ', 'Lähetetty: perjantai 14. maaliskuuta 2025 22.30', 'Aihe: '],
    ['Kimden: ', 'Tarih: 14 Mart 2025 Cuma 22:30', 'Konu: '],
    ['差出人: ', '送信日時: 2025年3月14日 22:30', '件名: '],
    ['发件人：', '发送时间：2025年3月14日 22:30', '主题：'],
  ])('under "%s"', async (from, date, about) => {
    const quoted = [from + sender, date, about + subject, '', ...bare];
    const text = ['Total so far: £500.00', ...quoted.map((line) => `> ${line}`)].join('\n');
    const html = quoted
      .join('\n')
      .replaceAll('<', '&lt;')
      .replaceAll('*', '')
      .replaceAll('\n', '<br>');
    expect(await billsOf({ ...forward, text })).toMatchObject(original);
    expect(await billsOf({ ...forward, html })).toMatchObject(original);
  });

  test('as an attached message, whose own attachment has the pages', async () => {
    const attached = async (options) => ({
      ...forward,
      attachments: [{ content: await mailOf(options), contentType: 'message/rfc822' }],
    });
    expect(await billsOf(await attached({ subject, text: bare.join('\n') }))).toMatchObject(
      original,
    );
    const { readings } = await extracted(
      await mailOf(await attached({ attachments: [await pdf('a.pdf')] })),
    );
    expect(readings).toMatchObject([{ part: { index: 0 }, inner: { name: 'a.pdf' } }]);
  });
});

test('a body, an invoice, its receipt and the terms give one bill', async () => {
  const receipt = [...lines('Receipt', '7781-2231'), 'Paid for invoice FB-20417'];
  const attachments = [
    await pdf('Terms and conditions.pdf', lines('Invoice', 'EXAMPLE-1')),
    await pdf('Receipt-7781.pdf', receipt),
    await pdf('document.bin'),
  ];
  expect(await billsOf({ subject, html: HTML, attachments })).toMatchObject([
    { ...BILL, vendorRef: 'FB-20417', part: 2 },
  ]);
});

test('a PDF with its XML is one bill, with the XML’s figures and the PDF’s pages', async () => {
  const attachments = [
    { filename: 'x.dat', content: ubl({ number: 'FB-20417' }) },
    await pdf('a.pdf'),
  ];
  expect(await billsOf({ attachments })).toMatchObject([
    { amount: 119, method: 'e-invoice', part: 1 },
  ]);
});

test('two invoices of one amount are two bills, and a damaged third loses neither', async () => {
  const damaged = { filename: 'c.pdf', content: '%PDF-1.7\nnothing' };
  const attachments = [
    damaged,
    await pdf('a.pdf'),
    await pdf('b.pdf', lines('Invoice', 'FB-20418')),
  ];
  const { bills, notices } = await extracted(
    await mailOf({ html: '<div>'.repeat(500) + HTML, attachments }),
  );
  expect(bills.map(({ vendorRef }) => vendorRef)).toEqual(['FB-20417', 'FB-20418']);
  expect(notices).toMatchObject([
    { part: { kind: 'body' }, notice: { code: 'markup_too_complex' } },
    { part: { index: 0 }, notice: { code: 'pdf_damaged' } },
  ]);
});

test('a body that contradicts its attachment puts the total in doubt', async () => {
  const text = TEXT.replace('£30', '£35')
    .replace('£40', '£45')
    .replace('£8', '£9')
    .replace('£48', '£54');
  const bills = await billsOf({ subject, text, attachments: [await pdf('a.pdf')] });
  expect(bills).toMatchObject([{ amount: 48, doubts: ['amount contradicted'] }]);
});

test.each([
  ['Your quote', TEXT],
  ['Zahlungserinnerung zur Rechnung FB-20417', TEXT],
  ['Your order has shipped', TEXT],
  ['You’ve got money', TEXT],
  ['Up to 40% off your order', 'Atlas  £30.00\nFree delivery when your order total is £75.00'],
  ['Your invoice is ready', 'Invoice number: FB-20417\nTotal: £48.00\nSign in to see it.'],
  ['Payment received', 'Invoice number: FB-20417\nTotal paid: £48.00'],
  ['Dinner', 'The total was £48.00, so you owe me £24.00.'],
])('"%s" is no sure bill', async (title, text) => {
  const bills = await billsOf({ subject: title, text });
  expect(bills.filter(({ doubts }) => !doubts.some((doubt) => doubt.startsWith('kind')))).toEqual(
    [],
  );
});

test('a mail with no total is not laid out, and only likely scans cost an OCR', async () => {
  const photo = Buffer.from(PICTURE);
  photo.writeUInt32BE(1200, 16);
  photo.writeUInt32BE(1600, 20);
  const photos = (count) =>
    Array.from({ length: count }, (_, index) => ({ filename: `IMG_${index}.png`, content: photo }));
  const scansOf = async (options) => {
    let scans = 0;
    const readImage = async () => {
      scans++;
      return { pages: [], embeddedFiles: [], codes: [] };
    };
    const { pages } = await extracted(await mailOf(options), {
      engines: { ...engines, readImage },
    });
    expect(pages).toEqual([]);
    return scans;
  };
  expect(
    await scansOf({ subject: 'Holiday', html: '<p>Coffee is £3.50 here', attachments: photos(9) }),
  ).toBe(0);
  expect(
    await scansOf({ subject, attachments: [{ filename: 'logo.png', content: PICTURE }] }),
  ).toBe(0);
  expect(await scansOf({ subject: 'Our trip', attachments: photos(9) })).toBe(2);
  expect(
    await scansOf({ subject: 'Hi', attachments: [{ filename: 'Quittung2.png', content: photo }] }),
  ).toBe(1);
  expect(await scansOf({ attachments: photos(1) })).toBe(1);
});

describe('schema.org', () => {
  const order = {
    '@type': 'Order',
    merchant: { name: 'Fernwood Books' },
    orderNumber: 'FB-20417',
    price: '48.00',
    priceCurrency: 'GBP',
  };
  const script = (data) => `<script type="application/ld+json">${JSON.stringify(data)}</script>`;
  const stated = [{ ...BILL, vendorRef: 'FB-20417', method: 'schema.org' }];

  test('an order in JSON-LD, and an invoice in microdata, are bills', async () => {
    expect(await billsOf({ subject: 'Thanks', html: script({ '@graph': [order] }) })).toMatchObject(
      stated,
    );
    const html = `<body itemscope itemtype="http://schema.org/EmailMessage"><div itemscope itemtype="https://schema.org/Invoice">
      <p itemprop="provider" itemscope itemtype="https://schema.org/Organization"><b itemprop="name">Fernwood Books</b></p>
      <meta itemprop="confirmationNumber" content="FB-20417"><p itemprop="totalPaymentDue">£48.00</p></div>`;
    expect(await billsOf({ subject: 'Thanks', html })).toMatchObject(stated);
  });

  test('it is checked against the page, and a parcel or a cancelled order is no sure bill', async () => {
    const doubtsOf = async (data, body = '') =>
      (await billsOf({ subject, html: script(data) + body })).map(({ doubts }) => doubts);
    expect(await doubtsOf(order, HTML)).toEqual([[]]);
    expect(await doubtsOf({ ...order, price: 40 }, HTML)).toEqual([['amount contradicted']]);
    expect(await doubtsOf({ ...order, orderStatus: 'http://schema.org/OrderCancelled' })).toEqual([
      ['kind ambiguous'],
    ]);
    expect(await doubtsOf({ '@type': 'ParcelDelivery', partOfOrder: order })).toEqual([]);
  });
});

test('no comma is missing at the end of a line of the words of mail', () => {
  const entries = Object.values(MAIL_WORDS).flatMap(Object.values).flatMap(entriesOf);
  expect(entries.filter((entry) => entry.includes('\n'))).toEqual([]);
});
