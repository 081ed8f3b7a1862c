import type { MessageName } from '../../../src/core/model/locales.ts';
import type { RunStatus } from '../../../src/core/model/runs.ts';
import type { ServiceRun } from '../../../src/core/model/services.ts';
import { say } from '../../components/format.ts';

/** By what the person has to do next. */
const ERROR_MESSAGES: [RegExp, MessageName][] = [
  [/^LOGIN_FAILED/, 'service_login_failed'],
  [/^USER_ACTION_NEEDED\.TWOFA/, 'service_code_expired'],
  [/^(?:USER_ACTION_NEEDED|CHALLENGE_ASKED|TERMS_VERSION_MISMATCH)/, 'service_act_on_site'],
  [/^(?:VENDOR_DOWN|MAINTENANCE)/, 'service_site_down'],
  [/^INCOMPLETE$|PARTIAL_SYNC$/, 'service_incomplete'],
  [/^TIME_LIMIT$/, 'service_time_limit'],
  [/^(?:MEMORY|PROCESS|OUTPUT|DISK)_LIMIT$/, 'service_over_limit'],
  [/^DISK_QUOTA_EXCEEDED$/, 'notice_locker_full'],
  [/^NO_SANDBOX$/, 'services_refused'],
  [/^(?:NOT_SET_UP|SECRETS_UNREADABLE)$/, 'service_set_up_again'],
  [/^CANCELLED$/, 'service_cancelled'],
  [/^INTERRUPTED$/, 'service_interrupted'],
];

function messageFor(code: string): MessageName {
  return ERROR_MESSAGES.find(([codes]) => codes.test(code))?.[1] ?? 'service_failed';
}

export function statusOf({ state, error }: ServiceRun): RunStatus {
  if (!error) return state === 'done' ? 'ok' : 'running';
  const message = messageFor(error.code);
  if (message === 'service_incomplete') return 'incomplete';
  return /login_failed|code_expired|act_on_site/.test(message) ? 'signed-out' : 'failed';
}

/** "Nothing new" would be a claim that only a whole run can make. */
export function resultText({ state, created }: ServiceRun): string {
  if (created > 0) return say('service_created', { count: created });
  return state === 'done' ? say('result_nothing') : '';
}

/** What went wrong, then the service's own words where it has more than a code. */
export function problemsOf({ error }: ServiceRun): string[] {
  if (!error) return [];
  const hasDetails =
    /\s/.test(error.message) && !/^(?:CANCELLED|INTERRUPTED|TIME_LIMIT)$/.test(error.code);
  return [say(messageFor(error.code)), ...(hasDetails ? [error.message] : [])];
}
