import { ID } from '../../core/model/ids.ts';
import type { JsonObject } from '../../core/model/json.ts';
import type { ServiceRun } from '../../core/model/services.ts';
import { randomSecret } from '../access/secrets.ts';
import { ApiError } from '../errors/api-error.ts';
import { NO_LEASE } from './leases.ts';
import type { Db, JobRow, Tenant } from './schema.ts';

export const WORKERS = ['konnector', 'service', 'log', 'sendmail'] as const;

const MAX_WAITING = 100;
/** For each service, and for all jobs that are no service's. */
const ENDED_KEPT = 20;

/** What is to be done. */
export interface JobRequest {
  worker: (typeof WORKERS)[number];
  service: string | null;
  message: JsonObject;
  /** In seconds. It can only shorten the service's own limit. */
  timeout?: number;
}

type Details = JobRequest & Omit<ServiceRun, 'id' | 'state'>;
export type Job = Omit<JobRow, 'job' | 'log'> & Details;

const COLUMNS = [
  'jobs.instance',
  'jobs.id',
  'service',
  'trigger',
  'state',
  'number',
  'holder',
  'held_until',
  'job',
] as const;

function jobOf({ job, ...row }: Omit<JobRow, 'log'>): Job {
  return { ...(JSON.parse(job) as Details), ...row };
}

function rowOf(job: Job): Omit<JobRow, 'log'> {
  const { instance, id, service, trigger, state, number, holder, held_until, ...details } = job;
  const row = { instance, id, service, trigger, state, number, holder, held_until };
  return { ...row, job: JSON.stringify(details) };
}

export function hasEnded({ state }: Pick<Job, 'state'>): boolean {
  return state === 'done' || state === 'errored';
}

/** The newest first. */
export async function listJobs({ db, id }: Tenant, service?: string | null): Promise<Job[]> {
  let jobs = db.selectFrom('jobs').select(COLUMNS).where('instance', '=', id);
  if (service !== undefined) jobs = jobs.where('service', service === null ? 'is' : '=', service);
  return (await jobs.orderBy('number', 'desc').execute()).map(jobOf);
}

export async function findJob(
  { db, id }: Tenant,
  name: string,
): Promise<(Job & { log: string }) | undefined> {
  if (!ID.test(name)) return undefined;
  const row = await db
    .selectFrom('jobs')
    .selectAll()
    .where('instance', '=', id)
    .where('id', '=', name)
    .executeTakeFirst();
  return row && { ...jobOf(row), log: row.log };
}

/** Inside the instance's lock. The oldest of its kind that have ended make room. */
export async function addJob(
  tenant: Tenant,
  { worker, service, message, timeout }: JobRequest,
  cause: Pick<Job, 'trigger' | 'isManual'>,
): Promise<Job> {
  const { db, id: instance } = tenant;
  const all = await listJobs(tenant);
  if (all.filter((job) => !hasEnded(job)).length >= MAX_WAITING)
    throw new ApiError(
      429,
      `${MAX_WAITING} jobs are waiting already.`,
      {},
      { 'retry-after': '60' },
    );
  const old = all.filter((job) => job.service === service && hasEnded(job)).slice(ENDED_KEPT);
  for (const { id } of old)
    await db.deleteFrom('jobs').where('instance', '=', instance).where('id', '=', id).execute();
  const job: Job = {
    ...{ instance, id: randomSecret(16), worker, service, message, timeout, ...cause, ...NO_LEASE },
    state: 'queued',
    number: (all[0]?.number ?? 0) + 1,
    queuedAt: new Date().toISOString(),
    created: 0,
  };
  await db
    .insertInto('jobs')
    .values({ ...rowOf(job), log: '' })
    .execute();
  return job;
}

/** Changes a job only if it is still in the state, and with the holder, that `seen` has. */
export async function advanceJob(
  db: Db,
  seen: Job,
  change: Partial<Job>,
): Promise<Job | undefined> {
  const job = { ...seen, ...change };
  const { numUpdatedRows } = await db
    .updateTable('jobs')
    .set(rowOf(job))
    .where('instance', '=', seen.instance)
    .where('id', '=', seen.id)
    .where('state', '=', seen.state)
    .where('holder', seen.holder === null ? 'is' : '=', seen.holder)
    .executeTakeFirst();
  return numUpdatedRows > 0 ? job : undefined;
}

export function endJob(
  db: Db,
  seen: Job,
  result: Partial<Pick<Job, 'error' | 'created'>>,
): Promise<Job | undefined> {
  const state = result.error ? 'errored' : 'done';
  return advanceJob(db, seen, {
    ...result,
    ...NO_LEASE,
    state,
    finishedAt: new Date().toISOString(),
  });
}

export async function writeJobLog(db: Db, { instance, id }: Job, log: string): Promise<void> {
  await db
    .updateTable('jobs')
    .set({ log })
    .where('instance', '=', instance)
    .where('id', '=', id)
    .execute();
}

/** Those of every open instance that have not ended, each instance's oldest first. */
export async function unfinishedJobs(db: Db): Promise<Job[]> {
  const rows = await db
    .selectFrom('jobs')
    .innerJoin('instances', 'instances.id', 'jobs.instance')
    .select(COLUMNS)
    .where('state', 'in', ['queued', 'running'])
    .where('is_blocked', '=', 0)
    .where('moved_to', 'is', null)
    .orderBy('number')
    .execute();
  return rows.map(jobOf);
}
