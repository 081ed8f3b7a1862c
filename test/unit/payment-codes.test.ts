import { expect, test } from 'vitest';
import { plainPage } from '../../src/core/extractor/markup/plain-page.ts';
import { readPages } from '../../src/core/extractor/sources/read-pages.ts';
import { readPaymentCode } from '../../src/core/extractor/structured/payment-codes.ts';
import { withPaymentCodes } from '../../src/core/extractor/structured/with-payment-codes.ts';

function swiss(amount, billing = '') {
  const lines = Array(32).fill('');
  const given = {
    1: 'SPC',
    2: '0200',
    4: 'CH4431999123000889012',
    6: 'Alpina Druck AG',
    19: amount,
    20: 'CHF',
    22: 'Ada Meier',
    28: 'SCOR',
    29: 'RF18539007547034',
    31: 'EPD',
    32: billing,
  };
  for (const [number, text] of Object.entries(given)) lines[number - 1] = text;
  return lines.join('\r\n');
}

const PAGE = { vendor: 'Alpina Druck', date: '2025-03-14', amount: 1081, currency: 'CHF' };
const TAXED = { net: 1000, tax: 81 };

function combined(codes, fields = {}, doubts = [], printed = [1081]) {
  const page = { type: 'bill', fields: { ...PAGE, ...fields }, doubts, places: {} };
  const bill = withPaymentCodes(page, codes.map(readPaymentCode), printed);
  return { ...bill.fields, doubts: bill.doubts.map(({ field, reason }) => `${field} ${reason}`) };
}

test('a Swiss code gives its billing data, and is a bill without a page', () => {
  const code = readPaymentCode(
    swiss('1081.00', '//S1/10/25\\/17/11/250314/30/106017086/32/8.1/40/2:10;0:30'),
  );
  expect(withPaymentCodes(undefined, [code], [1081])).toMatchObject({
    fields: {
      ...PAGE,
      ...TAXED,
      vendor: 'Alpina Druck AG',
      vendorRef: '25/17',
      vendorTaxId: 'CHE106017086',
      dueDate: '2025-04-13',
      paymentReference: 'RF18539007547034',
    },
    doubts: [],
  });
});

test('an EPC code may end early, and other codes are no payments', () => {
  const epc = 'BCD\n002\n1\nSCT\n\nAlpina\nDE89370400440532013000';
  expect(readPaymentCode(epc).fields).toEqual({ vendor: 'Alpina' });
  expect(readPaymentCode(`${epc}\nEUR12.3\n\n\nR-7`).fields).toEqual({
    vendor: 'Alpina',
    amount: 12.3,
    currency: 'EUR',
    paymentReference: 'R-7',
  });
  expect(
    ['https://example.org', 'SPC\n0200', 'BCD', 'constructor'].map(readPaymentCode).filter(Boolean),
  ).toEqual([]);
  expect(withPaymentCodes(undefined, [readPaymentCode(epc)], [])).toBeUndefined();
});

test('agreement settles a total, unless the page has a larger one', () => {
  const unsure = [{ field: 'amount', reason: 'ambiguous' }];
  expect(combined([swiss('1081.00')], {}, unsure).doubts).toEqual([]);
  expect(combined([swiss('1081.00')], {}, unsure, [1081, 2000]).doubts).toEqual([
    'amount ambiguous',
  ]);
});

test('disagreement is a doubt', () => {
  expect(combined([swiss('1018.00')], TAXED)).toMatchObject({
    amount: 1081,
    doubts: ['amount contradicted'],
  });
  expect(combined([swiss('', '//S1/11/250315')]).doubts).toEqual(['date contradicted']);
  expect(combined([swiss('')], { vendor: 'Bergbahn AG' }).doubts).toEqual(['vendor contradicted']);
  expect(combined([swiss('')], { vendor: 'Ada Meier' })).toMatchObject({
    vendor: 'Alpina Druck AG',
    doubts: [],
  });
});

test('instalments and an amount due are no disagreement', () => {
  const whole = { amount: 1081, doubts: [] };
  expect(combined([swiss('500.00'), swiss('581.00')])).toMatchObject(whole);
  expect(combined([swiss('540.50')], TAXED)).toMatchObject(whole);
  expect(combined([swiss('781.00')], { amountDue: 781 })).toMatchObject(whole);
  expect(combined([swiss('781.00')], TAXED, [], [1081, 300])).toMatchObject({
    ...whole,
    amountDue: 781,
  });
});

test('a reminder with a payment slip stays a paper', () => {
  const paper = { type: 'paper', fields: { title: 'Mahnung', kind: 'letter' } };
  expect(withPaymentCodes(paper, [readPaymentCode(swiss('1081.00'))], [])).toBe(paper);
});

test('a page is read without its code, so that the two can disagree', () => {
  const text = `Alpina Druck AG\n\nRechnung\nRechnungsnummer: 2517\nDatum: 14.03.2025\n
Netto  CHF 1000.00\nMWST 8.1%  CHF 81.00\nTotal  CHF 1081.00`;
  const pages = [{ ...plainPage(text), origin: 'pdf' }];
  const doubtsWith = (code) =>
    readPages({ pages, codes: [code, code], embeddedFiles: [] }, {})[0].reading.doubts.map(
      ({ field }) => field,
    );
  expect(doubtsWith(swiss('1081.00', '//S1/10/2517/11/250314'))).toEqual([]);
  expect(doubtsWith(swiss('1181.00', '//S1/10/2518/11/250315'))).toEqual([
    'vendorRef',
    'date',
    'amount',
  ]);
});
