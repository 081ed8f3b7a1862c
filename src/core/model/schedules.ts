import { DAY_MS } from './dates.ts';

export const SCHEDULES = ['daily', 'weekly', 'monthly'] as const;
export type Schedule = (typeof SCHEDULES)[number];

/** When a sync is next due, after one at `last`. A month keeps its day where it can. */
export function dueAfter(schedule: Schedule, last: number): number {
  if (schedule !== 'monthly') return last + (schedule === 'daily' ? 1 : 7) * DAY_MS;
  const date = new Date(last);
  const lastDay = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 2, 0)).getUTCDate();
  return date.setUTCMonth(date.getUTCMonth() + 1, Math.min(date.getUTCDate(), lastDay));
}

/** Undefined for an account that is synced by hand. */
export function dueTime(
  { schedule, nextSync }: { schedule?: Schedule; nextSync?: string },
  now: number,
): number | undefined {
  if (!schedule) return undefined;
  const due = Date.parse(nextSync ?? '');
  // A time further off than one period was set by a clock that was wrong.
  return due <= dueAfter(schedule, now) + DAY_MS ? due : now;
}
