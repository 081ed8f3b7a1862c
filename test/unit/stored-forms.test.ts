import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalJson } from '../../src/core/model/json.ts';
import { readLine, readLineHeader, splitLines } from '../../src/core/model/log-lines.ts';
import { indexHash } from '../../src/locker/store/index-hash.ts';
import { arbitraryLife, live } from '../support/memory-archive.ts';

// Each of these has a fast way and is part of a stored format, so it is held to the plain way.

function plainCanonical(value) {
  if (Array.isArray(value)) return `[${value.map(plainCanonical)}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return `{${Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${plainCanonical(value[key])}`)}}`;
}

test('canonical JSON is the same whether or not its keys came in order', () => {
  const numbered = fc.dictionary(
    fc.constantFrom('9', '10', '', 'a', '__proto__'),
    fc.jsonValue({ maxDepth: 1 }),
  );
  fc.assert(
    fc.property(fc.oneof(fc.jsonValue({ stringUnit: 'binary' }), numbered), (value) => {
      const text = plainCanonical(value);
      expect([canonicalJson(value), canonicalJson(JSON.parse(text))]).toEqual([text, text]);
    }),
  );
  for (const value of [{ a: Number.NaN }, { b: 1, a: [undefined] }, { a: new Date() }])
    expect(() => canonicalJson(value)).toThrow('not');
});

test('a line is plain JSON, chained as the format says, and skims as it reads', async () => {
  const property = fc.asyncProperty(arbitraryLife, async (steps) => {
    let previous = '';
    for (const text of splitLines(await (await live(steps)).logText())) {
      const { chain, body, ...header } = JSON.parse(text);
      expect(JSON.stringify({ ...header, chain, body })).toBe(text);
      expect(chain).toBe(
        createHash('sha256')
          .update(previous + JSON.stringify(header))
          .digest('hex'),
      );
      expect({ erased: undefined, ...readLine(text) }).toMatchObject(readLineHeader(text));
      previous = chain;
    }
  });
  await fc.assert(property, { numRuns: 20 });
});

test('the numbers in a locker’s indexes stay what they are, and seldom collide', () => {
  expect(['', 'volt', 'bill volt inv1 é😀'].map(indexHash)).toEqual([
    2166136261, 47882086250154, 5536261044457,
  ]);
  expect(
    new Set(Array.from({ length: 200_000 }, (_, number) => indexHash(`bill volt ${number}`))).size,
  ).toBe(200_000);
});
