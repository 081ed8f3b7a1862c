import { RE2JS } from 're2js';
import { ascending } from '../model/arrays.ts';
import { isPlainObject, type Json } from '../model/json.ts';
import { problem } from '../model/notices.ts';
import { collationKey } from './collation.ts';
import { type Condition, rangeTest, type ValueTest } from './condition.ts';
import type { ValuePredicate } from './paths.ts';

export function compileValueTest(
  test: ValueTest,
  compile: (condition: Condition) => ValuePredicate,
): ValuePredicate {
  if (test.is === 'absent') return (value) => value === undefined;
  const accepts = ofPresent(test, compile);
  return (value) => value !== undefined && accepts(value);
}

function ofPresent(
  test: ValueTest,
  compile: (condition: Condition) => ValuePredicate,
): (value: Json) => boolean {
  switch (test.is) {
    case 'absent':
    case 'there':
      return () => true;
    case 'raw':
    case 'ordered': {
      const within = rangeTest(test, (end) => (key) => ascending(key, end));
      return (value) => within(test.is === 'raw' ? `${value}` : collationKey(value));
    }
    case 'among':
    case 'not among': {
      const keys = new Set(test.keys);
      return (value) =>
        [value].flat().some((item) => keys.has(collationKey(item))) === (test.is === 'among');
    }
    case 'holding all':
      return (value) => {
        const held = Array.isArray(value) && new Set(value.map(collationKey));
        return held && test.keys.every((key) => held.has(key));
      };
    case 'of type':
      return (value) =>
        test.type === (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);
    case 'of size':
      return (value) => Array.isArray(value) && value.length === test.size;
    case 'congruent':
      return (value) =>
        Number.isInteger(value) && (value as number) % test.divisor === test.remainder;
    case 'beginning':
      return (value) => typeof value === 'string' && value.startsWith(test.text);
    case 'matching': {
      const pattern = linearPattern(test.pattern);
      return (value) => typeof value === 'string' && pattern.matcher(value).find();
    }
    default: {
      const inner = compile(test.condition);
      if (test.is === 'failing') return (value) => !inner(value);
      if (test.is === 'some key')
        return (value) => isPlainObject(value) && Object.keys(value).some(inner);
      return (value) =>
        Array.isArray(value) &&
        value.length > 0 &&
        (test.is === 'some item' ? value.some(inner) : value.every(inner));
    }
  }
}

/** A backtracking engine would let one pattern stall the server. */
function linearPattern(pattern: string): RE2JS {
  try {
    return RE2JS.compile(pattern);
  } catch (error) {
    throw problem('bad_selector', { text: `$regex: ${(error as Error).message}` });
  }
}
