import { Cron } from 'croner';
import { dueAfter, SCHEDULES } from '../../core/model/schedules.ts';
import { ApiError } from '../errors/api-error.ts';

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const LONGEST = 3660 * 86_400_000;
const PERIODS = ['hourly', ...SCHEDULES];

/** In milliseconds, from such as `90s` or `1h30m`. */
export function parseDuration(text: string): number | undefined {
  if (!/^(?:\d{1,12}(?:\.\d{1,6})?(?:ms|[smhd])){1,5}$/.test(text)) return undefined;
  const parts = [...text.matchAll(/([\d.]+)(\D+)/g)];
  const sum = parts.reduce(
    (total, [, count, unit = '']) => total + Number(count) * (UNITS[unit] ?? 0),
    0,
  );
  return sum <= LONGEST ? Math.round(sum) : undefined;
}

/** From a schedule as a person writes it: `daily`, `@every 10m`, `10m` or a cron line. */
export function parseSchedule(schedule: string): TriggerSchedule {
  const [, word = '', rest = ''] =
    /^@?([a-z]+)(?:\s+(.*))?$/.exec(schedule.trim().toLowerCase()) ?? [];
  const isNamed = [...PERIODS, 'every', 'cron'].includes(word);
  const bare = schedule.trim();
  const timing = isNamed
    ? { type: `@${word}`, arguments: rest }
    : { type: parseDuration(bare) === undefined ? '@cron' : '@every', arguments: bare };
  nextTime(timing, Date.now());
  return timing;
}

export function formatSchedule({ type, arguments: given }: TriggerSchedule): string {
  if (PERIODS.includes(type.slice(1))) return type.slice(1);
  return type === '@cron' ? given : `${type} ${given}`;
}

export function firesOnce({ type }: TriggerSchedule): boolean {
  return type === '@at' || type === '@in';
}

/** When it fires next, or null for never. Cron lines are in UTC, with or without seconds. */
export function nextTime({ type, arguments: given }: TriggerSchedule, now: number): number | null {
  const refuse = (expected: string): never => {
    throw new ApiError(
      422,
      `“${`${type} ${given}`.replace('@cron ', '').trim()}”: expected ${expected}.`,
      { parameter: 'arguments' },
    );
  };
  const period = SCHEDULES.find((name) => type === `@${name}`);
  if (period || type === '@hourly') {
    if (given) refuse('nothing after it. For a time of day, give a cron line');
    return period ? dueAfter(period, now) : now + 3_600_000;
  }
  if (type === '@every' || type === '@in') {
    const duration = parseDuration(given) ?? -1;
    return duration >= (type === '@in' ? 0 : 1000)
      ? now + duration
      : refuse('a duration such as 30s or 1h30m');
  }
  if (type === '@at')
    return (
      (/^\d{4}-/.test(given) && Date.parse(given)) || refuse('a time such as 2027-03-01T08:00:00Z')
    );
  if (type === '@client') return null;
  if (type !== '@cron')
    refuse('@cron, @every, @hourly, @daily, @weekly, @monthly, @in, @at or @client');
  try {
    const next =
      /^[^\s:]+(?:\s+[^\s:]+){4,5}$/.test(given) &&
      new Cron(given, { utcOffset: 0 }).nextRun(new Date(now));
    if (next) return next.getTime();
  } catch {
    // The library's words name its own parts.
  }
  return refuse('hourly, daily, weekly, monthly, “@every 10m” or a cron line such as “0 6 * * 1”');
}

/** When a trigger fires, in Cozy's words: `@cron` and a line, `@every` and a duration, `@daily`… */
export interface TriggerSchedule {
  type: string;
  arguments: string;
}
