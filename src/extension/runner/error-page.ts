// A site's error page is no change of the site, and no empty list either.

import { type Notice, type NoticeCode, notice } from '../../core/model/notices.ts';
import { withTimeout } from '../platform/timeouts.ts';
import type { RunLauncher } from './launcher.ts';

const ANSWER_TIMEOUT = 3000;

/** What a connector says of a page that it cannot make sense of. */
const MISREADINGS: ReadonlySet<NoticeCode> = new Set([
  'recipe_outdated',
  'no_bills',
  'unreadable',
  'account_unclear',
  'still_loading',
  'timed_out',
  'unexpected',
]);

/** The HTTP status of the page in the run's tab, if that is an error. */
export async function errorStatusIn(launcher: RunLauncher): Promise<number | undefined> {
  const asked = launcher.evaluate(
    () =>
      (performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming | undefined)
        ?.responseStatus,
    [],
  );
  const status = await withTimeout(ANSWER_TIMEOUT, asked, launcher.signal).catch(() => undefined);
  return typeof status === 'number' && status >= 400 ? status : undefined;
}

/** The true reason for a run's end, where the connector has stumbled on an error page. */
export async function blameErrorPage(
  launcher: RunLauncher,
  site: string,
  reason: Notice,
): Promise<Notice> {
  const status = MISREADINGS.has(reason.code) && (await errorStatusIn(launcher));
  if (!status) return reason;
  return status === 401 ? notice('signed_out', { site }) : notice('http_status', { status });
}
