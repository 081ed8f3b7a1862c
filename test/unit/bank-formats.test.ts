import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { encodeAs, read, refusal } from '../support/reading.ts';

const entry = (id, amount, more = '', date = '20250401') =>
  `\n<STMTTRN><TRNTYPE>OTHER<DTPOSTED>${date}<TRNAMT>${amount}<FITID>${id}${more}</STMTTRN>`;
const account = (id, ...entries) =>
  `<STMTRS><CURDEF>EUR<BANKACCTFROM><ACCTID>${id}</BANKACCTFROM><BANKTRANLIST>${entries.join('')}</BANKTRANLIST></STMTRS>`;
const ofx = (...parts) => `OFXHEADER:100\nCHARSET:1250\n<OFX>${parts.join('')}</OFX>`;

const ntry = (amount, direction, more = '') =>
  `\n<Ntry><Amt Ccy="CHF">${amount}</Amt><CdtDbtInd>${direction}</CdtDbtInd><BookgDt><DtTm>2025-04-01T23:30:00-08:00</DtTm></BookgDt><ValDt><Dt>2025-04-03</Dt></ValDt>${more}</Ntry>`;
const detail = (amount, name) =>
  `<TxDtls><Amt>${amount}</Amt><RltdPties><Dbtr><Nm>Me</Nm></Dbtr><Cdtr><Pty><Nm>${name}</Nm></Pty></Cdtr></RltdPties></TxDtls>`;
const camt = (...entries) =>
  `<?xml version="1.0"?><Document><BkToCstmrStmt><Stmt><Acct><Id><IBAN>CH01</IBAN></Id></Acct>${entries.join('')}</Stmt></BkToCstmrStmt></Document>`;

afterEach(() => vi.unstubAllEnvs());

describe('OFX', () => {
  test.each(['America/Los_Angeles', 'Pacific/Auckland'])(
    'case 6: the day is not shifted in %s',
    async (zone) => {
      vi.stubEnv('TZ', zone);
      const late = entry(2, -1, '', '20250401235900.000[-8:PST]');
      const { bodies } = await read(ofx(account('X', entry(1, -1), late)));
      expect(bodies.map(({ date }) => date)).toEqual(['2025-04-01', '2025-04-01']);
    },
  );

  test('case 7: a bank reuses an id', async () => {
    const file = ofx(account('X', entry('A7', '-60.00'), entry('A7', '-1.80')));
    const [first, second] = [await read(file), await read(file)];
    expect(new Set(first.keys).size).toBe(2);
    expect(second.keys).toEqual(first.keys);
  });

  test('case 8: an id is unique only within its account', async () => {
    const [x, y] = ['X', 'Y'].map((id) => account(id, entry(1, -5)));
    const apart = [...(await read(ofx(x))).keys, ...(await read(ofx(y))).keys];
    expect(new Set(apart).size).toBe(2);
    expect((await read(ofx(x, y))).keys).toEqual(apart);
  });

  test('a label that the bank rewrites keeps its key', async () => {
    const [a, b] = ['POS 1', 'Bakery'].map((name) =>
      ofx(account('X', entry(1, -5, `<NAME>${name}`))),
    );
    expect((await read(a)).keys).toEqual((await read(b)).keys);
  });

  test('reads SGML with empty tags, stray marks, a decimal comma and its declared code page', async () => {
    const file = ofx(
      account('X', entry(7, '-1,50', '<CHECKNUM><NAME>Łódź & Co <3<MEMO>A &amp; B')),
    );
    expect((await read(encodeAs('windows-1250', file))).bodies).toEqual([
      {
        date: '2025-04-01',
        label: 'Łódź & Co <3 A & B',
        amount: -1.5,
        currency: 'EUR',
        account: 'X',
        vendorId: '7',
      },
    ]);
  });

  test('reads a card statement in XML, in lower case', async () => {
    const { bodies } = await read(`<?xml version="1.0"?><ofx><ccstmtrs><curdef>aud</curdef>
      <ccacctfrom><acctid>4000</acctid></ccacctfrom><stmttrn><dtposted>20250401</dtposted><memo/>
      <trnamt>-2.125</trnamt><name><![CDATA[A <b> & c]]></name>
      <origcurrency><cursym>USD</cursym></origcurrency></stmttrn></ccstmtrs></ofx>`);
    expect(bodies).toMatchObject([
      { label: 'A <b> & c', amount: -2.125, currency: 'AUD', account: '4000' },
    ]);
  });

  test('reads the cash of an investment statement', async () => {
    const trade = '<INVTRAN><FITID>1<DTTRADE>20250401</INVTRAN><SECID><UNIQUEID>9</SECID>';
    const { bodies, skipped } = await read(
      ofx(
        `<INVSTMTRS><BUYMF><INVBUY>${trade}<TOTAL>-70</INVBUY></BUYMF><TRANSFER>${trade}</TRANSFER>`,
        `<INVBANKTRAN>${entry(2, 100)}</INVBANKTRAN></INVSTMTRS>`,
        '<SECINFO><SECID><UNIQUEID>9</SECID><SECNAME>World fund</SECINFO>',
      ),
    );
    expect(bodies).toMatchObject([{ label: 'World fund', amount: -70 }, { amount: 100 }]);
    expect(skipped).toEqual([[3, 'moves_no_money']]);
  });

  test('reports bad entries by line, and a file that is cut short', async () => {
    const entries = [
      entry(1, -1, '', ''),
      entry(2, 'x'),
      entry(3, -3, '', '20250231'),
      entry(4, -4),
    ];
    const whole = ofx(account('X', ...entries, entry(5, -555)));
    const { amounts, skipped } = await read(whole.slice(0, whole.indexOf('-555') + 2));
    expect(amounts).toEqual([-4]);
    expect(skipped).toEqual([
      [4, 'date_missing'],
      [5, 'bad_amount'],
      [6, 'bad_date'],
      [8, 'statement_cut_short'],
      'statement_cut_short',
    ]);
  });

  test('refuses errors and files without a statement', async () => {
    const status = '<STATUS><CODE>15500<SEVERITY>ERROR</STATUS>';
    expect(await refusal(ofx(`<SONRS>${status}</SONRS>`))).toBe('bank_sign_on_failed');
    expect(await refusal(ofx(`<STMTTRNRS>${status}</STMTTRNRS>`))).toBe('bank_error');
    expect(await refusal(ofx())).toBe('no_statement');
    expect(await refusal(ofx('<A>'.repeat(100)))).toBe('nested_too_deep');
    expect(await refusal(ofx(account('X')))).toBe('not refused');
  });
});

describe('CAMT.053', () => {
  test('reads the booking day as printed, under any prefix', async () => {
    const file = camt(ntry('8.850', 'DBIT', `<AcctSvcrRef>R1</AcctSvcrRef>${detail(1, 'Shop')}`));
    const { bodies, records } = await read(file);
    expect(bodies).toEqual([
      {
        date: '2025-04-01',
        label: 'Shop',
        amount: -8.85,
        currency: 'CHF',
        account: 'CH01',
        vendorId: 'R1',
      },
    ]);
    expect((await read(file.replace(/<(\/?)(?=[A-Z])/g, '<$1ns2:'))).records).toEqual(records);
  });

  test('splits a batch only if its parts add up', async () => {
    const parts = `<NtryDtls>${detail('0.10', 'A')}${detail('0.20', 'B')}</NtryDtls>`;
    const { bodies } = await read(camt(ntry('0.30', 'DBIT', parts), ntry('0.50', 'DBIT', parts)));
    expect(bodies).toMatchObject([
      { label: 'A', amount: -0.1 },
      { label: 'B', amount: -0.2 },
      { amount: -0.5 },
    ]);
  });

  test('a reversed payment comes back from its creditor', async () => {
    const { bodies } = await read(
      camt(ntry(5, 'CRDT', `<RvslInd>true</RvslInd>${detail(5, 'Gym')}`)),
    );
    expect(bodies).toMatchObject([{ label: 'Gym', amount: 5 }]);
  });

  test('leaves out what is pending or has no direction', async () => {
    const { skipped } = await read(camt(ntry(1, 'DBIT', '<Sts><Cd>PDNG</Cd></Sts>'), ntry(1, '')));
    expect(skipped).toEqual([
      [2, 'not_booked'],
      [3, 'direction_unclear'],
    ]);
  });
});

describe('QIF', () => {
  test('reads accounts, Quicken’s years and the total of a split, and passes over lists', async () => {
    const { bodies, skipped } = await read(`!Type:Cat\nNFood\nDGroceries\n^
!Account\nNJoint\nTBank\n^\n!Type:Bank\nD3/14' 5\nT-1,200.50\nPShop\nSFood\n$-200.50\n^\nDsoon\nT1\n^
!Account\nNShares\n^\n!Type:Invst\nD4/ 1'25\nNBuy\nYFund\nT70.00`);
    expect(bodies).toEqual([
      { date: '2005-03-14', label: 'Shop', amount: -1200.5, currency: null, account: 'Joint' },
      { date: '2025-04-01', label: 'Buy Fund', amount: -70, currency: null, account: 'Shares' },
    ]);
    expect(skipped).toEqual([[16, 'bad_date']]);
  });

  test('asks for the date order', async () => {
    const qif = '!Type:CCard\nD01/02/2025\nT-1,50\n^';
    expect(await refusal(qif)).toBe('ambiguous_date');
    const { bodies } = await read(qif, { dateOrder: 'dmy' });
    expect(bodies).toMatchObject([{ date: '2025-02-01', amount: -1.5 }]);
  });
});

describe('any file', () => {
  const zip = (name) =>
    Buffer.concat([
      Buffer.from('PK\x03\x04'),
      Buffer.alloc(22),
      Buffer.of(name.length, 0, 0, 0),
      Buffer.from(name),
    ]);

  test.each([
    ['', 'file_is_empty'],
    ['\ufeff \r\n', 'file_is_empty'],
    ['<!DOCTYPE html>\n<title>Sorry, try later</title>', 'file_is_web_page'],
    ['<html> <body>Sorry, try later</body> </html>', 'file_is_web_page'],
    [zip('xl/workbook.xml'), 'file_is_workbook'],
    [zip('march.csv'), 'zip_damaged'],
    [Buffer.from('1f8b0800000000000003', 'hex'), 'file_is_archive'],
    ['{"date": "2025-03-14", "amount": 1}', 'file_kind_unknown'],
    [`a,b\n${'x'.repeat(50_000_000)}`, 'too_large'],
  ])('refuses file %# with its cause', async (content, code) => {
    expect(await refusal(content)).toBe(code);
  });

  test('a record that breaks its data map is skipped', async () => {
    const { skipped } = await read('!Type:Bank\nD2025-03-14\nT1\n^', { currency: 'euros' });
    expect(skipped).toEqual(['invalid_record']);
  });

  test('a damaged file is read or refused, and never crashes', () => {
    const files = fc.constantFrom(
      ofx(account('X', entry(1, -1, '<NAME>A'), entry(2, 3))),
      camt(ntry(3, 'DBIT', detail(1, 'A') + detail(2, 'B'))),
      '!Type:Bank\nD3/14/25\nT-1.00\nPShop\n^\n',
      'Date,Text,Debit,Credit\n14/03/2025,"a, b",1.00,\n15/03/2025,c,,2.00\n',
    );
    return fc.assert(
      fc.asyncProperty(
        files,
        fc.nat(300),
        fc.nat(30),
        fc.string(),
        async (file, at, cut, noise) => {
          const start = at % file.length;
          expect(await refusal(file.slice(0, start) + noise + file.slice(start + cut))).toBeTypeOf(
            'string',
          );
        },
      ),
    );
  });
});
