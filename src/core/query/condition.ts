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
  | { kind: 'field'; path: Path; test: Test }
  /** The one value at the path, where a list is a value like any other, passes the test. */
  | { kind: 'value'; path: Path; test: ValueTest };

/** A test as CouchDB makes it. Only `absent` passes where there is no value. */
export type ValueTest =
  | { is: 'absent' | 'there' }
  /** Between two collation keys. */
  | ({ is: 'ordered' } & Range<string>)
  /** Between two texts by their code units, as ids are compared. */
  | ({ is: 'raw' } & Range<string>)
  /** It, or one of its items, has one of these collation keys. */
  | { is: 'among' | 'not among'; keys: string[] }
  | { is: 'holding all'; keys: string[] }
  | { is: 'of type'; type: string }
  | { is: 'of size'; size: number }
  | { is: 'congruent'; divisor: number; remainder: number }
  | { is: 'matching'; pattern: string }
  | { is: 'beginning'; text: string }
  | { is: 'some item' | 'every item' | 'some key' | 'failing'; condition: Condition };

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

/** `against` gives, for an end, where a value stands to it: below zero, zero or above. */
export function rangeTest<Value>(
  { lower, upper }: Range<Value>,
  against: (end: Value) => (value: Value) => number,
): (value: Value) => boolean {
  const fromLower = lower && against(lower.value);
  const fromUpper = upper && against(upper.value);
  return (value) => {
    const above = fromLower ? fromLower(value) : 1;
    if (above < 0 || (above === 0 && !lower?.inclusive)) return false;
    const below = fromUpper ? fromUpper(value) : -1;
    return below < 0 || (below === 0 && upper?.inclusive === true);
  };
}
