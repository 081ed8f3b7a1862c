import { fieldValueSchema, type ServiceRun, type ServiceView } from '../../core/model/services.ts';
import { formatSchedule } from '../policy/trigger-schedule.ts';
import { findCredentials } from '../store/credentials.ts';
import { hasEnded, type Job, listJobs } from '../store/jobs.ts';
import type { Tenant } from '../store/schema.ts';
import type { Service } from '../store/services.ts';
import { findTrigger } from '../store/triggers.ts';
import { decryptFields, loginOf, publicFields } from './accounts.ts';
import { allowedHosts, fieldValues, missingFields } from './configure.ts';
import { isPaused } from './schedule.ts';
import type { SecretCipher } from './secret-cipher.ts';
import { accountOfJob, codeNeededBy } from './two-factor.ts';

export function describeRun({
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
export async function describeService(
  tenant: Tenant,
  cipher: SecretCipher,
  service: Service,
): Promise<ServiceView> {
  const { id, manifest, refusedHosts } = service;
  const { slug, kind, name, version, descriptions, provides, requires } = manifest;
  const [row, trigger, jobs] = [
    await findCredentials(tenant, service.account),
    await findTrigger(tenant, service.trigger),
    await listJobs(tenant, id),
  ];
  const account = row && (decryptFields(cipher, row) ?? publicFields(row));
  const values = fieldValues(manifest, account);
  const [current, last] = [jobs.findLast((job) => !hasEnded(job)), jobs.find(hasEnded)];
  const inUse = current?.state === 'running' ? await accountOfJob(tenant, current) : undefined;
  const isSetUp = missingFields(manifest, account).length === 0;
  const isWaiting = isPaused(service, last);
  return {
    ...{ id, slug, kind, name, version, descriptions, provides, requires, isSetUp, refusedHosts },
    doctypes: [...new Set(manifest.permissions.map((rule) => rule.name))],
    fields: manifest.fields.map((field) => ({
      ...field,
      isSet: Object.hasOwn(values, field.name),
      value:
        field.type === 'password' ? undefined : fieldValueSchema.safeParse(values[field.name]).data,
    })),
    account: row && { id: row.id, login: loginOf(publicFields(row)) },
    hosts: Object.keys(allowedHosts(service)),
    schedule: trigger && trigger.type !== '@client' ? formatSchedule(trigger) : null,
    nextRun:
      trigger?.next_at && isSetUp && !isWaiting
        ? new Date(trigger.next_at).toISOString()
        : undefined,
    isPaused: isWaiting,
    needsCode: codeNeededBy(inUse && decryptFields(cipher, inUse)),
    currentRun: current && describeRun(current),
    lastRun: last && describeRun(last),
  };
}
