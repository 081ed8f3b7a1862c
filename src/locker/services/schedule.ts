// A service's schedule is a trigger like any other, so Cozy's clients see it too.

import { nextTime, parseSchedule } from '../policy/trigger-schedule.ts';
import type { Job, JobRequest } from '../store/jobs.ts';
import type { Tenant } from '../store/schema.ts';
import type { Service } from '../store/services.ts';
import { findTrigger, writeTrigger } from '../store/triggers.ts';

/** As in Cozy: to try again with the same password would have the site lock its owner out. */
const NEEDS_THE_PERSON = /^(?:LOGIN_FAILED|USER_ACTION_NEEDED(?!\.CGU_FORM))/;

export function jobRequestFor({ id, manifest: { kind }, account }: Service): JobRequest {
  return {
    worker: kind,
    service: id,
    message: { [kind === 'konnector' ? kind : 'slug']: id, ...(account && { account }) },
  };
}

/** Inside the instance's lock. Null is for runs by hand alone, and undefined keeps the times that it has. */
export async function writeSchedule(
  tenant: Tenant,
  service: Service,
  schedule?: string | null,
): Promise<void> {
  const existing = schedule === undefined ? await findTrigger(tenant, service.trigger) : undefined;
  const timing = schedule ? parseSchedule(schedule) : { type: '@client', arguments: '' };
  const own = {
    instance: tenant.id,
    id: service.trigger,
    ...timing,
    next_at: nextTime(timing, Date.now()),
  };
  await writeTrigger(tenant.db, { ...own, ...existing, ...jobRequestFor(service) });
}

/** Until the service is changed or run by hand. */
export function isPaused({ changedAt }: Service, last: Job | undefined): boolean {
  return NEEDS_THE_PERSON.test(last?.error?.code ?? '') && `${last?.startedAt}` > changedAt;
}
