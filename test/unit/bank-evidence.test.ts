import { expect, test } from 'vitest';
import { read } from '../support/reading.ts';

/** Rows of one day, under a header if it is not empty. */
const table = (header, ...rows) => [header, ...rows.map((row) => `2025-03-14;${row}`)].join('\n');

test.each([
  [
    'purchases that are positive beside a negative payment',
    table('Date;Text;Type;Amount', 'a;Purchase;5', 'b;Purchase;6', 'c;Purchase;7', 'd;Payment;-9'),
    [-5, -6, -7, 9],
  ],
  [
    'a card paid off in Portuguese',
    table('date;title;amount', 'a;5', 'Pagamento recebido;-9'),
    [-5, 9],
  ],
  [
    'a direct payment from a bank account',
    table('Date;Text;Amount', 'a;5', 'Direct payment;-9'),
    [5, -9],
  ],
  ['a cheque paid in', table('Date;Text;Type;Amount', 'a;Check;5', 'b;Transfer;-9'), [5, -9]],
  [
    'a card whose balance rises with a purchase',
    table('', 'Shop;5.00;;15.00', 'Bar;6.00;;21.00', 'PAYMENT - THANK YOU;;9.00;12.00'),
    [-5, -6, 9],
  ],
  ['more income than spending', table('', 'Shop;5.00;', 'Payroll;;9.00', 'Bo;;1.00'), [-5, 9, 1]],
  ['a salary alone, beside an empty column', table('', 'Payroll;;9.00'), [9]],
  [
    'an amount after fees, with a direction',
    table(
      'Date;Direction;Source fee amount;Source amount (after fees)',
      'OUT;0.10;5.00',
      'IN;;9.00',
    ),
    [-5, 9],
  ],
  [
    'a card with a refund',
    table('Date;Text;Amount', 'a;5', 'b;-2', 'Bedankt voor uw betaling;-9'),
    [-5, 2, 9],
  ],
  ['credits with a minus', table('Date;Text;D/C;Amount', 'a;D;5', 'b;C;-9'), [-5, 9]],
  [
    'sides in reais',
    table('Data;Histórico;Crédito (R$);Débito (R$)', 'a;;5,00', 'b;9,00;'),
    [-5, 9],
  ],
  ['a fee with no payment', table('Date;Text;Amount;Fee', 'a;0.00;5.00', 'b;-9.00;0.00'), [-5, -9]],
])('finds the signs of %s', async (_, csv, amounts) => {
  expect(await read(csv)).toMatchObject({ amounts, skipped: [] });
});

test('reports unsigned rows whose kind tells no direction, where other kinds do', async () => {
  const csv = table('Date;Text;Type;Amount', 'a;Withdrawal;5', 'b;Transfer;6', 'c;Deposit;7');
  expect(await read(csv)).toMatchObject({ amounts: [-5, 7], skipped: [[3, 'direction_unclear']] });
});

test('leaves out a memo that does not touch the balance', async () => {
  const csv = table('Date;Status;Net;Balance Impact', 'Completed;-5;Memo', 'Completed;-5;Debit');
  expect(await read(csv)).toMatchObject({ amounts: [-5], skipped: [[2, 'not_booked']] });
});

test.each(['', ';;'])('reports unlabelled balances around rows without a header', async (pad) => {
  const balance = `99,00;;01234 056789X${pad}`;
  const { amounts, skipped } = await read(table('', balance, '-5,00;Carte;;Shop;0', balance));
  expect(amounts).toEqual([-5]);
  expect(skipped).toEqual([2, 4].map((line) => [line, 'taken_for_balance']));
});

test('keeps a last payment whose label is empty', async () => {
  expect((await read(table('', '-5,00;Shop', '-6,00;'))).amounts).toEqual([-5, -6]);
});

test('reports a balance that an OFX file lists as a transaction', async () => {
  const entry = (memo) => `\n<STMTTRN><DTPOSTED>20250314<TRNAMT>5<MEMO>${memo}</STMTTRN>`;
  const ofx = `<OFX><STMTRS>${entry('Saldo Anterior')}${entry('Pix')}</STMTRS></OFX>`;
  expect(await read(ofx)).toMatchObject({ amounts: [5], skipped: [[2, 'taken_for_balance']] });
});
