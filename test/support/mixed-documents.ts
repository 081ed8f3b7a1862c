// A small heap of what a freelancer drops on Garner at the end of a year.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PDFDocument, StandardFonts } from 'pdf-lib';
import { ROOT } from './folders.ts';
import { vCard } from './household.ts';

const stored = (name) => readFileSync(join(ROOT, 'test/fixtures/mixed-documents', name));

export const PASSWORD = 'open sesame';

/** Each page is a list of lines, and a line is a text, or a label and what stands to its right. */
export async function printed(pages, size = [420, 420]) {
  const pdf = await PDFDocument.create({ updateMetadata: false });
  const font = await pdf.embedFont(StandardFonts.Helvetica);
  for (const lines of pages) {
    const page = pdf.addPage(size);
    for (const [index, line] of lines.entries()) {
      const [left, right = ''] = [line].flat();
      const style = { font, size: index === 0 ? 16 : 10, y: size[1] - 40 - 20 * index };
      page.drawText(left, { ...style, x: 30 });
      page.drawText(right, {
        ...style,
        x: size[0] - 30 - font.widthOfTextAtSize(right, style.size),
      });
    }
  }
  return Buffer.from(await pdf.save());
}

const euros = (amount) => `€${amount.toFixed(2)}`;

/** Its own arithmetic settles it. The total is `net` and a fifth. */
export function plainInvoice(vendor, number, day, net) {
  return printed([
    [
      vendor,
      '12 Mill Lane, Cork',
      '',
      'Invoice',
      ['Invoice number', number],
      ['Invoice date', day],
      '',
      ['Services', euros(net)],
      ['Subtotal', euros(net)],
      ['VAT 20%', euros(net / 5)],
      ['Total', euros(net * 1.2)],
    ],
  ]);
}

/** Nothing says which amount is the total. It is `share`, on the second page. */
export function unclearInvoice(number, day, share) {
  return printed([
    [
      'Harbour Studios Ltd',
      '4 Quay Street, Galway',
      '',
      'Invoice',
      ['Invoice number', number],
      ['Invoice date', day],
      '',
      ['Whole floor', euros(940)],
      ['Deposit held', euros(300)],
    ],
    ['Your desk', '', ['Rate for members', euros(133)], ['Your share', euros(share)]],
  ]);
}

function eInvoice(root, number, day, amount) {
  const sum = (name, value) => `<cbc:${name} currencyID="EUR">${value.toFixed(2)}</cbc:${name}>`;
  const space = 'urn:oasis:names:specification:ubl:schema:xsd';
  return `<?xml version="1.0" encoding="UTF-8"?>
<${root} xmlns="${space}:${root}-2" xmlns:cac="${space}:CommonAggregateComponents-2" xmlns:cbc="${space}:CommonBasicComponents-2">
  <cbc:ID>${number}</cbc:ID>
  <cbc:IssueDate>${day}</cbc:IssueDate>
  <cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>
  <cac:AccountingSupplierParty><cac:Party><cac:PartyLegalEntity>
    <cbc:RegistrationName>Nordlicht Hosting GmbH</cbc:RegistrationName>
  </cac:PartyLegalEntity></cac:Party></cac:AccountingSupplierParty>
  <cac:TaxTotal>${sum('TaxAmount', amount / 5)}<cac:TaxSubtotal>
    ${sum('TaxableAmount', amount * 0.8)}${sum('TaxAmount', amount / 5)}
    <cac:TaxCategory><cbc:Percent>25</cbc:Percent></cac:TaxCategory>
  </cac:TaxSubtotal></cac:TaxTotal>
  <cac:LegalMonetaryTotal>
    ${sum('TaxExclusiveAmount', amount * 0.8)}${sum('TaxInclusiveAmount', amount)}${sum('PayableAmount', amount)}
  </cac:LegalMonetaryTotal>
</${root}>`;
}

function mail(from, subject, html, attached) {
  const attachment = attached && [
    '--part',
    'Content-Type: application/pdf',
    'Content-Disposition: attachment; filename=invoice.pdf',
    'Content-Transfer-Encoding: base64',
    '',
    attached.toString('base64').replace(/.{76}/g, '$&\r\n'),
  ];
  return [
    `From: ${from}`,
    'To: ann@mail.example',
    `Subject: ${subject}`,
    'Date: Thu, 20 Mar 2025 10:00:00 +0000',
    'MIME-Version: 1.0',
    'Content-Type: multipart/mixed; boundary=part',
    '',
    '--part',
    'Content-Type: text/html; charset=UTF-8',
    '',
    html,
    ...(attachment ?? []),
    '--part--',
    '',
  ].join('\r\n');
}

const RECEIPT = `<h1>Quill Books</h1><p>Receipt</p><table>
<tr><td>Receipt number</td><td>QB-5521</td></tr><tr><td>Date</td><td>20 March 2025</td></tr>
<tr><td>Subtotal</td><td>€25.00</td></tr><tr><td>VAT 20%</td><td>€5.00</td></tr>
<tr><td>Total</td><td>€30.00</td></tr></table>`;

/**
 * Twenty files by name. The comments give the totals of the bills, which but for the unclear one
 * come to €600.
 */
export async function mixedDocuments() {
  const volt = (number, day, net) => plainInvoice('Volt Energy Ltd', number, day, net);
  const january = await volt('VE-101', '15 January 2025', 50);
  return {
    // 60, 72 and 48
    'volt-january.pdf': january,
    'volt-february.pdf': await volt('VE-102', '15 February 2025', 60),
    'volt-march.pdf': await volt('VE-103', '15 March 2025', 40),
    // 120
    'scan0001.pdf': await plainInvoice('Fern Design Ltd', 'F-2025-7', '21 February 2025', 100),
    'harbour-march.pdf': await unclearInvoice('HS-31', '28 March 2025', 118.5),
    // 24 each, behind one password
    'phone-january.pdf': stored('locked-january.pdf'),
    'phone-february.pdf': stored('locked-february.pdf'),
    // 100, 100 and a credit of 50
    'hosting-january.xml': eInvoice('Invoice', 'NH-1', '2025-01-31', 100),
    'hosting-february.xml': eInvoice('Invoice', 'NH-2', '2025-02-28', 100),
    'hosting-credit.xml': eInvoice('CreditNote', 'NH-3', '2025-03-03', 50),
    // 30 in the body, 60 attached, and one that is the first file again
    'books.eml': mail('Quill Books <shop@quill.example>', 'Your receipt', RECEIPT),
    'printer.eml': mail(
      'Inkwell Print <accounts@inkwell.example>',
      'Your invoice',
      '<p>Your invoice is attached.</p>',
      await plainInvoice('Inkwell Print Ltd', 'IP-88', '19 March 2025', 50),
    ),
    'volt.eml': mail('Volt <bills@volt.example>', 'Your January bill', '<p>Attached.</p>', january),
    // 12, and no date
    'till.png': stored('till.png'),

    'newsletter.eml': mail(
      'Quill Books <news@quill.example>',
      'Spring reads',
      '<p>From €9.99!</p>',
    ),
    'pay-slip.pdf': await printed([
      [
        'Fern Design Ltd',
        'Payslip',
        ['Pay date', '31 March 2025'],
        ['Gross pay', euros(2000)],
        ['Income tax', euros(400)],
        ['Net pay', euros(1600)],
      ],
    ]),
    'directions.pdf': await printed([['How to find us', 'Turn left at the old mill.']]),
    'contacts.vcf': vCard('FN:Kim Lee', 'EMAIL:kim@x.example'),
    'cut-short.pdf': january.subarray(0, 200),
    'budget.xlsx': `PK\x03\x04${'\0'.repeat(22)}\x0f\0\0\0xl/workbook.xml`,
  };
}
