import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Json, JsonObject } from '../../src/core/model/json.ts';
import { fold } from '../../src/core/model/text.ts';
import { boundsOf } from '../../src/core/query/bounds.ts';
import type { Condition, Path, Range, Test } from '../../src/core/query/condition.ts';
import { looksLikeTerms } from '../../src/core/query/looks-like-terms.ts';
import { compile } from '../../src/core/query/matcher.ts';
import { comparatorOf } from '../../src/core/query/order.ts';
import { parseQuery } from '../../src/core/query/parameters.ts';
import { parseTerms } from '../../src/core/query/terms.ts';
import { bodies, conditionsOn, paths, print, refusal, scalars } from '../support/queries.ts';

const conditions = conditionsOn(paths);
const often = { numRuns: 2000 };

function valuesAt(value: Json | undefined, path: Path): Json[] {
  const [name, ...rest] = path;
  if (Array.isArray(value)) {
    if (name === '0') return valuesAt(value[0], rest);
    return value.flatMap((member) => valuesAt(member, path));
  }
  if (value === undefined || value === null) return [];
  if (name === undefined) return [value];
  return typeof value === 'object' ? valuesAt(value[name], rest) : [];
}

/** `pair` gives the value and an end in a form that `<` can compare. */
function inRange<End>(
  range: Range<End>,
  pair: (end: End) => [End | number, End | number],
): boolean {
  return (['lower', 'upper'] as const).every((side) => {
    const end = range[side];
    if (!end) return true;
    const [value, limit] = pair(end.value);
    if (value === limit) return end.inclusive;
    return side === 'lower' ? value > limit : value < limit;
  });
}

function passes(test: Test, value: Json): boolean {
  if (test.is === 'present') return true;
  if (test.is === 'exactly') return value === test.value;
  if (test.is === 'numbers')
    return typeof value === 'number' && inRange(test, (end) => [value, end]);
  if (typeof value !== 'string') return false;
  if ('text' in test) {
    return test.is === 'text'
      ? fold(value) === fold(test.text)
      : fold(value).includes(fold(test.text));
  }
  if (test.is === 'texts') return inRange(test, (end) => [fold(value), fold(end)]);
  const time = (date: string) => Date.parse(/T.*[Z+-]/.test(date) ? date : `${date}Z`);
  return (
    /^\d{4}-/.test(value) &&
    inRange(test, (end) =>
      end.includes('T') && value.includes('T')
        ? [time(value), time(end)]
        : [value.slice(0, Math.min(end.length, 10)), end.slice(0, 10)],
    )
  );
}

function oracle(condition: Condition, body: JsonObject): boolean {
  if (condition.kind === 'field') {
    return valuesAt(body, condition.path).some((value) => passes(condition.test, value));
  }
  if ('condition' in condition)
    return oracle(condition.condition, body) !== (condition.kind === 'not');
  const answers = condition.conditions.map((part) => oracle(part, body));
  return condition.kind === 'all' ? !answers.includes(false) : answers.includes(true);
}

it('parses a printed condition back to itself', () => {
  fc.assert(
    fc.property(conditions, fc.boolean(), (inner, counted) => {
      const condition: Condition = counted ? { kind: 'count', condition: inner } : inner;
      expect(parseTerms(`[${print(condition)}]`)).toEqual(condition);
    }),
    often,
  );
});

it('matches as a naive reading of the condition does', () => {
  fc.assert(
    fc.property(conditions, fc.array(bodies), (condition, some) => {
      expect(some.map(compile(condition))).toEqual(some.map((body) => oracle(condition, body)));
    }),
    often,
  );
});

it('reads any text, or refuses it with a notice of its own', () => {
  const pieces = [
    ...`()[]{},:.+-'"\\ a1`,
    '!=',
    ' OR ',
    ' AND ',
    'COUNT(',
    'a:',
    '2026-03',
    'null',
  ];
  const texts = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string({ unit: fc.constantFrom(...pieces), maxLength: 12 }),
    fc.string({ unit: fc.constantFrom(...pieces), maxLength: 3 }).map((text) => text.repeat(1300)),
  );
  const names = fc.constantFrom('terms', 'id', 'time', 'subtypes', 'limit', 'sort', 'fields');
  fc.assert(
    fc.property(texts, names, (text, name) => {
      expect(looksLikeTerms(text)).toBeTypeOf('boolean');
      const asTerms = refusal(() => compile(parseTerms(text))({ a: 'a' }));
      expect(asTerms?.code ?? 'query_').toMatch(/^query_/);
      expect(asTerms?.params.position ?? 1).toBeLessThanOrEqual(text.length + 1);
      expect(refusal(() => parseQuery({ [name]: text }))?.code).not.toBe('unexpected');
    }),
    often,
  );
});

it('sorts into one order, in which every pair agrees', () => {
  const sorts = fc.array(fc.record({ path: paths, descending: fc.boolean() }), { maxLength: 2 });
  fc.assert(
    fc.property(sorts, fc.array(bodies), (sort, some) => {
      const compare = comparatorOf(sort);
      const sorted = some.map((body, index) => ({ id: String(index), body })).sort(compare);
      expect(sorted.map((a) => sorted.map((b) => Math.sign(compare(a, b))))).toEqual(
        sorted.map((_, i) => sorted.map((_, j) => Math.sign(i - j))),
      );
    }),
  );
});

describe('bounds', () => {
  it('hold the value of every matching record', () => {
    let checked = 0;
    const mostlyOnePath = conditionsOn(fc.constantFrom<Path>(['a'], ['a'], ['a'], ['ORDER']));
    const flat = fc.array(fc.record({ a: scalars, ORDER: scalars }), { minLength: 30 });
    fc.assert(
      fc.property(mostlyOnePath, flat, (condition, some) => {
        const bounds = boundsOf(condition, 'a');
        if (!bounds) return;
        for (const { a } of some.filter(compile(condition))) {
          const value = a as string | number;
          const { lower = value, upper = value } = bounds;
          expect([typeof lower, typeof upper]).toEqual([typeof value, typeof value]);
          expect(lower <= value && value <= upper).toBe(true);
          checked += 1;
        }
      }),
      often,
    );
    expect(checked).toBeGreaterThan(500);
  });

  it.each([
    ['date:2026-03, vendor:EDF', 'date', { lower: '2026-03', upper: '2026-03~' }],
    ['date:2024 OR date:2026', 'date', { lower: '2024', upper: '2026~' }],
    ['date:2026-03-01T00:30Z+', 'date', { lower: '2026-02-28' }],
    ['date:9999-12-31T23:00Z-', 'date', undefined],
    ['COUNT(amount:0+, amount:20-, amount:-5+)', 'amount', { lower: 0, upper: 20 }],
    ['amount:20+, amount:10-', 'amount', { lower: 20, upper: 20 }],
    ['amount:10+ OR vendor:EDF', 'amount', undefined],
    ['vendor:EDF', 'vendor', undefined],
    ['', 'date', undefined],
  ])('of “%s” on %s are %j', (terms, path, bounds) => {
    expect(boundsOf(parseTerms(terms), path)).toEqual(bounds);
  });
});
