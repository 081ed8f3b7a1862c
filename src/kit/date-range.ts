import type { DayRange } from '../core/model/runs.ts';
import type { Harvest } from './harvest.ts';

export type RangePosition = 'before' | 'within' | 'after';

/** Where a day or an instant falls. What has no date is always wanted. */
export function positionInRange({ from, to }: DayRange, date: unknown): RangePosition {
  if (typeof date !== 'string') return 'within';
  const day = date.slice(0, 10);
  if (from && day < from) return 'before';
  return to && day > to ? 'after' : 'within';
}

/** An item is dated by its first bill, paper or record, and is kept or left out whole. */
export function dateOf({ bills, papers, records }: Harvest): unknown {
  return (bills?.[0] ?? papers?.[0] ?? records?.[0]?.body)?.date;
}
