import { ascending } from '../model/arrays.ts';
import type { JsonObject } from '../model/json.ts';
import { fold } from '../model/text.ts';
import { type Condition, mapRange, rangeTest, type Test } from './condition.ts';
import { compareToPeriod, isIsoDate } from './iso-dates.ts';
import { someAt, type ValuePredicate, valueAt } from './paths.ts';
import { compileValueTest } from './value-tests.ts';

export type Matcher = (body: JsonObject) => boolean;

const NON_ASCII = /[\u0080-\uffff]/;
/** A pattern retries at every place in a text, so a long one is slower than folding. */
const MAX_PATTERN = 64;

/** Does once all the work that does not depend on the record. */
export function compile(condition: Condition): Matcher {
  switch (condition.kind) {
    case 'all':
    case 'any': {
      const parts = condition.conditions.map(compile);
      const decisive = condition.kind === 'any';
      return (body) => {
        for (const part of parts) if (part(body) === decisive) return decisive;
        return !decisive;
      };
    }
    case 'not': {
      const matches = compile(condition.condition);
      return (body) => !matches(body);
    }
    case 'count':
      return compile(condition.condition);
    case 'field':
      return someAt(condition.path, compileTest(condition.test));
    case 'value': {
      const accepts = compileValueTest(
        condition.test,
        compile as (inner: Condition) => ValuePredicate,
      );
      return (body) => accepts(valueAt(body, condition.path));
    }
  }
}

export function compileTest(test: Test): ValuePredicate {
  switch (test.is) {
    case 'present':
      return (value) => value !== null && value !== undefined;
    case 'exactly':
      return (value) => value === test.value;
    case 'text':
    case 'containing':
      return textTest(fold(test.text), test.is === 'text');
    case 'numbers': {
      const within = rangeTest(test, (end) => (value) => value - end);
      return (value) => typeof value === 'number' && within(value);
    }
    case 'texts': {
      const within = rangeTest(mapRange(test, fold), (end) => (value) => ascending(value, end));
      return (value) => typeof value === 'string' && within(fold(value));
    }
    case 'dates': {
      const within = rangeTest(test, compareToPeriod);
      return (value) => typeof value === 'string' && isIsoDate(value) && within(value);
    }
  }
}

function textTest(wanted: string, whole: boolean): ValuePredicate {
  // Most values are ASCII, where a pattern finds the same as folding without making a copy.
  const escaped = wanted.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const usable = !NON_ASCII.test(wanted) && wanted.length <= MAX_PATTERN;
  const pattern = usable ? new RegExp(whole ? `^${escaped}$` : escaped, 'i') : undefined;
  return (value) => {
    if (typeof value !== 'string') return false;
    if (pattern && !NON_ASCII.test(value)) return pattern.test(value);
    return whole ? fold(value) === wanted : fold(value).includes(wanted);
  };
}
