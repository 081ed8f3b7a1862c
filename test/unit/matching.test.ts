import { describe, expect, test } from 'vitest';
import { linksOf, matcherOf, recordOf } from '../support/matching.ts';

const bill = (id, date, amount, more) =>
  recordOf('bill', id, {
    vendor: 'Volt Energie SA',
    date: `2025-${date}`,
    amount,
    currency: 'EUR',
    ...more,
  });
const paid = (id, date, amount, label = 'PRLV SEPA VOLT ENERGIE', more = {}) =>
  recordOf('transaction', id, {
    date: `2025-${date}`,
    amount: -amount,
    label,
    currency: 'EUR',
    ...more,
  });
const links = (...records) => linksOf(matcherOf(records.flat()));

/** `linked`, the doubts of the first suggestion, or `nothing`. */
function outcome(...records) {
  const matcher = matcherOf(records.flat());
  if (linksOf(matcher).p) return 'linked';
  return matcher.suggestionsFor('p')[0]?.doubts.join() ?? 'nothing';
}

function chosen(record, payments) {
  record.members[0].edits = { body: { payments: { at: '2025-12-01', ids: [], ...payments } } };
  return record;
}
const open = { refused: [], isOpen: true };

describe('a reference, nine months late and with no name', () => {
  test.each([
    [{ vendorRef: 'RE-2025-0042' }, 'TRANSFER RE 2025 0042', true],
    [{ vendorRef: 'RE-2025-0042' }, 'RE-20 25-0042 12345678', true],
    [{ orderRef: '302-1234567-7654321' }, '302-1234567-7654321 MKTP', true],
    [{ paymentReference: 'RF18539007547034' }, 'RF18 5390 0754 7034 12.03.2025', true],
    [{ paymentReference: '+++123/4567/89002+++' }, '123456789002', true],
    [{ vendorRef: '2250042' }, 'VS:0002250042', true],
    [{ vendorRef: '20931' }, 'RECHNUNG20931', true],
    [{ vendorRef: '20931' }, 'ＮＯ ２０９３１', true],
    [{ vendorRef: '20931' }, 'NO 120931', false],
    [{ vendorRef: '20931' }, 'NO 20931-7', false],
    [{ vendorRef: '20931' }, 'NO 77/20931', false],
    [{ vendorRef: '20931' }, 'NO 20931,50', false],
    [{ vendorRef: '20931' }, 'NO 7A20931B2', false],
    [{ vendorRef: '37040044' }, 'DE89 3704 0044 0532 0130 00', false],
    [{ vendorRef: '13947' }, '21 00000 00003 13947 14300 09017', false],
    [{ vendorRef: '142' }, 'NO 142', false],
  ])('%o in “%s”', (fields, label, isLinked) => {
    expect(
      outcome(bill('b', '01-10', 60, fields), paid('p', '10-10', 60, label)) === 'linked',
    ).toBe(isLinked);
  });
});

test.each([
  ['Deutsche Bahn', 'DEUTSCHE POST AG', false],
  ['Hotel Adler', 'HOTEL POST', false],
  ['Müller Bau GmbH', 'BAECKEREI MUELLER', false],
  ['Jan Kowalski', 'PRZELEW JAN NOWAK', false],
  ['Stadtwerke Leipzig', 'STADTWERKE ERFURT', false],
  ['Orange', 'CB ORANGERIE DU PARC', false],
  ['Microsoft', 'MICRO CENTER', false],
  ['Virgin Media', 'VIRGIN ATLANTIC', false],
  ['Leeds Coworking Ltd', 'TESCO STORES LEEDS', false],
  ['Allegro sp. z o.o.', 'PayU*Allegro Poznan', true],
  ['SNCF Connect', 'CB SNCF INTERNET', true],
  ['Ryanair DAC', 'RYANAIR224ABC', true],
  ['さくらインターネット株式会社', 'ｻｸﾗｲﾝﾀ-ﾈﾂﾄ(ｶ', true],
  ['Müller Bau GmbH', 'MUELLER BAU', true],
  ['Ørsted A/S', 'BS OERSTED', true],
  ['Hetzner Online GmbH', 'HETZ NER', true],
  ['Amazon EU S.à r.l.', 'AMZN Mktp DE*2K4', true],
  ['Microsoft Ireland Operations Ltd', 'MSFT * E0300', true],
  ['Électricité de France', 'PRLV EDF', true],
  ['Adobe Systems Software Ireland Ltd', 'PAYPAL *ADOBE', true],
  ['株式会社ヨドバシカメラ', 'ﾖﾄﾞﾊﾞｼｶﾒﾗ ｼﾝｼﾞﾕｸ', true],
])('whether %s is named in “%s”', (vendor, label, isLinked) => {
  expect(
    outcome(bill('b', '03-10', 60, { vendor }), paid('p', '03-11', 60, label)) === 'linked',
  ).toBe(isLinked);
});

const dollars = { currency: 'USD' };
const numbered = { vendorRef: 'INV-20931' };
test.each([
  ['the amount alone', {}, [60, 'CB KIOSQUE'], 'name_missing'],
  ['another amount', {}, [60.6], 'amount_differs'],
  ['the wrong sign', numbered, [-60, 'VOLT INV-20931'], 'nothing'],
  ['another bill’s number', numbered, [60, 'VOLT INV-20932'], 'other_reference'],
  ['a cash discount', numbered, [58.2, 'VOLT INV-20931'], 'linked'],
  ['far more than the bill', numbered, [95, 'VOLT INV-20931'], 'amount_differs'],
  ['the amount due', { amountDue: 45 }, [45], 'linked'],
  ['a fee shown apart', {}, [62, 'VOLT', { fee: 2 }], 'linked'],
  ['the label’s foreign amount', dollars, [61.7, 'VOLT 60,00 USD KURS 0,9724'], 'linked'],
  [
    'the statement’s',
    dollars,
    [61.7, 'VOLT', { originalAmount: -60, originalCurrency: 'USD' }],
    'linked',
  ],
  ['another foreign amount', dollars, [54, 'VOLT USD 61.00'], 'amount_differs'],
  ['a usual rate', dollars, [54], 'linked'],
  ['an unusual rate', dollars, [68], 'rate_unknown'],
  ['an implausible rate', dollars, [5.4, 'VOLT USD 60.00'], 'nothing'],
  ['a cancelled bill', { ...numbered, status: 'cancelled' }, [60, 'VOLT INV-20931'], 'cancelled'],
  ['a doubtful date', { needsReview: true, doubts: [{ field: 'date' }] }, [60], 'needs_review'],
  ['a doubtful tax', { needsReview: true, doubts: [{ field: 'tax' }] }, [60], 'linked'],
])('a payment with %s', (_, fields, payment, expected) => {
  expect(outcome(bill('b', '03-10', 60, fields), paid('p', '03-12', ...payment))).toBe(expected);
});

test('instalments are linked once they add up', () => {
  const parts = [paid('p', '01-12', 33.33), paid('q', '02-12', 33.33), paid('r', '03-12', 33.34)];
  expect(links(bill('b', '01-10', 100), parts)).toEqual({ p: 'b', q: 'b', r: 'b' });
  expect(links(bill('b', '01-10', 100), parts.slice(1))).toEqual({});
});

test('one payment settles several bills, by their numbers or by their sum', () => {
  const bills = [
    bill('a', '01-10', 41.2, { vendorRef: '881001' }),
    bill('b', '01-20', 17.35, { vendorRef: '881002' }),
    bill('c', '01-25', 10, { vendorRef: '881003', isRefund: true }),
  ];
  expect(links(bills, paid('p', '09-01', 58.55, '881001/881002'))).toEqual({ p: 'a b' });
  expect(links(bills, paid('p', '09-01', 31.2, '881001 LESS 881003'))).toEqual({ p: 'a c' });
  expect(links(bills, paid('p', '02-01', 58.55))).toEqual({ p: 'a b' });
  const alike = ['01-05', '01-15', '01-25'].map((date) => bill(date, date, 20));
  expect(outcome(alike, paid('p', '02-01', 40))).toBe('rivals');
});

describe('a subscription’s months', () => {
  const months = [2, 3, 4, 5, 6, 7, 8];
  const dayOf = (month, lag) =>
    new Date(Date.UTC(2025, month - 1, 10 + lag)).toISOString().slice(5, 10);

  test.each(
    [0, 14, 21].flatMap((lag) => [
      [lag, {}],
      [lag, { paymentReference: '5550123' }],
    ]),
  )(
    'stay apart when paid after %i days, whichever bill and payment are missing (%o)',
    (lag, fields) => {
      for (const [noBill, noPayment] of months.flatMap((one) =>
        months.map((other) => [one, other]),
      )) {
        const found = links(
          months
            .filter((it) => it !== noBill)
            .map((it) => bill(`b${it}`, dayOf(it, 0), 9.99, fields)),
          months
            .filter((it) => it !== noPayment)
            .map((it) => paid(`p${it}`, dayOf(it, lag + (it % 3)), 9.99, 'VOLT 5550123')),
        );
        // Without the first bill and the last payment, paying 9 days early explains more than 21 late.
        const isOpen = lag === 21 && noBill === 2 && noPayment === 8;
        const whole = months.filter((it) => it !== noBill && it !== noPayment && !isOpen);
        expect(found, `${noBill} ${noPayment}`).toEqual(
          Object.fromEntries(whole.map((it) => [`p${it}`, `b${it}`])),
        );
      }
    },
  );
});

test('one payment for two bills that are alike is a question', () => {
  expect(outcome(bill('a', '03-10', 60), bill('b', '03-10', 60), paid('p', '03-11', 60))).toBe(
    'rivals',
  );
  const other = bill('b', '03-10', 60, { vendor: 'Aqua' });
  expect(outcome(bill('a', '03-10', 60), other, paid('p', '03-11', 60, 'VOLT ENERGIE AQUA'))).toBe(
    'rivals',
  );
});

test('weaker evidence does not settle what the amount left open', () => {
  const either = [paid('p', '03-11', 60), paid('q', '03-11', 60)];
  const halves = [paid('r', '03-12', 30), paid('s', '04-12', 30)];
  expect(links(bill('b', '03-10', 60), either, halves)).toEqual({});
});

test('two vendors’ bills of one number and amount each get the payment that names them', () => {
  const bills = [
    bill('a', '03-10', 60, numbered),
    bill('b', '03-10', 60, { ...numbered, vendor: 'Aqua' }),
  ];
  const payments = [
    paid('p', '03-20', 60, 'VOLT INV-20931'),
    paid('q', '03-11', 60, 'AQUA INV-20931'),
  ];
  expect(links(bills, payments)).toEqual({ p: 'a', q: 'b' });
});

test('a vendor’s other bills show how its name is written', () => {
  const days = ['01-10', '02-14', '04-02', '05-20'];
  const history = (vendor, label) =>
    days.flatMap((date, at) => [
      bill(`b${at}`, date, 31.17 + at, { vendor }),
      paid(`p${at}`, date, 31.17 + at, label),
    ]);
  const last = (vendor, label) => [
    bill('b', '07-01', 80, { vendor }),
    paid('p', '07-02', 80, label),
  ];
  const rail = ['Deutsche Bahn', 'DB VERTRIEB'];
  expect(outcome(last(...rail))).toBe('name_similar');
  expect(outcome(last(...rail), history(...rail))).toBe('linked');
  expect(outcome(last('Orange', 'ORANGE BLEUE'), history('Orange', 'PRLV ORANGE SA'))).toBe(
    'name_similar',
  );
});

describe('what the person has said', () => {
  const later = [bill('b', '05-10', 72), paid('p', '05-11', 72, 'CB NRG RETAIL 11 MAI 4471')];
  const earlier = paid('q', '03-11', 60, 'CB NRG RETAIL 11 MARS 9920');

  test('a confirmed match teaches its statement name, but not a bank’s own words', () => {
    const confirmed = chosen(bill('a', '03-10', 60), { ...open, ids: ['q'] });
    expect(outcome(later, earlier, bill('a', '03-10', 60))).toBe('name_missing');
    expect(outcome(later, earlier, confirmed)).toBe('linked');
    const bare = [
      paid('q', '03-11', 60, 'VIREMENT SEPA 1'),
      paid('p', '05-11', 72, 'VIREMENT SEPA 2'),
    ];
    expect(outcome(later[0], bare, confirmed)).toBe('name_missing');
  });

  test('a refused pair never returns, and the bill stays open to other payments', () => {
    const refusing = chosen(bill('b', '03-10', 60, numbered), { ...open, refused: ['p'] });
    const payments = [paid('p', '03-11', 60, 'VOLT INV-20931'), paid('q', '03-20', 60)];
    expect(outcome(refusing, payments[0])).toBe('nothing');
    expect(links(refusing, payments)).toEqual({ q: 'b' });
  });

  test('the first release’s choices stay: a whole list, of which the later takes a payment', () => {
    expect(outcome(chosen(bill('b', '03-10', 60), {}), paid('p', '03-11', 60))).toBe('nothing');
    const [first, second] = [
      ['a', '2025-12-01'],
      ['b', '2025-12-02'],
    ].map(([id, at]) => chosen(bill(id, '03-10', 5), { ids: ['p'], at }));
    expect(links(first, second, paid('p', '09-11', 60, 'CASH'))).toEqual({ p: 'b' });
  });
});
