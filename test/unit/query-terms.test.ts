import { describe, expect, it } from 'vitest';
import type { JsonObject } from '../../src/core/model/json.ts';
import { looksLikeTerms } from '../../src/core/query/looks-like-terms.ts';
import { MAX_QUERY_LENGTH } from '../../src/core/query/scanner.ts';
import { MAX_PARENTHESES, parseTerms } from '../../src/core/query/terms.ts';
import { matches, refusal } from '../support/queries.ts';

/** Terms, a body that they match, and one that they do not. */
function tellApart(cases: [string, JsonObject, JsonObject][]): void {
  it.each(cases)('%s', (terms, hit, miss) => {
    expect([matches(terms, hit), matches(terms, miss)]).toEqual([true, false]);
  });
}

describe('comparisons and ranges', () => {
  tellApart([
    ['a:25+', { a: 26 }, { a: 25 }],
    ['a:25+.', { a: 25 }, { a: 24 }],
    ['a:25-', { a: 24 }, { a: 25 }],
    ['a:25-.', { a: 25 }, { a: null }],
    ['a:1-3', { a: 2 }, { a: [1, 3] }],
    ['a:1.-3', { a: 1 }, { a: 3 }],
    ['a:1-.3', { a: 3 }, { a: 1 }],
    ['a:-20.-.-10.5', { a: -10.5 }, { a: -10 }],
    ['a:1000-2000', { a: 1500 }, { a: '1500' }],
    ["a:'m'+", { a: 'Zoé' }, { a: 'Émile' }],
    ["a:'x'!=", {}, { a: ['x', 'y'] }],
    ["a!='x'", { a: 'y' }, { a: 'x' }],
    ['a:!=1', { a: 2 }, { a: 1 }],
  ]);
});

describe('values', () => {
  tellApart([
    ["vendor:'électricité'", { vendor: 'ELECTRICITE' }, { vendor: 'Electricite de France' }],
    ['vendor:edf', { vendor: 'ÉDF' }, { vendor: 'EDF\n' }],
    ["subject:'a.c'", { subject: 'See A.C. units' }, { subject: 'abc' }],
    ['subject:2026-03', { subject: 'Bill 2026-03' }, { subject: 'Bill' }],
    ["note:''", { note: '' }, { note: 'x' }],
    ['vendorRef:007', { vendorRef: '007' }, { vendorRef: '7' }],
    ["a:'7'", { a: '7' }, { a: 7 }],
    ['isRefund:true', { isRefund: true }, { isRefund: 'true' }],
    ['amount:null', { amount: null }, { amount: 0 }],
    ["a:'l\\'eau C:\\x'", { a: "l'eau C:\\x" }, { a: 'l' }],
  ]);
});

describe('dates', () => {
  tellApart([
    ['date:2026', { date: '2026-12-31' }, { date: '2027-01-01' }],
    ['date:2026-03', { date: '2026-03-31T23:59:59Z' }, { date: '2026-04-01' }],
    ["date:'2026-03-15'", { date: '2026-03-15T10:00:00Z' }, { date: '2026-03-16' }],
    ['date:2026-03-15+', { date: '2026-03-16' }, { date: '2026-03-15T10:00:00Z' }],
    ['date:2026-03-15-.', { date: '2026-03-15T23:00:00-05:00' }, { date: '2026-03-16' }],
    ['date:2026-01-2026-03', { date: '2026-02-10' }, { date: '2026-03-01' }],
    ['date:2024.-.2025', { date: '2025-12-31' }, { date: '2023-12-31' }],
    [
      'date:2026-03-15T10:00Z+',
      { date: '2026-03-15T06:00-05:00' },
      { date: '2026-03-15T11:00+02:00' },
    ],
    ['date:2026-03-15T00:00-05:00+.', { date: '2026-03-15' }, { date: '2026-03-14' }],
    ['date:2024-02-29+.', { date: '2024-02-29' }, { date: 'soon' }],
  ]);
});

describe('paths', () => {
  tellApart([
    ["email.address:'b@x'", { email: [{ address: 'a@x' }, { address: 'b@x' }] }, { email: 'b@x' }],
    ["to.0:'a'", { to: ['a', 'b'] }, { to: ['b', 'a'] }],
    ['"a.first name":1', { a: { 'first name': 1 } }, { a: 1 }],
    ['constructor:null!=', { constructor: 1 }, {}],
    ['__proto__:null!=', JSON.parse('{"__proto__":1}'), {}],
    ['a.length:1', { a: { length: 1 } }, { a: ['x'] }],
    ['a.length:1+.', { a: { length: 1 } }, { a: 'x' }],
  ]);
});

describe('grouping', () => {
  tellApart([
    ['a:1 OR b:1 AND c:1', { a: 1, c: 1 }, { a: 1 }],
    ['a:1 AND b:1 or c:1', { c: 1 }, { a: 1 }],
    ['a:1, b:1 OR c:1', { a: 1, c: 1 }, { c: 1 }],
    ['a:1 OR (b:1, c:1)', { b: 1, c: 1 }, { b: 1 }],
    ['a:5- 2fa:true', { a: 1, '2fa': true }, { a: 1 }],
  ]);

  it('takes no terms for every record', () => {
    expect(['', ' [ ] ', 'COUNT()'].map((terms) => matches(terms, {}))).toEqual([true, true, true]);
  });
});

describe('what the shipped Locker got wrong', () => {
  tellApart([
    ['[a:1+, a:5-]', { a: 3 }, { a: 0 }],
    ["[tag:'x', tag:'y']", { tag: ['x', 'y'] }, { tag: ['y'] }],
    ['[(a:1 OR a:2), (b:1 OR b:2)]', { a: 2, b: 1 }, { a: 3, b: 1 }],
    ['[amount:12.5]', { amount: 12.5 }, { amount: 12 }],
    ['[amount:-12.5]', { amount: -12.5 }, { amount: 12.5 }],
    ["[a:'']", { a: '' }, {}],
    ['[sha256:1]', { sha256: 1 }, {}],
    ['[ORDER:1 ANDROID:1 OR:1]', { ORDER: 1, ANDROID: 1, OR: 1 }, { ORDER: 1, ANDROID: 1 }],
    ['[trueName:1, falsehood:1]', { trueName: 1, falsehood: 1 }, { trueName: 1 }],
    ["[url:'/a?b=1&c']", { url: '/a?b=1&c' }, { url: '/a' }],
  ]);
});

describe('mistakes', () => {
  it.each([
    ['amount:100+ AND (', 'query_expected_field', { position: 18 }],
    ['a:1,', 'query_expected_field', { position: 5 }],
    ['a..b:1', 'query_expected_field', { position: 1 }],
    ['a:1 OR OR b:1', 'query_expected_field', { position: 8 }],
    ['vendor  "EDF"', 'query_expected_colon', { position: 9 }],
    ['[a: ]', 'query_expected_value', { position: 5 }],
    ['a:1.-', 'query_expected_value', { position: 6 }],
    ['date:2026-02-29', 'query_expected_date', { position: 6 }],
    ['a:1b:2', 'query_expected_separator', { position: 4 }],
    ['a:1)', 'query_expected_separator', { position: 4 }],
    ['age:21 .', 'query_expected_separator', { position: 8 }],
    ["a:'x", 'query_expected_closing', { position: 5, closing: "'" }],
    ['[(a:1]', 'query_expected_closing', { position: 6, closing: ')' }],
    ['[a:1', 'query_expected_closing', { position: 5, closing: ']' }],
    ["a:1-'z'", 'query_bad_range', { position: 3 }],
    ['a:true+', 'query_bad_range', { position: 3 }],
    ['a:1, COUNT(b:1)', 'query_misplaced_count', { position: 6 }],
    ['[COUNT(b:1), a:1]', 'query_misplaced_count', { position: 2 }],
  ])('%s is %s', (terms, code, params) => {
    expect(refusal(() => parseTerms(terms))).toEqual({ code, params });
  });

  it('allows the longest query and refuses one character more', () => {
    const text = 'x'.repeat(MAX_QUERY_LENGTH - 4);
    expect(matches(`a:'${text}'`, { a: text })).toBe(true);
    expect(refusal(() => parseTerms(`a:'${text}x'`))).toEqual({
      code: 'query_too_long',
      params: { limit: MAX_QUERY_LENGTH },
    });
  });

  it('refuses parentheses at the first one too many', () => {
    const [open, close] = ['('.repeat(MAX_PARENTHESES), ')'.repeat(MAX_PARENTHESES)];
    expect(matches(`${open}a:1${close}`, { a: 1 })).toBe(true);
    expect(refusal(() => parseTerms('('.repeat(4000)))).toEqual({
      code: 'query_too_deep',
      params: { position: MAX_PARENTHESES + 1, limit: MAX_PARENTHESES },
    });
  });

  it('refuses a path deeper than any record', () => {
    expect(refusal(() => parseTerms(`${'a.'.repeat(32)}a:1`))?.code).toBe('query_too_deep');
  });

  it('runs the longest chain of alternating operators', () => {
    expect(matches(`${'a:1 OR a:2 AND '.repeat(270)}a:2`, { a: 2 })).toBe(true);
  });
});

describe('one box for words and terms', () => {
  it.each([
    '',
    'electricity march',
    're: invoice',
    'Re: "lunch"',
    're: 2026 budget',
    'note: call back',
    '10:30',
    '2026-03-15T10:30',
    'John 3:16',
    'https://shop.example/x',
    'shop.example:8080/x',
    'file:///x',
    'mailto:a@shop.example',
    '(draft)',
    '[urgent] re: invoice',
    'count (approx)',
  ])('takes “%s” for words', (text) => {
    expect(looksLikeTerms(text)).toBe(false);
  });

  it.each([
    'vendor:"EDF"',
    'vendor: "EDF"',
    'vendor:EDF',
    'vendor!="EDF"',
    'amount:100+',
    'age: 21+.',
    "[tag:'x']",
    '["age": 21]',
    "(address.state:'CA' OR a:1)",
    'COUNT(a:1)',
    'amount:100+ AND (',
    'vendor:"ED',
    'amount:',
  ])('takes “%s” for terms', (text) => {
    expect(looksLikeTerms(text)).toBe(true);
  });
});
