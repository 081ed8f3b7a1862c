import { fieldValueSchema, type ServiceRun, type ServiceView } from '../../core/model/services.ts';
import { formatSchedule } from '../policy/trigger-schedule.ts';
import { findCredentials } from '../store/credentials.ts';
import { hasEnded, type Job, listJobs } from '../store/jobs.ts';
import type { Tenant } from '../store/schema.ts';
import type { Service } from '../store/services.ts';
import { findTrigger } from '../store/triggers.ts';
import { loginOf, openedFields, shownFields } from './accounts.ts';
import { isPaused } from './schedule.ts';
import type { SecretCipher } from './secret-cipher.ts';
import { hostsOf, missingFields, valuesOf } from './set-up.ts';
import { accountOfJob, codeNeededBy } from './two-factor.ts';

export function runOf({
  id,
  state,
  isManual,
  queuedAt,
  startedAt,
  finishedAt,
  created,
  error,
}: Job): ServiceRun {
  return { id, state, isManual, queuedAt, startedAt, finishedAt, created, error };
}

/** A service as its owner sees it. */
export async function viewOf(
  tenant: Tenant,
  cipher: SecretCipher,
  service: Service,
): Promise<ServiceView> {
  const { id, terms, refusedHosts } = service;
  const { slug, kind, name, version, descriptions, provides, requires } = terms;
  const [row, trigger, jobs] = [
    await findCredentials(tenant, service.account),
    await findTrigger(tenant, service.trigger),
    await listJobs(tenant, id),
  ];
  const account = row && (openedFields(cipher, row) ?? shownFields(row));
  const values = valuesOf(terms, account);
  const [current, last] = [jobs.findLast((job) => !hasEnded(job)), jobs.find(hasEnded)];
  const inUse = current?.state === 'running' ? await accountOfJob(tenant, current) : undefined;
  const isSetUp = missingFields(terms, account).length === 0;
  const isWaiting = isPaused(service, last);
  return {
    ...{ id, slug, kind, name, version, descriptions, provides, requires, isSetUp, refusedHosts },
    doctypes: [...new Set(terms.permissions.map((rule) => rule.name))],
    fields: terms.fields.map((field) => ({
      ...field,
      isSet: Object.hasOwn(values, field.name),
      value:
        field.type === 'password' ? undefined : fieldValueSchema.safeParse(values[field.name]).data,
    })),
    account: row && { id: row.id, login: loginOf(shownFields(row)) },
    hosts: Object.keys(hostsOf(service)),
    schedule: trigger && trigger.type !== '@client' ? formatSchedule(trigger) : null,
    nextRun:
      trigger?.next_at && isSetUp && !isWaiting
        ? new Date(trigger.next_at).toISOString()
        : undefined,
    isPaused: isWaiting,
    needsCode: codeNeededBy(inUse && openedFields(cipher, inUse)),
    currentRun: current && runOf(current),
    lastRun: last && runOf(last),
  };
}
