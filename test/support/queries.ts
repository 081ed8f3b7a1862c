import fc from 'fast-check';
import type { Json, JsonObject } from '../../src/core/model/json.ts';
import { type Notice, noticeOf } from '../../src/core/model/notices.ts';
import { type Condition, join, type Path, type Test } from '../../src/core/query/condition.ts';
import { compile } from '../../src/core/query/matcher.ts';
import { parseTerms } from '../../src/core/query/terms.ts';

export function matches(terms: string, body: JsonObject): boolean {
  return compile(parseTerms(terms))(body);
}

export function refusal(attempt: () => unknown): Notice | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    return noticeOf(error);
  }
}

// Few values, close together, so that random conditions often match random bodies.
const numbers = fc.constantFrom(-12.5, -1, 0, 2, 10, 1000, 2026);
const texts = fc.constantFrom(
  'a',
  'A',
  'á',
  'ab',
  'B',
  'b.',
  "l'a",
  '"\\',
  'OR',
  ' ?',
  'ﬁ',
  '日本',
);
const days = fc.constantFrom('2025-12-31', '2026-01-01', '2026-01-02', '2026-02-28', '2026-03-01');
const instants = fc
  .tuple(
    days,
    fc.constantFrom('T00:00', 'T12:00:00', 'T23:59:59.999'),
    fc.constantFrom('', 'Z', '+14:00', '-12:00', '+01:00'),
  )
  .map((parts) => parts.join(''));
const dates = fc.oneof(days, instants, fc.constantFrom('2025-12', '2026-01', '2026-02'));

export const scalars = fc.oneof(numbers, texts, dates, fc.constantFrom(true, false, null, '10'));

const values = fc.letrec<{ value: Json }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: scalars, weight: 3 },
    fc.array(tie('value'), { maxLength: 3 }),
    fc.record({ a: tie('value'), b2: tie('value') }, { requiredKeys: [] }),
  ),
})).value;

export const bodies: fc.Arbitrary<JsonObject> = fc.record(
  { a: values, ORDER: values, note: values },
  { requiredKeys: [] },
);

export const paths = fc.constantFrom<Path>(['a'], ['ORDER'], ['a', 'b2'], ['a', '0'], ['a', 'a']);

function ranges<Value>(value: fc.Arbitrary<Value>) {
  const end = fc.record({ value, inclusive: fc.boolean() });
  return fc.oneof(
    fc.record({ lower: end }),
    fc.record({ upper: end }),
    fc.record({ lower: end, upper: end }),
  );
}

const field = (path: Path, test: Test): Condition => ({ kind: 'field', path, test });
const not = (condition: Condition): Condition => ({ kind: 'not', condition });

const comparisons: fc.Arbitrary<Test>[] = [
  ranges(numbers).map((range) => ({ is: 'numbers', ...range })),
  ranges(dates).map((range) => ({ is: 'dates', ...range })),
  ranges(texts).map((range) => ({ is: 'texts', ...range })),
];

/** Conditions that terms can spell, in the shape that the parser gives them. */
export function conditionsOn(path: fc.Arbitrary<Path>): fc.Arbitrary<Condition> {
  const equalities = fc.oneof(
    fc.tuple(path, texts).map(([at, text]) => field(at, { is: 'text', text })),
    fc.tuple(path, fc.boolean()).map(([at, value]) => field(at, { is: 'exactly', value })),
    texts.map((text) => field(['note'], { is: 'containing', text })),
    path.map((at) => not(field(at, { is: 'present' }))),
  );
  const terms = fc.oneof(
    equalities,
    equalities.map(not),
    ...comparisons.map((tests) => fc.tuple(path, tests).map(([at, test]) => field(at, test))),
  );
  return fc.letrec<{ condition: Condition }>((tie) => ({
    condition: fc.oneof(
      { maxDepth: 3 },
      terms,
      fc
        .tuple(
          fc.constantFrom('all', 'any'),
          fc.array(tie('condition'), { minLength: 2, maxLength: 3 }),
        )
        .map(([kind, parts]) => join(kind, parts)),
    ),
  })).condition;
}

export function print(condition: Condition): string {
  switch (condition.kind) {
    case 'all':
    case 'any':
      return `(${condition.conditions.map(print).join(condition.kind === 'all' ? ', ' : ' OR ')})`;
    case 'count':
      return `COUNT(${print(condition.condition)})`;
    case 'not': {
      const inner = condition.condition;
      const isNull = inner.kind === 'field' && inner.test.is === 'present';
      return isNull ? `${inner.path.join('.')}:null` : `${print(inner)}!=`;
    }
    case 'field':
      return `${condition.path.join('.')}:${printTest(condition.test)}`;
  }
}

function printTest(test: Test): string {
  if (test.is === 'present') return 'null!=';
  if (test.is === 'exactly') return String(test.value);
  if ('text' in test) return JSON.stringify(test.text);
  const { lower, upper } = test;
  const spell = (value: unknown) => {
    // Without its decimal, the range from 2026 to 10 is the month of October.
    if (typeof value === 'number') return value.toFixed(1);
    return test.is === 'dates' ? value : JSON.stringify(value);
  };
  const dot = (end?: { inclusive: boolean }) => (end?.inclusive ? '.' : '');
  if (!upper) return `${spell(lower?.value)}+${dot(lower)}`;
  if (!lower) return `${spell(upper.value)}-${dot(upper)}`;
  return `${spell(lower.value)}${dot(lower)}-${dot(upper)}${spell(upper.value)}`;
}
