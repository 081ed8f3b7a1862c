import { describe, expect, test } from 'vitest';
import { read } from '../support/reading.ts';

describe('OFX', () => {
  const entry = (kind, amount, more = '') =>
    `\n<STMTTRN><TRNTYPE>${kind}<DTPOSTED>20250314<TRNAMT>${amount}${more}</STMTTRN>`;
  const ofx = (...parts) => `<OFX><STMTRS><CURDEF>EUR${parts.join('')}</STMTRS></OFX>`;

  test('one odd sign among agreeing ones stays, and a hold is no payment', async () => {
    const file = ofx(entry('DEBIT', -1), entry('DEBIT', 2), entry('CREDIT', 3), entry('HOLD', -4));
    expect(await read(file)).toMatchObject({ amounts: [-1, 2, 3], skipped: [[5, 'not_booked']] });
  });

  test('an unsigned transfer among unsigned debits is a question', async () => {
    const { amounts, checks } = await read(ofx(entry('FEE', 1), entry('XFER', 2)));
    expect([amounts, checks]).toEqual([
      [-1, 2],
      ['balance_absent', 'signs_unclear'],
    ]);
  });

  test.each([['Saldo Anterior'], ['Opening balance']])('adds up from "%s"', async (name) => {
    const start = entry('OTHER', 10, `<NAME>${name}`);
    const file = ofx(start, entry('DEBIT', -3), '<LEDGERBAL><BALAMT>7</LEDGERBAL>');
    expect(await read(file)).toMatchObject({ amounts: [-3], checks: ['balance_adds_up'] });
  });

  test('an opening balance signs the entries that their types do not', async () => {
    const start = entry('OTHER', 10, '<NAME>Opening balance');
    const file = ofx(start, entry('XFER', 3), entry('XFER', 1), '<LEDGERBAL><BALAMT>8</LEDGERBAL>');
    expect(await read(file)).toMatchObject({ amounts: [-3, 1], checks: ['balance_adds_up'] });
  });

  test('a correction of another file’s entry is named', async () => {
    const file = ofx(entry('DEBIT', -3, '<FITID>2<CORRECTFITID>1<CORRECTACTION>REPLACE'));
    expect((await read(file)).checks).toContain('corrects_earlier');
  });

  test.each([
    ['CURRENCY', -10],
    ['ORIGCURRENCY', -9],
  ])('%s gives both amounts', async (tag, amount) => {
    const { bodies } = await read(
      ofx(entry('POS', amount, `<${tag}><CURRATE>0.9<CURSYM>USD</${tag}>`)),
    );
    expect(bodies).toMatchObject([
      { amount: -9, currency: 'EUR', originalAmount: -10, originalCurrency: 'USD' },
    ]);
  });
});

describe('CAMT', () => {
  const entry = (amount, more = '', way = 'DBIT') =>
    `\n<Ntry><Amt Ccy="EUR">${amount}</Amt><CdtDbtInd>${way}</CdtDbtInd><BookgDt><Dt>2025-03-14</Dt></BookgDt>${more}</Ntry>`;
  const balance = (code, amount) =>
    `<Bal><Tp><CdOrPrtry><Cd>${code}</Cd></CdOrPrtry></Tp><Amt Ccy="EUR">${amount}</Amt><CdtDbtInd>CRDT</CdtDbtInd></Bal>`;
  const statement = (opening, closing, ...entries) =>
    `<BkToCstmrStmt><Stmt>${balance('OPBD', opening)}${balance('CLBD', closing)}${entries.join('')}</Stmt></BkToCstmrStmt>`;
  const notification = (text) =>
    `<BkToCstmrDbtCdtNtfctn><Ntfctn>${text}</Ntfctn></BkToCstmrDbtCdtNtfctn>`;
  const REFERENCE = '<AcctSvcrRef>R1</AcctSvcrRef>';
  const PARTS = '<NtryDtls><TxDtls><Amt>1</Amt></TxDtls><TxDtls><Amt>2</Amt></TxDtls></NtryDtls>';

  test('a reversal that fits the balances is not turned', async () => {
    const file = statement(10, 7, entry(3, '<RvslInd>true</RvslInd>'));
    expect(await read(file)).toMatchObject({ amounts: [-3], checks: ['balance_adds_up'] });
  });

  test('a statement that is missing between two others shows', async () => {
    const { notices } = await read(statement(10, 7, entry(3)) + statement(5, 4, entry(1)));
    expect(notices[0]).toMatchObject({
      code: 'balance_missed',
      params: { difference: '2.00 EUR' },
    });
  });

  test('a booking in a 053 and a 054 counts once, with its details', async () => {
    const file = statement(10, 7, entry(3, REFERENCE)) + notification(entry(3, REFERENCE + PARTS));
    expect(await read(file)).toMatchObject({
      amounts: [-1, -2],
      skipped: [[2, 'repeats_another']],
      checks: ['balance_adds_up'],
    });
    const single = entry(3, REFERENCE);
    expect((await read(notification(single))).keys).toEqual(
      (await read(statement(10, 7, single))).keys,
    );
  });

  test('a batch without its payments is named', async () => {
    const file = statement(
      10,
      7,
      entry(3, '<NtryDtls><Btch><NbOfTxs>2</NbOfTxs></Btch></NtryDtls>'),
    );
    expect((await read(file)).checks).toContain('batch_not_itemised');
  });

  test('a charge on a whole batch is a payment of its own', async () => {
    const file = statement(
      10,
      6.5,
      entry(3.5, `<Chrgs><Rcrd><Amt>0.50</Amt></Rcrd></Chrgs>${PARTS}`),
    );
    expect((await read(file)).amounts).toEqual([-1, -2, -0.5]);
  });

  test('keeps the amount that was ordered', async () => {
    const ordered =
      '<NtryDtls><TxDtls><AmtDtls><InstdAmt><Amt Ccy="USD">10</Amt></InstdAmt></AmtDtls></TxDtls></NtryDtls>';
    expect((await read(statement(10, 1, entry(9, ordered)))).bodies).toMatchObject([
      { amount: -9, originalAmount: -10, originalCurrency: 'USD' },
    ]);
  });
});

describe('MT940', () => {
  const FILE = `{1:F01TESTDEFFXXXX0000000000}{2:I940TESTDEFFXXXXN}{4:
:20:STARTUMS
:25:10000000/1234567EUR
:28C:1/1
:60F:D251230EUR10,
:61:2601011230DR12,5NDDTNONREF
:86:105?00LASTSCHRIFT?20EREF+4711?21SVWZ+Abschlag Dezember Kund
?22ennummer 7?32Wasserwerk Fluss
:61:2512310102RD12,50NRTINONREF//77
:86:/CNTP/NL00TEST0000000001/TESTNL2A/Bakkerij Aar///REMI/USTD//Fac
tuur 12/
:61:260103C100,NTRFNONREF
/OCMT/USD110,/
:86:Acme Ltd
invoice 7
:61:260104RC1,00NMSCREF9
:62F:C260104EUR89,
:86:Thank you
-}`;

  test.each(['\n', '\r\n', '@@'])(
    'reads its entries and their texts, with line end %j',
    async (end) => {
      expect(await read(FILE.replaceAll('\n', end))).toMatchObject({
        bodies: [
          {
            date: '2025-12-30',
            amount: -12.5,
            label: 'Wasserwerk Fluss Abschlag Dezember Kundennummer 7',
            account: '10000000/1234567',
            currency: 'EUR',
          },
          { date: '2026-01-02', amount: 12.5, label: 'Bakkerij Aar Factuur 12' },
          {
            amount: 100,
            label: 'Acme Ltd invoice 7',
            originalAmount: 110,
            originalCurrency: 'USD',
          },
          { amount: -1, label: 'REF9' },
        ],
        checks: ['balance_adds_up'],
        skipped: [],
      });
    },
  );

  test('the balances turn a reversal that has the wrong mark, and show any other gap', async () => {
    expect((await read(FILE.replace('RC1,', 'RD1,'))).amounts.at(-1)).toBe(-1);
    expect((await read(FILE.replace('EUR89', 'EUR80'))).checks).toEqual([
      'balance_missed',
      'balance_lower',
    ]);
  });
});
