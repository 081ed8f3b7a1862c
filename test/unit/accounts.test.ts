import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diagnosticReport } from '../../src/core/model/diagnostic-report.ts';
import { isPublicName } from '../../src/core/model/hosts.ts';
import { notice } from '../../src/core/model/notices.ts';
import { dueAfter, dueTime } from '../../src/core/model/schedules.ts';
import { saveList } from '../../src/kit/lists.ts';

test.each([
  ['daily', '2026-03-28', '2026-03-29'],
  ['weekly', '2026-12-28', '2027-01-04'],
  ['monthly', '2026-01-31', '2026-02-28'],
  ['monthly', '2026-12-15', '2027-01-15'],
])('a %s sync on %s is next due on %s', (schedule, last, next) => {
  expect(dueAfter(schedule, Date.parse(`${last}T09:00Z`))).toBe(Date.parse(`${next}T09:00Z`));
});

test('a due time set by a wrong clock does not stop a schedule', () => {
  const now = Date.parse('2026-06-01');
  expect(dueTime({ schedule: 'daily', nextSync: '2026-06-01T20:00Z' }, now)).toBe(
    Date.parse('2026-06-01T20:00Z'),
  );
  expect(dueTime({ schedule: 'daily', nextSync: '2031-01-01T00:00Z' }, now)).toBe(now);
  expect(dueTime({ nextSync: '2026-01-01T00:00Z' }, now)).toBeUndefined();
});

test('a list stops at the first page that is wholly before the range, and opens nothing outside it', async () => {
  const pages = [
    ['2026-03-01', '2025-12-01'],
    ['2025-06-01', '2024-12-01'],
    ['2024-06-01'],
    ['2023-01-01'],
  ];
  const [read, opened] = [[], []];
  const nothing = () => {};
  const launcher = {
    range: { from: '2025-01-01', to: '2025-12-31' },
    holdings: async (rows) => rows.map(() => 'none'),
    ...{ save: nothing, log: nothing, progress: nothing },
  };
  const list = {
    name: 'Bills',
    first: '0',
    newestFirst: true,
    read: async (number) =>
      read.push(number) && { items: pages[number], next: `${Number(number) + 1}` },
    key: (day) => day,
    date: (day) => day,
    withDetail: async (day) => opened.push(day) && {},
  };
  await saveList(launcher, list, true);
  expect([read, opened]).toEqual([
    ['0', '1', '2'],
    ['2025-12-01', '2025-06-01'],
  ]);
});

test('no text of a run reaches its report', () => {
  const personal = fc.stringMatching(/^Q[a-zé]{4,8}(?:[ @.-]\d{3,6})?$/);
  fc.assert(
    fc.property(personal, (text) => {
      const causes = [
        notice('unreadable', { what: text }),
        notice('bad_amount', { text }),
        notice('unexpected', { message: text }),
      ];
      const problems = [
        ...causes.map((cause) => notice('item_skipped', { item: text }, cause)),
        notice('note', { text }),
      ];
      const startedAt = '2026-01-01T00:00:00Z';
      const log = problems.map((each) => ({ time: startedAt, level: 'warn', notice: each }));
      const run = {
        connector: 'demo',
        site: text,
        account: text,
        status: 'failed',
        startedAt,
        problems,
        log,
      };
      const report = diagnosticReport(run, { garner: '1', browser: 'B', namesSite: false });
      expect(report).not.toMatch(/Q|2026/);
      expect(report).toContain('item_skipped <- bad_amount text="aaaaa');
    }),
  );
});

test.each([
  'localhost',
  'printer.local',
  '10.0.0.1',
  '[::1]',
  '*.shop.test',
  'shop.test:8443',
  'intranet',
  'a.test/b',
])('a page cannot name %s as a host for its files', (host) =>
  expect([isPublicName(host), isPublicName('files.shop.test')]).toEqual([false, true]),
);
