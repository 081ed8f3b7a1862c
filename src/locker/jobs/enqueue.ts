// How a job comes to be: by hand, or when a trigger's time has come.

import { ApiError } from '../errors/api-error.ts';
import { RunError } from '../policy/service-limits.ts';
import { firesOnce, nextTime } from '../policy/trigger-schedule.ts';
import { decryptFields } from '../services/accounts.ts';
import { missingFields } from '../services/configure.ts';
import { isPaused, jobRequestFor } from '../services/schedule.ts';
import type { SecretCipher } from '../services/secret-cipher.ts';
import { findCredentials } from '../store/credentials.ts';
import { whileLocked } from '../store/instances.ts';
import { addJob, endJob, hasEnded, type Job, listJobs } from '../store/jobs.ts';
import type { Tenant } from '../store/schema.ts';
import { findService, requireService, type Service } from '../store/services.ts';
import { dropTrigger, findTrigger, type Trigger, writeTrigger } from '../store/triggers.ts';

/** None where its secrets cannot be read, since a run then says that better. */
async function missingAccountFields(
  tenant: Tenant,
  cipher: SecretCipher,
  { manifest, account }: Service,
): Promise<string[]> {
  const row = await findCredentials(tenant, account);
  const fields = row ? decryptFields(cipher, row) : {};
  return fields ? missingFields(manifest, fields) : [];
}

/** Asking again while one is waiting or under way gives that one. */
export function runNow(tenant: Tenant, cipher: SecretCipher, id: string): Promise<Job> {
  return whileLocked(tenant, async (locked) => {
    const service = await requireService(locked, id);
    const missing = await missingAccountFields(locked, cipher, service);
    if (missing.length > 0)
      throw new ApiError(409, `It has not been set up. It needs: ${missing.join(', ')}.`);
    const open = (await listJobs(locked, id)).find(
      (job) => job.trigger === service.trigger && !hasEnded(job),
    );
    return (
      open ?? addJob(locked, jobRequestFor(service), { trigger: service.trigger, isManual: true })
    );
  });
}

/** Gives how many there were. The locker that runs one ends its process within a second or so. */
export async function cancelRuns(tenant: Tenant, id: string): Promise<number> {
  const { code, message } = new RunError('CANCELLED');
  let count = 0;
  for (;;) {
    const open = (await listJobs(tenant, id)).find((job) => !hasEnded(job));
    if (!open) return count;
    if (await endJob(tenant.db, open, { error: { code, message } })) count++;
  }
}

async function shouldSkip(
  tenant: Tenant,
  cipher: SecretCipher,
  trigger: Trigger,
): Promise<boolean> {
  const jobs = (await listJobs(tenant, trigger.service)).filter(
    (job) => job.trigger === trigger.id,
  );
  if (!jobs.every(hasEnded)) return true;
  const service = trigger.service === null ? undefined : await findService(tenant, trigger.service);
  if (!service) return false;
  const isOwn = service.trigger === trigger.id;
  return (
    isPaused(service, jobs[0]) ||
    (isOwn && (await missingAccountFields(tenant, cipher, service)).length > 0)
  );
}

/** Under the lock, one of any number of lockers finds it still due. Times that were missed make one job. */
export function fireTrigger(tenant: Tenant, cipher: SecretCipher, id: string): Promise<void> {
  return whileLocked(tenant, async (locked) => {
    const trigger = await findTrigger(locked, id);
    if (!trigger?.next_at || trigger.next_at > Date.now()) return;
    if (!(await shouldSkip(locked, cipher, trigger)))
      await addJob(locked, trigger, { trigger: id, isManual: false });
    if (firesOnce(trigger)) await dropTrigger(locked, id);
    else await writeTrigger(locked.db, { ...trigger, next_at: nextTime(trigger, Date.now()) });
  });
}
