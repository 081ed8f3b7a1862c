import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Problem } from '../../src/core/model/notices.ts';
import { collationKey } from '../../src/core/query/collation.ts';
import { parseSelector, withFields } from '../../src/core/query/mango.ts';
import { compile } from '../../src/core/query/matcher.ts';

const order = (a, b) =>
  Math.sign(Number(collationKey(a) > collationKey(b)) - Number(collationKey(a) < collationKey(b)));
const matches = (selector, doc) => compile(parseSelector(selector))(doc);

describe('collation', () => {
  test('orders the kinds of value as CouchDB does', () => {
    const values = [undefined, null, false, true, -1e300, -2.5, -0.5, 0, 1, 2.5, 1e300]
      .concat([
        '',
        ' ',
        '_',
        '€',
        '1',
        'a',
        'A',
        'aa',
        'ab',
        'Ab',
        'b',
        'é',
        'f',
        'z',
        'я',
        '𝒜',
        '\ufff0',
      ])
      .concat([
        [],
        [null],
        [1],
        ['a'],
        ['a', 1],
        ['b'],
        {},
        { a: 1 },
        { a: 2 },
        { a: 2, b: 0 },
        { b: 0 },
      ]);
    expect(values.slice(1).map((value, at) => order(values[at], value))).toEqual(
      values.slice(1).map(() => -1),
    );
    expect([order(0, -0), order('é', 'e\u0301')]).toEqual([0, 0]);
  });

  test('agrees with ICU on ASCII and on western European letters', () => {
    const { compare } = new Intl.Collator('en');
    const ascii = fc.string({ maxLength: 4 });
    const letters = fc.string({
      unit: fc.constantFrom(...'aAàâäÅåcçÇeEéÉèêëiîïnñoôöøØuùüsz -'),
      maxLength: 3,
    });
    for (const text of [ascii, letters])
      fc.assert(
        fc.property(text, text, (a, b) => order(a, b) === compare(a, b)),
        { numRuns: 5000 },
      );
    expect(['Straße', 'Strat', 'cœur', 'Strasse', 'cof'].sort(order)).toEqual([
      'cœur',
      'cof',
      'Strasse',
      'Straße',
      'Strat',
    ]);
  });

  test('gives printable keys, none of which is the start of another', () => {
    const value = fc.jsonValue({ maxDepth: 2, stringUnit: 'binary' });
    fc.assert(
      fc.property(value, value, (a, b) => {
        const [first, second] = [collationKey(a), collationKey(b)];
        expect(first).toMatch(/^[ -~]+$/);
        expect(first.startsWith(second)).toBe(first === second);
      }),
    );
  });
});

describe('a selector', () => {
  test.each([
    [{ 'a.b': 1 }, { a: { b: 1 } }, true],
    [{ a: { b: 1 } }, { a: { b: 1, c: 2 } }, true],
    [{ 'a\\.b': 1 }, { 'a.b': 1 }, true],
    [{ 'a.1': 'y' }, { a: ['x', 'y'] }, true],
    [{ 'a.b': 1 }, { a: [{ b: 1 }] }, false],
    [{ a: 'x' }, { a: ['x'] }, false],
    [{ a: 'x' }, { a: 'X' }, false],
    [{ a: {} }, { a: {} }, true],
    [{ 'a.length': 0 }, { a: [] }, false],
    [{ constructor: { $exists: true } }, {}, false],
    [{ a: { $or: [{ $lt: 1 }, { $gt: 5 }] } }, { a: 6 }, true],
    [{ a: { $keyMapMatch: { $beginsWith: 'fr' } } }, { a: { fr_FR: 1 } }, true],
    [{ a: { $regex: '(?i)^EDF' } }, { a: 'edf.pdf' }, true],
    [{ a: { $gte: 'ab', $lt: 'ab\uffff' } }, { a: 'abя' }, true],
    [{ _id: { $gt: 'Z' } }, { _id: 'a' }, true],
  ])('%j on %j is %s', (selector, doc, expected) => {
    expect(matches(selector, doc)).toBe(expected);
  });

  test('with a pattern that would backtrack for ever is answered', () => {
    expect(matches({ a: { $regex: '^(a+)+$' } }, { a: `${'a'.repeat(5000)}b` })).toBe(false);
  });

  test.each([
    [[], /expected an object/],
    [{ a: { $near: 1 } }, /no operator \$near/],
    [{ $or: {} }, /\$or: expected a list/],
    [{ a: { $mod: [0, 1] } }, /\$mod/],
    [{ a: { $regex: '(?=x)' } }, /\$regex/],
    [JSON.parse(`${'{"$not":'.repeat(40)}{}${'}'.repeat(40)}`), /nested/],
  ])('is refused with its cause (%#)', (selector, cause) => {
    expect(() => matches(selector, {})).toThrow(cause);
  });

  test('of any shape is answered or refused', () => {
    const key = fc.constantFrom(
      ...'a $and $or $nor $not $eq $in $all $size $mod $regex $type $exists $elemMatch __proto__'.split(
        ' ',
      ),
    );
    const any = fc.object({ key, values: [fc.jsonValue({ maxDepth: 1 })], maxDepth: 3 });
    fc.assert(
      fc.property(any, any, (selector, doc) => {
        try {
          expect(matches(selector, doc)).toBe(matches({ $not: { $not: selector } }, doc));
        } catch (error) {
          if (!(error instanceof Problem)) throw error;
        }
      }),
      { numRuns: 2000 },
    );
  });
});

test('fields are picked as they were nested, and the document is left as it is', () => {
  const doc = Object.freeze({ a: Object.freeze({ b: 1, c: 2 }), d: 3 });
  expect(withFields(doc, ['a.b', 'x', 'x.y'])).toEqual({ a: { b: 1 } });
  expect(withFields(doc, ['a', 'a.b'])).toEqual({ a: doc.a });
});
