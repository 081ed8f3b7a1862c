import { describe, expect, it } from 'vitest';
import type { JsonObject } from '../../src/core/model/json.ts';
import { parseQuery } from '../../src/core/query/parameters.ts';
import type { Queryable } from '../../src/core/query/query.ts';
import { countMatches, runQuery } from '../../src/core/query/run-query.ts';
import { refusal } from '../support/queries.ts';

/** Ids are a, b, c and so on. */
function recordsOf(bodies: JsonObject[], rest: Partial<Queryable>[] = []): Queryable[] {
  return bodies.map((body, index) => ({
    id: String.fromCharCode(97 + index),
    type: 'message',
    sources: ['message/imap'],
    timestamp: `2026-03-0${index + 1}T12:00:00.000Z`,
    body,
    ...rest[index],
  }));
}

function idsOf(params: Record<string, string>, records: Queryable[]): string {
  return runQuery(parseQuery(params), records.toReversed())
    .map(({ id }) => id)
    .join('');
}

describe('the examples of the specification', () => {
  it('finds mail by recipient, either sender, tag and subtype', () => {
    const mail = { to: ['rand.fitzpatrick@gmail.com'], from: 'jason@singly.com', tag: ['singly'] };
    const records = recordsOf(
      [
        mail,
        mail,
        { ...mail, from: 'jasoncavnar@gmail.com' },
        { ...mail, from: 'notjason@singly.com' },
        { ...mail, tag: ['singly-old'] },
        { ...mail, to: [] },
      ],
      [{ sources: ['message/twitter'] }],
    );
    const terms =
      "[to:'rand.fitzpatrick@gmail.com', (from:'jason@singly.com' OR from:'jasoncavnar@gmail.com'), tag:'singly']";
    expect(idsOf({ subtypes: '[IMAP]', terms }, records)).toBe('bc');
  });

  it('finds photos by either person and their event', () => {
    const records = recordsOf([
      { tagged: ['Ann', 'Jason Cavnar'], event: 'Hashable Party' },
      { tagged: ['Jeremie Miller'], event: 'Hashable Party' },
      { tagged: ['Jeremie Miller'], event: 'Hashable Party 2' },
      { tagged: ['Ann'], event: 'Hashable Party' },
    ]);
    const terms = "[(tagged:'Jason Cavnar' OR tagged:'Jeremie Miller'), event:'Hashable Party']";
    expect(idsOf({ terms }, records)).toBe('ab');
  });

  it('finds contacts by age, state and a word of their bio', () => {
    const person = { age: 21, address: [{ state: 'CA' }], bio: 'Writes Node.js all day' };
    const records = recordsOf([
      person,
      { ...person, age: 20 },
      { ...person, address: { state: 'CAT' } },
      { ...person, bio: 'Writes Ruby' },
    ]);
    const terms = "[age:21+., address.state:'CA', bio:'node.js']";
    expect(idsOf({ terms, limit: '30' }, records)).toBe('a');
  });

  it('counts every match, whatever the page', () => {
    const query = parseQuery({ terms: "[COUNT(name:'Thomas' , age:25+.)]", limit: '1' });
    const records = recordsOf([24, 25, 26].map((age) => ({ name: 'Thomas', age })));
    expect([query.count, countMatches(query, records)]).toEqual([true, 2]);
  });
});

describe('parameters', () => {
  const records = recordsOf(
    [
      { n: 2, name: 'zoé', date: '2026-01-01T23:00:00-05:00', tag: [1, 9] },
      { n: 10, name: 'Émile', date: '2026-01-02T01:00:00Z', tag: [5] },
      { n: null, name: 'adam', date: '2026-01-02' },
      { n: 2, name: 'Zoe' },
    ],
    [{ type: 'message/Roundcube', sources: [] }, { sources: ['message/imap', 'message/mbox'] }],
  );

  it.each<[Record<string, string>, string]>([
    [{ unknown: 'x', time: '[]', subtypes: '[]' }, 'abcd'],
    [{ id: 'b' }, 'b'],
    [{ id: "'b'", terms: 'n:2' }, ''],
    [{ subtypes: "['MBOX', roundcube]" }, 'ab'],
    [{ subtypes: 'message/mbox' }, 'b'],
    [{ subtypes: 'message' }, ''],
    [{ time: '[2026-03-03]' }, 'cd'],
    [{ time: "['2026-03-02', '2026-03-03']" }, 'bc'],
    [{ time: '[2026-03-02T13:00+01:00,2026-03-02]' }, 'b'],
    [{ time: `[${Date.UTC(2026, 2, 4)}]` }, 'd'],
    [{ time: `[0,${Date.UTC(2026, 2, 2) / 1000}]` }, 'a'],
    [{ offset: '1', limit: '2' }, 'bc'],
    [{ limit: '0' }, ''],
    [{ sort: 'n' }, 'adbc'],
    [{ sort: `'{"n":-1}'` }, 'badc'],
    [{ sort: '{"name":1}' }, 'cbad'],
    [{ sort: '[-name, date]' }, 'adbc'],
    [{ sort: 'date' }, 'cbad'],
    [{ sort: 'tag' }, 'abcd'],
    [{ sort: '-tag' }, 'abcd'],
  ])('%j gives “%s”', (params, ids) => {
    expect(idsOf(params, records)).toBe(ids);
  });

  it.each([
    ['terms', '[a:]', 'query_expected_value'],
    ['id', '', 'query_bad_id'],
    ['id', "'a','b'", 'query_bad_id'],
    ['time', '[yesterday]', 'query_bad_time'],
    ['time', '[2026-03-02, 2026-03-01]', 'query_bad_time'],
    ['time', '[2024, 2025, 2026]', 'query_bad_time'],
    ['time', '9'.repeat(30), 'query_bad_time'],
    ['subtypes', '[imap', 'query_expected_closing'],
    ['limit', '-1', 'query_bad_integer'],
    ['limit', '', 'query_bad_integer'],
    ['offset', '1.5', 'query_bad_integer'],
    ['sort', '{"a":2}', 'query_bad_sort'],
    ['sort', '{a', 'query_bad_sort'],
    ['fields', '{"a":0}', 'query_bad_fields'],
    ['fields', '[a.]', 'query_expected_field'],
  ])('refuses %s=%s', (name, text, code) => {
    expect(refusal(() => parseQuery({ [name]: text }))).toMatchObject({
      code: 'query_bad_parameter',
      params: { name },
      cause: { code },
    });
  });
});

describe('fields', () => {
  const body = { a: 1, b: { c: 2, d: 3 }, items: [{ n: 1, m: 2 }, { n: 3 }] };
  const projected = (fields: string, from: JsonObject = body) =>
    runQuery(parseQuery({ fields }), recordsOf([from]))[0]?.body;

  it.each([
    ["['a','b.c','absent']", { a: 1, b: { c: 2 } }],
    ['b.c,b', { b: body.b }],
    ['{"items.n":1}', { items: [{ n: 1 }, { n: 3 }] }],
    ['items.1', { items: [{ n: 3 }] }],
    ['constructor,__proto__.toString,a.b', {}],
  ])('keeps %s', (fields, expected) => {
    expect(projected(fields)).toEqual(expected);
  });

  it('keeps a field named __proto__ as data', () => {
    const text = '{"__proto__":{"x":1}}';
    expect(JSON.stringify(projected('__proto__.x', JSON.parse(text)))).toBe(text);
  });
});
