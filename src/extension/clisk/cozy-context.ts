// Cozy's side of a run, as bundles read it: the account, the trigger, and the codes of errors.

import type { Json, JsonObject } from '../../core/model/json.ts';
import { type Problem, problem } from '../../core/model/notices.ts';
import type { Account } from '../../core/model/runs.ts';
import { FORCE_FULL_SYNC } from '../../kit/full-sync.ts';
import type { RunContext } from '../../kit/launcher.ts';
import { withoutSecretsInText } from './redact-secrets.ts';

type AccountName = Pick<Account, 'source' | 'identifier'>;

export function accountAndTrigger(
  slug: string,
  { source, identifier }: AccountName,
  state: RunContext['trigger']['current_state'],
): JsonObject {
  const id = source.slice(source.lastIndexOf('/') + 1);
  const { last_execution: last, last_full_sync: lastFull, status } = state;
  // A run that fell short is told by a failure after the last success, and a quick one must not
  // put off the full one, which the library counts from `last_execution`.
  const lastFailure = status === 'errored' ? new Date().toISOString() : undefined;
  return {
    account: {
      _id: id,
      id,
      _type: 'io.cozy.accounts',
      account_type: slug,
      auth: { accountName: identifier },
    },
    trigger: {
      _id: id,
      type: '@client',
      worker: 'client',
      message: { account: id, konnector: slug, folder_to_save: id },
      current_state: {
        trigger_id: id,
        status,
        last_execution: lastFull && last,
        last_success: last,
        last_failure: lastFailure,
      },
    },
  };
}

export function contextFor(
  manifest: string,
  slug: string,
  account: AccountName,
  { trigger, flags }: RunContext,
  files: Json | undefined,
): JsonObject {
  // Konnectors with their own rule never read the flag, but read everything if they have not run yet.
  const state = { ...trigger.current_state };
  if (flags[FORCE_FULL_SYNC]) state.last_full_sync = undefined;
  const given = accountAndTrigger(slug, account, state);
  const id = crypto.randomUUID();
  const message = (given.trigger as JsonObject).message;
  return {
    ...given,
    manifest: JSON.parse(manifest),
    job: {
      _id: id,
      state: 'running',
      trigger_id: (given.trigger as JsonObject)._id,
      message,
      started_at: new Date().toISOString(),
    },
    sourceAccountIdentifier: account.identifier,
    flags,
    existingFilesIndex: files,
  };
}

/** An error's code is its message, and its kind is what stands before the first dot. */
export function problemForCode(message: string, site: string): Problem {
  if (message === 'UNKNOWN_ERROR.PARTIAL_SYNC') return problem('partial_sync', {});
  switch (message.split('.')[0]) {
    case 'LOGIN_FAILED':
    case 'CHALLENGE_ASKED':
    case 'CAPTCHA_RESOLUTION_FAILED':
      return problem('login_failed', { site });
    case 'USER_ACTION_NEEDED':
    case 'TERMS_VERSION_MISMATCH':
      return problem('action_needed', { site });
    case 'VENDOR_DOWN':
    case 'MAINTENANCE':
      return problem('vendor_down', { site });
    default:
      return problem('bundle_failed', { message: withoutSecretsInText(message.slice(0, 1000)) });
  }
}
