// What the JSON behind a list says of its count, and of the values that its rows leave out.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findJsonLists } from '../../src/connectors/general/page/data/json-lists.ts';
import { readJson } from '../../src/connectors/general/page/data/read-json.ts';

const PAGE = 'https://shop.test/account/bills';
const API = 'https://shop.test/api/bills';

const dayOf = (index) => new Date(Date.UTC(2025, 11 - index, 15)).toISOString().slice(0, 10);
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

/** The names say nothing, so that only the values can tie these to the rows. */
const items = (from, to, more = () => ({})) =>
  range(from, to).map((at) => ({ a: `W-${500 - at}`, b: dayOf(at), c: 120.5 + at, ...more(at) }));

const rows = (from, to, change = () => ({})) =>
  range(from, to).map((at) => ({
    reference: `#W-${500 - at}`,
    days: { dmy: dayOf(at), mdy: dayOf(at) },
    amount: 120.5 + at,
    currency: 'EUR',
    isAmountDue: false,
    ...change(at),
  }));

/** A reply is its JSON, or `[query, JSON]`. */
function read(shown, replies, position = {}) {
  const lists = replies.flatMap((reply) => {
    const [query, json] = typeof reply[0] === 'string' ? reply : ['', reply];
    return findJsonLists(JSON.stringify(json), API + query);
  });
  return readJson(shown, lists, PAGE, position);
}

describe('the count', () => {
  const data = items(0, 10);

  test.for([
    { data, has_more: true },
    { data, meta: { total: 30 } },
    { results: data, count: 30, next: `${API}?page=2` },
    { content: data, last: false, totalElements: 30 },
    { data: { bills: data }, pagination: { page: 1, totalPages: 3 } },
    { data, offset: 0, totalCount: '11' },
    { data, links: { next: '/api/bills?after=x' } },
    { bills: { edges: data.map((node) => ({ node })), pageInfo: { hasNextPage: true } } },
    { data: data.map(Object.values), recordsTotal: 90, recordsFiltered: 30 },
    { data: data.map((it) => ({ t: Date.parse(it.b) / 1000, m: it.c * 100 })), hasMore: true },
  ])('says that there is more: %#', (reply) => {
    expect(read(rows(0, 10), [reply]).saysMore).toBe(true);
  });

  test.for([
    ['the end', [{ data, has_more: false, total: 30 }]],
    ['a count that is met', [{ data, totalCount: 10 }]],
    ['a total of money', [{ data, total: 1250 }]],
    ['a count before the filter', [{ data, recordsTotal: 90, recordsFiltered: 10 }]],
    ['the last page', [{ data, current_page: 3, last_page: 3, total: 30 }]],
    ['a later page of a new document', [['?seite=3', { data, total: 30 }]]],
    ['a cursor with a page that is not full', [{ data, limit: 25, next_cursor: 'x' }]],
    ['an empty page after it', [{ data, has_more: true }, { data: [] }]],
    ['another list’s count', [{ bills: { data }, mail: { data: [{ id: 1 }], hasMore: true } }]],
    ['a list that is not on show', [{ invoices: items(20, 30), has_more: true }]],
    ['visits on the same days', [{ data: data.map(({ b }) => ({ b })), has_more: true }]],
    ['a card of the latest bill', [{ data }, ['?limit=1', { data: items(0, 1), has_more: true }]]],
    [
      'payments that mirror the bills',
      [{ data }, { paid: items(0, 10).map(({ b, c }) => ({ x: b, y: c })), has_more: true }],
    ],
  ])('raises no alarm for %s', ([, replies]) => {
    expect(read(rows(0, 10), replies)).toMatchObject({ saysMore: false, total: undefined });
  });

  test('goes by the items of all pages, whether or not they became rows', () => {
    const first = { data, total: 25 };
    const second = ['?page=2', { data: items(10, 20), total: 25 }];
    const third = ['?page=3', { data: items(20, 25, (at) => ({ draft: at > 22 })), total: 25 }];
    expect(read(rows(0, 20), [first, second]).saysMore).toBe(true);
    expect(read(rows(0, 23), [first, second, third])).toMatchObject({
      saysMore: false,
      total: undefined,
    });
    expect(read(rows(0, 10), [first], { hasNextPage: true }).saysMore).toBe(false);
  });

  test('is the reply’s length where the page shows only its first items', () => {
    expect(read(rows(0, 5), [items(0, 30)]).total).toBe(30);
    const withDrafts = items(0, 30, (at) => ({ status: at % 10 === 9 ? 'draft' : 'paid' }));
    expect(read(rows(0, 5), [withDrafts]).total).toBe(27);
  });

  test.for([
    ['another kind', (at) => ({ type: at < 5 ? 'invoice' : 'quote' })],
    ['another code', (at) => ({ type: at < 5 ? 1 : 2 })],
    ['no amount', (at) => (at < 5 ? {} : { c: 0 })],
    ['no number', (at) => (at < 5 ? {} : { a: null })],
    ['a day that is yet to come', (at) => (at < 5 ? {} : { b: '2099-01-01' })],
    ['another contract', (at) => ({ contract: at < 5 ? 'C-1001' : 'C-1002' })],
  ])('leaves out items with %s', ([, more]) => {
    expect(read(rows(0, 5), [items(0, 8, more)]).total).toBeUndefined();
  });

  test('is not given where the page filters the reply', () => {
    const someRows = rows(0, 10).filter((_, index) => index !== 4);
    expect(read(someRows, [items(0, 12)]).total).toBeUndefined();
    expect(read(rows(0, 12), [items(0, 30)], { hasViews: true }).total).toBeUndefined();
  });
});

describe('a total that the rows leave out', () => {
  const bare = rows(0, 3, () => ({ amount: null, currency: null }));
  const totalsBy = (more, shown = bare) =>
    read(shown, [items(0, 3, (at) => ({ c: undefined, ...more(at) }))]).values.map(
      (it) => it.total,
    );

  test.for([
    (at) => ({ total: 12.5 + at, subtotal: 99.5 }),
    (at) => ({ grand_total: `${12 + at}.50` }),
    (at) => ({ amount_cents: 1250 + 100 * at }),
    (at) => ({ total: { value: 12.5 + at, currency: 'EUR' } }),
    (at) => ({ amount: 10 + at, vat: 2.5, ttc: 12.5 + at }),
    (at) => ({ total: 10 + at, tax: 2.5, gross: 12.5 + at }),
  ])('is read where one field is it: %#', (more) => {
    expect(totalsBy(more)).toEqual([12.5, 13.5, 14.5]);
  });

  test.for([
    ['whole numbers may be cents', (at) => ({ total: 1250 + at, currency: 'eur' })],
    ['two fields differ', (at) => ({ total: 12.5 + at, grandTotal: 20.5 })],
    ['an amount may be net of its tax', (at) => ({ amount: 12.5 + at, tax: 2.5 })],
    ['no name says so', (at) => ({ weight: 12.5 + at })],
  ])('is not guessed where %s', ([, more]) => {
    expect(totalsBy(more)).toEqual([undefined, undefined, undefined]);
  });

  test('has the field and the unit that another row shows', () => {
    const first = (change) => bare.map((row, at) => (at === 0 ? { ...row, ...change } : row));
    expect(totalsBy((at) => ({ x: 1200 + 100 * at }), first({ amount: 12 }))).toEqual([12, 13, 14]);
    const owing = first({ amount: 5, isAmountDue: true });
    const more = (at) => ({ due: at ? 0 : 500, total: 1200 + 100 * at });
    expect(totalsBy(more, owing)).toEqual([12, 13, 14]);
    expect(totalsBy((at) => ({ total: 1200 + at, currency: 'JPY' }))).toEqual([1200, 1201, 1202]);
  });
});

describe('other values', () => {
  const firstOf = (more, change) => read(rows(0, 3, change), [items(0, 3, more)]).values[0];

  test('the currency and the number are read, but not a customer’s or an id', () => {
    const more = (at) => ({ currency: 'cad', invoice_no: `F${at}`, id: at, customerNumber: at });
    expect(firstOf(more)).toMatchObject({ currency: 'CAD', reference: 'F0' });
    expect(firstOf((at) => ({ id: at, number: 7 })).reference).toBeUndefined();
  });

  test('a month gets its day from the date of issue', () => {
    const month = (at) => ({ lacksDay: true, days: { dmy: dayOf(at).replace(/15$/, '01') } });
    const due = (at) => ({ dueDate: dayOf(at).replace(/15$/, '28') });
    expect(firstOf((at) => ({ ...due(at), issuedAt: dayOf(at) }), month).day).toBe('2025-12-15');
    expect(firstOf(due, month).day).toBeUndefined();
  });

  test('a date that reads two ways is settled', () => {
    const days = (at) => ({ days: { dmy: `2025-0${at + 1}-05`, mdy: `2025-05-0${at + 1}` } });
    const { provenDays } = firstOf((at) => ({ b: `2025-05-0${at + 1}` }), days);
    expect(provenDays).toEqual({ mdy: '2025-05-01' });
  });

  test('a PDF’s address is taken if it is the bill’s own, the site’s and harmless', () => {
    const urlBy = (address) => firstOf((at) => ({ pdf: address.replace('N', at) })).url;
    expect(urlBy('/files/N')).toBe('https://shop.test/files/0');
    for (const address of [
      '/terms.pdf',
      '/orders/N/cancel.pdf',
      '/checkout/N',
      '//other.test/N.pdf',
      'javascript:go(N)',
    ])
      expect(urlBy(address), address).toBeUndefined();
  });

  test('rows that read the same get nothing', () => {
    const same = () => ({ reference: undefined, amount: 5, days: { dmy: '2025-01-01' } });
    const reply = [1, 2].map((at) => ({ b: '2025-01-01', c: 5, pdf: `/${at}.pdf` }));
    expect(read(rows(0, 2, same), [reply]).values).toEqual([undefined, undefined]);
  });
});

test('each row gets its own item’s values, in any order and among any other JSON', () => {
  const all = items(0, 8, (at) => ({ pdfUrl: `/${at}.pdf` }));
  const shuffled = fc.shuffledSubarray(all, { minLength: 8 });
  fc.assert(
    fc.property(shuffled, fc.jsonValue(), fc.jsonValue(), (data, other, noise) => {
      const { values } = read(rows(0, 8), [{ other }, { noise, data }]);
      expect(values.map(({ url }) => url)).toEqual(
        all.map((it) => `https://shop.test${it.pdfUrl}`),
      );
    }),
  );
});

test('broken and very deep JSON has no lists', () => {
  expect(findJsonLists('{"data": [{', API)).toEqual([]);
  expect(findJsonLists(`${'{"a":'.repeat(5000)}[{"b":1}]${'}'.repeat(5000)}`, API)).toEqual([]);
});
