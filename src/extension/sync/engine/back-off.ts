import type { Trouble } from '../../../core/model/locker-link.ts';
import { type Notice, type NoticeCode, noticeOf } from '../../../core/model/notices.ts';
import { explainStorageError } from '../../archive/storage-errors.ts';
import { HttpError } from '../http/http-client.ts';

const BACK_OFF = { first: 2000, longest: 15 * 60_000, longestAsked: 60 * 60_000 };

const NEEDS_THE_PERSON: NoticeCode[] = [
  'locker_revoked',
  'locker_moved',
  'cozy_revoked',
  'cozy_moved',
  'cozy_elsewhere',
];

/** What to keep of a failed pass, after `earlier` others in a row. */
export function troubleOf(
  error: unknown,
  earlier: number,
  explain: (error: unknown) => Notice = noticeOf,
): Trouble {
  const trouble = { notice: explain(explainStorageError(error)), failures: earlier + 1 };
  if (NEEDS_THE_PERSON.includes(trouble.notice.code)) return trouble;
  // At random within its last quarter, so that browsers do not all come back at once.
  const pause = Math.min(BACK_OFF.first * 2 ** earlier, BACK_OFF.longest) * (1 - Math.random() / 4);
  const asked = error instanceof HttpError ? Math.min(error.retryAfter, BACK_OFF.longestAsked) : 0;
  return { ...trouble, retryAt: Date.now() + Math.ceil(Math.max(pause, asked)) };
}

/** If the pause is not over but will be, it asks to be woken then. */
export function isPauseOver({ retryAt }: Trouble, wakeAt: (time: number) => void): boolean {
  if (retryAt === undefined) return false;
  const wait = retryAt - Date.now();
  // A longer wait than any that is ever set means that the clock was put back.
  if (wait <= 0 || wait > BACK_OFF.longestAsked) return true;
  wakeAt(retryAt);
  return false;
}
