// A konnector that needs a code says so in its account's `state`, and watches the account for `twoFACode`.

import type { JsonObject } from '../../core/model/json.ts';
import type { ServiceView } from '../../core/model/services.ts';
import { ApiError } from '../errors/api-error.ts';
import { findCredentials } from '../store/credentials.ts';
import { whileLocked } from '../store/instances.ts';
import { type Job, listJobs } from '../store/jobs.ts';
import type { CredentialsRow, Tenant } from '../store/schema.ts';
import { decryptFields, saveAccount } from './accounts.ts';
import type { SecretCipher } from './secret-cipher.ts';

type Need = ServiceView['needsCode'];

export function codeNeededBy({ state, twoFACode }: JsonObject = {}): Need {
  const [isWaiting, retry, by = 'other'] =
    /^TWOFA_NEEDED(_RETRY)?(?:\.(EMAIL|SMS|APP_CODE|APP))?$/.exec(`${state}`) ?? [];
  return isWaiting && !twoFACode
    ? { by: by.toLowerCase() as NonNullable<Need>['by'], isRetry: Boolean(retry) }
    : undefined;
}

export function accountOfJob(
  tenant: Tenant,
  job: Job | undefined,
): Promise<CredentialsRow | undefined> {
  return findCredentials(tenant, job?.message.account);
}

export function giveCode(
  tenant: Tenant,
  cipher: SecretCipher,
  service: string,
  code: string,
): Promise<void> {
  return whileLocked(tenant, async (locked) => {
    const row = await accountOfJob(
      locked,
      (await listJobs(locked, service)).find(({ state }) => state === 'running'),
    );
    const fields = row && decryptFields(cipher, row);
    if (!codeNeededBy(fields)) throw new ApiError(409, 'It is not waiting for a code.');
    await saveAccount(locked, cipher, row, { ...fields, twoFACode: code });
  });
}

/** What an earlier run left must not be taken for this one's. */
export function clearCode(tenant: Tenant, cipher: SecretCipher, job: Job): Promise<void> {
  return whileLocked(tenant, async (locked) => {
    const row = await accountOfJob(locked, job);
    const { state, twoFACode, ...others } = (row && decryptFields(cipher, row)) ?? {};
    if (twoFACode || codeNeededBy({ state })) await saveAccount(locked, cipher, row, others);
  });
}
