/** Field names from the top of a body. On a list, a name made of digits is an index. */
export type Path = readonly string[];

/**
 * What a query asks of a body, as plain JSON. Whatever is peculiar to one language, such as which
 * fields are free text, is settled by its parser: another language adds tests, not logic.
 */
export type Condition =
  | { kind: 'all' | 'any'; conditions: readonly Condition[] }
  | { kind: 'not'; condition: Condition }
  /** Matches as its condition does, and asks for a number instead of records. Only at the root. */
  | { kind: 'count'; condition: Condition }
  /** Some value at the path passes the test. */
  | { kind: 'field'; path: Path; test: Test };

/** A test of one value. Tests of text are blind to letter case and accents. */
export type Test =
  | { is: 'present' }
  | { is: 'exactly'; value: number | boolean }
  | { is: 'text' | 'containing'; text: string }
  | ({ is: 'numbers' } & Range<number>)
  | ({ is: 'texts' } & Range<string>)
  | DateRange;

/** Each end is a year, a month, a day or an instant, in ISO form. */
export type DateRange = { is: 'dates' } & Range<string>;

export interface Range<Value> {
  lower?: End<Value>;
  upper?: End<Value>;
}

export interface End<Value> {
  value: Value;
  inclusive: boolean;
}

export const EVERYTHING: Condition = { kind: 'all', conditions: [] };

/** Joins conditions, without a group of one or a group directly inside another of its kind. */
export function join(kind: 'all' | 'any', parts: readonly Condition[]): Condition {
  const conditions = parts.flatMap((part) => (part.kind === kind ? part.conditions : [part]));
  const [first] = conditions;
  return first && conditions.length === 1 ? first : { kind, conditions };
}

export function mapRange<From, To>(range: Range<From>, map: (value: From) => To): Range<To> {
  const { lower, upper } = range;
  return {
    ...(lower && { lower: { ...lower, value: map(lower.value) } }),
    ...(upper && { upper: { ...upper, value: map(upper.value) } }),
  };
}
