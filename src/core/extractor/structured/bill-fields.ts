// What it takes to weigh two sources of one bill against each other.

import { sumAmounts } from '../../model/money.ts';
import { wordsOf } from '../../model/word-patterns.ts';
import type { BillFields, BillReading, Doubt, ReviewedField } from '../model/reading.ts';

const REQUIRED = ['vendor', 'date', 'amount', 'currency'] as const;
/** Shorter words are mostly legal forms, which unrelated firms share. */
const MIN_NAME_LENGTH = 3;

export function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(
    Object.entries(fields).filter(([, value]) => value !== undefined),
  ) as Fields;
}

export function missingFields(fields: BillFields): Doubt[] {
  return REQUIRED.filter((field) => fields[field] === undefined).map((field) => ({
    field,
    reason: 'missing',
  }));
}

export function doubtOn({ doubts }: BillReading, field: Doubt['field']): Doubt | undefined {
  return doubts.find((doubt) => doubt.field === field);
}

export function isSure(bill: BillReading, field: ReviewedField): boolean {
  return bill.fields[field] !== undefined && !doubtOn(bill, field);
}

export function withDoubt(
  bill: BillReading,
  field: Doubt['field'],
  reason: Doubt['reason'],
): BillReading {
  return { ...bill, doubts: [...withoutDoubt(bill, field).doubts, { field, reason }] };
}

export function withoutDoubt(bill: BillReading, field: Doubt['field']): BillReading {
  return { ...bill, doubts: bill.doubts.filter((doubt) => doubt.field !== field) };
}

/** Sets a field from another source. Its place on the page stays only if its value does. */
export function withValue<Field extends ReviewedField>(
  bill: BillReading,
  field: Field,
  value: BillFields[Field],
): BillReading {
  const place = isSameValue(field, bill.fields[field], value) ? bill.places[field] : undefined;
  return {
    ...withoutDoubt(bill, field),
    fields: { ...bill.fields, [field]: value },
    places: withoutUndefined({ ...bill.places, [field]: place }),
  };
}

/** Sources differ in a refund's sign, a number's punctuation and a name's legal form. */
export function isSameValue(
  field: ReviewedField,
  a: string | number | undefined,
  b: string | number | undefined,
): boolean {
  if (a === undefined || b === undefined) return false;
  if (typeof a === 'number' || typeof b === 'number') return Math.abs(+a) === Math.abs(+b);
  if (field !== 'vendor') return compact(a) === compact(b);
  const begins = (name: string, other: string): boolean => {
    const first = wordsOf(name)
      .split(' ')
      .find((word) => word.length > MIN_NAME_LENGTH);
    return first ? wordsOf(other).split(' ').includes(first) : false;
  };
  const [shorter = '', longer = ''] = [compact(a), compact(b)].sort((x, y) => x.length - y.length);
  return (
    (shorter !== '' && longer.startsWith(shorter)) ||
    (begins(a, b) && begins(b, a)) ||
    (shorter.length > MIN_NAME_LENGTH && longer.includes(shorter))
  );
}

export function compact(text: string): string {
  return wordsOf(text).replaceAll(' ', '');
}

/** Whether the bill's own net and tax, or its lines, come to its total. */
export function addsUp({ amount, net, tax, items = [] }: BillFields): boolean {
  const lines = items.length > 1 ? sumAmounts(items.map((item) => item.amount ?? 0)) : undefined;
  const taxed = net !== undefined && tax !== undefined ? sumAmounts([net, tax]) : undefined;
  return [lines, taxed].some((sum) => isSameValue('amount', sum, amount));
}

/** Takes from a second reading of the same bill what the first lacks, with any doubt on it. */
export function filledFrom(bill: BillReading, other: BillReading): BillReading {
  let filled = bill;
  for (const field of [...REQUIRED, 'vendorRef', 'dueDate', 'paymentReference'] as const) {
    if (bill.fields[field] !== undefined || other.fields[field] === undefined) continue;
    const doubt = doubtOn(other, field);
    if (doubt && !doubtOn(bill, field)) continue;
    filled = withValue(filled, field, other.fields[field]);
    if (doubt) filled = withDoubt(filled, field, doubt.reason);
  }
  return filled;
}
