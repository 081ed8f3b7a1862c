import type { BundleNotices } from './bundle-notices.ts';
import type { CozyNotices } from './cozy-notices.ts';
import type { EngineNotices } from './engine-notices.ts';
import type { LockerNotices } from './locker-notices.ts';
import type { PersonalFileNotices } from './personal-file-notices.ts';
import type { QueryNotices } from './query-notices.ts';
import type { SiteNotices } from './site-notices.ts';
import type { StatementNotices } from './statement-notices.ts';

/**
 * The one vocabulary for what a run has to tell a person. A notice is data, so that each page
 * words it in its own language: the text for `code` is the message `notice_<code>`.
 */
export interface NoticeParams
  extends BundleNotices,
    CozyNotices,
    EngineNotices,
    LockerNotices,
    PersonalFileNotices,
    QueryNotices,
    SiteNotices,
    StatementNotices {
  // The person has to act.
  signed_out: { site: string };
  wrong_account: { expected: string; found: string };
  no_permission: { site: string };
  no_connector: { site: string };
  disk_full: Empty;
  storage_failed: Empty;
  newer_archive: { version: number };
  log_damaged: { position: number };
  cannot_merge: Empty;
  no_such_record: Empty;
  nothing_chosen: Empty;
  payment_taken: Empty;
  export_no_room: Empty;
  file_damaged: { name: string };
  bad_pattern: { name: string };
  not_a_backup: Empty;
  newer_backup: { version: number };
  erased_meanwhile: Empty;
  backup_damaged: { part: string };
  background_stopped: Empty;
  outcome_unknown: Empty;

  // The run stopped early, and the next one carries on.
  cancelled: Empty;
  tab_closed: Empty;
  tab_suspended: Empty;
  interrupted: Empty;
  time_limit: { minutes: number };
  rate_limited: { site: string };

  // Something is missing from the run.
  shortfall: { list: string; found: number; expected: number };
  page_missing: { list: string; page: number };
  detail_missing: { item: string };
  file_missing: { item: string };
  item_skipped: { item: string };
  part_skipped: { part: string };
  more_problems: { count: number };

  // Causes.
  unreachable: { site: string };
  http_status: { status: number };
  left_site: Empty;
  asked_to_sign_in: Empty;
  unreadable: { what: string };
  page_for_file: Empty;
  wrong_bytes: { expected: string };
  empty_file: Empty;
  file_cut_off: Empty;
  too_large: { megabytes: number };
  invalid_record: { reason: string };
  note_too_long: { length: number };
  too_many_notes: { count: number };
  edit_before_record: { id: string };
  bad_amount: { text: string };
  bad_date: { text: string };
  ambiguous_date: { text: string };
  timed_out: { what: string; seconds: number };
  page_changed: Empty;
  host_refused: { host: string };
  type_refused: { type: string };
  unexpected: { message: string };

  // Steps, for the progress line and the run's log.
  opening: { site: string };
  waiting_for_person: { site: string };
  full_sync: { account: string };
  quick_sync: { account: string };
  page_read: { list: string; page: number; count: number };
  backing_off: { site: string; seconds: number };
  password_used: Empty;
  password_saved: Empty;
  note: { text: string };
}

type Empty = Record<never, never>;
export type NoticeCode = keyof NoticeParams;

export interface Notice {
  code: NoticeCode;
  params: Record<string, string | number>;
  cause?: Notice;
}

const MAX_PARAM_LENGTH = 300;

export function notice<Code extends NoticeCode>(
  code: Code,
  params: NoticeParams[Code],
  cause?: Notice,
): Notice {
  const clipped = Object.entries<string | number>(params).map(([name, value]) => [
    name,
    typeof value === 'string' && value.length > MAX_PARAM_LENGTH
      ? `${value.slice(0, MAX_PARAM_LENGTH)}…`
      : value,
  ]);
  return { code, params: Object.fromEntries(clipped), ...(cause && { cause }) };
}

/** An error that can be explained to a person. */
export class Problem extends Error {
  override name = 'Problem';
  readonly notice: Notice;

  constructor(reason: Notice) {
    super(`${reason.code} ${JSON.stringify(reason.params)}`);
    this.notice = reason;
  }
}

export function problem<Code extends NoticeCode>(code: Code, params: NoticeParams[Code]): Problem {
  return new Problem(notice(code, params));
}

export function noticeOf(error: unknown): Notice {
  if (error instanceof Problem) return error.notice;
  return notice('unexpected', { message: error instanceof Error ? error.message : String(error) });
}

export function isProblem(error: unknown, code: NoticeCode): error is Problem {
  return error instanceof Problem && error.notice.code === code;
}

const ENDS_RUN: ReadonlySet<NoticeCode> = new Set([
  'signed_out',
  'wrong_account',
  'disk_full',
  'storage_failed',
  'cancelled',
  'tab_closed',
  'tab_suspended',
  'time_limit',
  'rate_limited',
  'recipe_outdated',
  'bundle_over_limit',
]);

/** Whether an error would hit every later item too. Any other costs only the item at hand. */
export function endsRun(error: unknown): boolean {
  return error instanceof Problem && ENDS_RUN.has(error.notice.code);
}
