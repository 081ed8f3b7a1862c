import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readEInvoiceFile } from '../../src/core/formats/e-invoices/read-e-invoice.ts';
import { squeeze } from '../../src/core/model/text.ts';
import { cii, fatturaPa, inEnvelope, signed, ubl } from '../support/e-invoices.ts';
import { extracted, pdfOfLines } from '../support/extraction.ts';
import { read, refusal } from '../support/reading.ts';
import { describeNeeding } from '../support/skipping.ts';

const BILL = {
  vendor: 'Müller & Söhne GmbH',
  vendorTaxId: 'DE123456789',
  vendorRef: 'R-1001',
  date: '2025-03-14',
  amount: 119,
  currency: 'EUR',
  net: 100,
  tax: 19,
  taxRates: [{ rate: 19, net: 100, tax: 19 }],
  dueDate: '2025-04-13',
  paymentReference: 'RF18 5390',
  items: [{ name: 'Shelf', quantity: 2, amount: 100 }],
  doubts: [],
  part: 'file',
  method: 'e-invoice',
};
const base64 = (content) => Buffer.from(content).toString('base64').replace(/.{64}/g, '$&\r\n');
const declared = (encoding) =>
  `<?xml version="1.0" encoding="${encoding}"?>\r\n<!-- <Order> -->${ubl()}`;
const hybrid = () =>
  pdfOfLines(['Rechnung'], { 'terms.xml': '<Terms/>', 'a.xml': cii(), 'b.xml': ubl() });
const billOf = async (content) => (await extracted(content)).bills[0];

test.each([
  ['UBL', () => ubl()],
  ['CII', () => cii()],
  ['ZUGFeRD 1', () => cii({ isFirstVersion: true })],
  ['other prefixes', () => ubl().replace(/(<\/?)(?:c[ab]c:)?/g, '$1ns2:')],
  ['Latin-1', () => Buffer.from(declared('ISO-8859-1'), 'latin1')],
  ['UTF-16', () => Buffer.from(`\ufeff${declared('UTF-16')}`, 'utf16le')],
  ['an envelope', () => inEnvelope(ubl())],
  ['a PDF', hybrid],
  [
    'a PDF in an envelope',
    async () => inEnvelope(`<BinaryContent>${base64(await hybrid())}</BinaryContent>`),
  ],
  ['a signature', () => signed(ubl())],
  ['a streamed signature', () => signed(ubl(), { isStreamed: true })],
  ['two signatures', () => signed(signed(ubl()))],
  ['a signature in base64, twice', () => base64(base64(signed(ubl())))],
  [
    'a signature in PEM',
    () => `-----BEGIN PKCS7-----\n${base64(signed(ubl()))}\n-----END PKCS7-----\n`,
  ],
])('one invoice reads the same in %s, and is imported as a file', async (_, make) => {
  const content = await make();
  expect((await extracted(content)).bills).toEqual([BILL]);
  expect((await read(content)).records.map(({ type }) => type)).toEqual(['file']);
});

test('a refund is a credit note or a negative total, and keeps its sign', async () => {
  expect(await billOf(ubl({ root: 'CreditNote', type: '381' }))).toEqual({
    ...BILL,
    isRefund: true,
  });
  expect(await billOf(cii({ type: '381' }))).toEqual({ ...BILL, isRefund: true });
  expect(await billOf(cii({ type: '389' }))).toEqual(BILL);
  const negative = ubl({ line: '-100', net: '-100', tax: '-19', gross: '-119' });
  expect(await billOf(negative)).toMatchObject({ amount: -119, isRefund: true, doubts: [] });
});

test('what is left to pay is not the total', async () => {
  expect(await billOf(ubl({ payable: '19.00' }))).toEqual({ ...BILL, amountDue: 19 });
});

test.each([
  [{ gross: '191.00' }, ['amount contradicted']],
  [{ line: '10.00' }, ['net contradicted']],
  [{ gross: '119.01' }, []],
  [{ line: '119.00' }, []],
  [{ gross: '1,190' }, ['amount missing']],
  [{ type: '325' }, ['kind ambiguous']],
  [{ seller: '' }, ['vendor missing']],
])('%j has the doubts %j', async (changes, doubts) => {
  expect((await billOf(ubl(changes))).doubts).toEqual(doubts);
});

test('each body of an Italian batch is a bill, with or without its total', async () => {
  const stamp = '<DatiBollo><BolloVirtuale>SI</BolloVirtuale></DatiBollo>';
  const batch = fatturaPa(
    {},
    { type: 'TD04', gross: '119.00' },
    { gross: '121.00', extra: stamp },
    { gross: '121.00' },
  );
  expect((await extracted(batch)).bills).toMatchObject([
    { vendor: 'Niccolò Bianchi', vendorRef: '7/A', amount: 119, net: 100, tax: 19, doubts: [] },
    { amount: 119, isRefund: true, doubts: [] },
    { amount: 121, doubts: [] },
    { amount: 121, doubts: ['amount contradicted'] },
  ]);
});

test('the model has the parties, the notes and an embedded PDF', async () => {
  const pdf = await pdfOfLines(['Rechnung']);
  const extra = `<cac:AdditionalDocumentReference><cac:Attachment><cbc:EmbeddedDocumentBinaryObject filename="R&amp;D.pdf">${base64(pdf)}</cbc:EmbeddedDocumentBinaryObject></cac:Attachment></cac:AdditionalDocumentReference>`;
  expect(readEInvoiceFile(Buffer.from(ubl({ extra }))).invoices).toMatchObject([
    {
      seller: { address: ['Köln'] },
      buyer: { name: 'Ada Buyer' },
      notes: ['Thank you'],
      attachments: [{ name: 'R&D.pdf', bytes: new Uint8Array(pdf) }],
    },
  ]);
});

test.each([
  ubl({ root: 'Order' }),
  ubl({ root: 'DespatchAdvice' }),
  inEnvelope(ubl({ root: 'Order' })),
  cii({ type: '220', isFirstVersion: true }),
  ubl().replace(/urn:oasis[^"]*/, 'http://isdoc.cz/namespace/2013'),
  '<Document><BkToCstmrStmt><Invoice><ID>1</ID></Invoice></BkToCstmrStmt></Document>',
  '<OFX><INVSTMTRS/></OFX>',
  Buffer.from('302306092a864886f70d010702a01630140201013100300b06092a864886f70d0107013100', 'hex'),
])('other XML, or a detached signature, is no bill (%#)', async (xml) => {
  expect(await extracted(xml)).toMatchObject({ readings: [], notices: [] });
});

test('entities are not expanded', async () => {
  const dtd = '<!DOCTYPE Invoice [<!ENTITY a "Lol"><!ENTITY b "&a;&a;&a;">]>';
  expect(await billOf(dtd + ubl({ seller: '&b;' }))).toMatchObject({
    vendor: '&b;',
    doubts: ['vendor illegible'],
  });
});

test.each([
  [() => ubl().slice(0, -200), 'e_invoice_damaged'],
  [() => signed(ubl()).subarray(0, 500), 'e_invoice_damaged'],
  [() => `<Invoice>${'<a>'.repeat(100_000)}`, 'e_invoice_too_complex'],
  [() => `<Invoice>${' '.repeat(50_000_000)}`, 'too_large'],
])('a damaged or excessive file gives its cause and no bill (%#)', async (make, code) => {
  expect(await extracted(make())).toMatchObject({ readings: [], codes: [code] });
});

test('a changed or cut file never gives an unexpected error', async () => {
  const files = fc.constantFrom(ubl(), cii(), fatturaPa({}), signed(ubl(), { isStreamed: true }));
  const property = fc.asyncProperty(
    files,
    fc.nat(),
    fc.uint8Array({ maxLength: 4 }),
    async (file, at, noise) => {
      const bytes = Buffer.from(file);
      bytes.set(noise, at % (bytes.length - 4));
      expect((await extracted(bytes)).codes).not.toContain('unexpected');
    },
  );
  await fc.assert(property, { seed: 16, numRuns: 200 });
});

test('a receipt in HTML is imported as a file, and other web pages are still refused', async () => {
  const page = (body) => `<!doctype html><body>${body}</body>`;
  const receipt = page('<h1>Receipt</h1><p>Total: $12.00</p>');
  expect((await read(receipt)).bodies).toMatchObject([
    { mime: 'text/html', name: 'download.html' },
  ]);
  const rows = Array.from(
    { length: 9 },
    (_, day) => `<tr><td>0${day + 1}.03.2025<td>Invoice<td>1,00`,
  );
  for (const other of [
    'Your invoice is on its way',
    'Invoice total $12.00 <input type="password">',
    `<table>${rows.join('')}<tr><td>Total<td>9,00</table>`,
  ]) {
    expect(await refusal(page(other))).toBe('file_is_web_page');
  }
});

const PUBLIC = join(import.meta.dirname, '../../../shared/documents/e-invoices');
const whyNot = existsSync(PUBLIC) ? undefined : '../shared/documents/e-invoices is absent';

describeNeeding(
  whyNot,
  'the public e-invoices',
  () => {
    test.each(['xrechnung-testsuite', 'zugferd-corpus'])(
      '%s matches exactly',
      async (set) => {
        const labels = JSON.parse(readFileSync(join(PUBLIC, 'expected.json'), 'utf8'));
        const files = Object.entries(labels).filter(([name]) => name.startsWith(set));
        expect(files).not.toEqual([]);
        for (const [name, { syntax: _, typeCode, vendor, reference, ...fields }] of files) {
          const { bills } = await extracted(readFileSync(join(PUBLIC, name)));
          expect(bills, name).toMatchObject([
            { ...fields, vendor: squeeze(vendor), vendorRef: reference, doubts: [] },
          ]);
          expect(bills[0].isRefund === true, name).toBe(
            /381|TD04/.test(typeCode) || fields.amount < 0,
          );
        }
      },
      60_000,
    );
  },
  { requiredInCi: false },
);
