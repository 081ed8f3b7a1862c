import { randomInt } from 'node:crypto';
import { sql } from 'kysely';
import { emptyTallies, type Tallies } from '../../core/collections/stored-record.ts';
import { isLoopbackHost } from '../../core/model/hosts.ts';
import type { LogHead } from '../../core/model/log-lines.ts';
import type { ServiceType } from '../../core/model/service-types.ts';
import { ApiError } from '../errors/api-error.ts';
import { compiledOnce } from './compiled-query.ts';
import type { Engine } from './engine.ts';
import { readFormat } from './meta.ts';
import { LOCKER_FORMAT } from './migrations.ts';
import type { Db, InstanceRow, Tenant } from './schema.ts';
import { TENANT_TABLES } from './table-layouts.ts';

export const FIRST_HOST = 'localhost';

/** What an instance holds, kept with each commit so that no request has to count. */
export interface Summary {
  tallies: Tallies;
  /** The last position of each service type. */
  lastOfType: Partial<Record<ServiceType, number>>;
  /** Pairs of a service and a type that it has written, as `slug type`. */
  provided: string[];
}

export function emptySummary(): Summary {
  return { tallies: emptyTallies(), lastOfType: {}, provided: [] };
}

export function summaryOf({ summary }: InstanceRow): Summary {
  return JSON.parse(summary) as Summary;
}

export function headOf({ head_seq, head_chain }: InstanceRow): LogHead {
  return { seq: head_seq, chain: head_chain };
}

/** The types that sources have written, or that one service has. */
export function storedServiceTypes(instance: InstanceRow, service?: string): ServiceType[] {
  const pairs = summaryOf(instance).provided.map((pair) => pair.split(' '));
  const types = pairs.filter(([slug]) => (service ?? slug) === slug).map(([, type]) => type);
  return [...new Set(types as ServiceType[])].sort();
}

export async function addInstance(
  db: Db,
  fields: Pick<InstanceRow, 'host'> & Partial<InstanceRow>,
): Promise<InstanceRow> {
  const row: InstanceRow = {
    id: randomInt(1, 2 ** 47),
    is_first: 0,
    is_blocked: 0,
    moved_to: null,
    quota: null,
    used: 0,
    head_seq: 0,
    head_chain: '',
    summary: JSON.stringify(emptySummary()),
    linked_up_to: 0,
    projected: -1,
    passphrase: null,
    terms: null,
    legacy_form_up_to: null,
    ...fields,
  };
  await db.insertInto('instances').values(row).execute();
  return row;
}

export function listInstances(db: Db): Promise<InstanceRow[]> {
  return db
    .selectFrom('instances')
    .selectAll()
    .orderBy('is_first', 'desc')
    .orderBy('host')
    .execute();
}

export async function headsOf(
  db: Db,
  ids: number[],
): Promise<Pick<InstanceRow, 'id' | 'head_seq'>[]> {
  if (ids.length === 0) return [];
  return db.selectFrom('instances').select(['id', 'head_seq']).where('id', 'in', ids).execute();
}

const instanceNamed = compiledOnce((db, host: string) =>
  db.selectFrom('instances').selectAll().where('host', '=', host),
);
const firstInstance = compiledOnce((db) =>
  db.selectFrom('instances').selectAll().where('is_first', '=', sql.lit(1)),
);

/** By its own name, or the first one under any name of loopback that is not a subdomain. */
export function instanceAt(db: Db, hostname: string): Promise<InstanceRow | undefined> {
  const isLoopback = isLoopbackHost(hostname) && !hostname.endsWith('.localhost');
  return isLoopback ? firstInstance(db) : instanceNamed(db, hostname);
}

export function readInstance({ db, id }: Tenant): Promise<InstanceRow> {
  return db
    .selectFrom('instances')
    .selectAll()
    .where('id', '=', id)
    .executeTakeFirstOrThrow(noInstance);
}

export async function updateInstance(
  { db, id }: Tenant,
  change: Partial<InstanceRow>,
): Promise<void> {
  await db.updateTable('instances').set(change).where('id', '=', id).execute();
}

/**
 * One transaction, during which nothing else writes to the instance. Positions are given out
 * under this lock, so they commit in order and a reader of the feed can skip none.
 */
export function whileLocked<Result>(
  { db, id }: Tenant,
  work: (tenant: Tenant, instance: InstanceRow) => Promise<Result>,
): Promise<Result> {
  return db.transaction().execute(async (transaction) => {
    const instance = await transaction
      .updateTable('instances')
      .set((row) => ({ used: row.ref('used') }))
      .where('id', '=', id)
      .returningAll()
      .executeTakeFirstOrThrow(noInstance);
    await assertNotMigrated(transaction);
    return work({ db: transaction, id }, instance);
  });
}

/** Waits for the writes that are under way, and holds back others until this transaction ends. */
export async function lockAllInstances(db: Db): Promise<void> {
  await db
    .updateTable('instances')
    .set((row) => ({ id: row.ref('id') }))
    .execute();
}

/** A newer Garner may have migrated the locker since this process opened it. */
async function assertNotMigrated(db: Db): Promise<void> {
  if (((await readFormat(db)) ?? LOCKER_FORMAT) > LOCKER_FORMAT)
    throw new ApiError(503, 'A newer Garner has migrated this locker. Restart it with that one.');
}

export function assertWithinQuota({ quota }: InstanceRow, needed: number): void {
  if (quota !== null && needed > quota) {
    const message = `This would take ${needed} bytes, and the quota is ${quota}.`;
    throw new ApiError(413, message, { code: 'quota_full' });
  }
}

/** Inside its lock. Its bytes go with the next sweep of files. */
export async function dropInstance({ db, id }: Tenant): Promise<void> {
  await db.updateTable('files').set({ state: 'gone' }).where('instance', '=', id).execute();
  for (const table of TENANT_TABLES.filter((name) => name !== 'files'))
    await db.deleteFrom(table).where('instance', '=', id).execute();
  await db.deleteFrom('instances').where('id', '=', id).execute();
}

export function tenantOf({ db }: Pick<Engine, 'db'>, { id }: Pick<InstanceRow, 'id'>): Tenant {
  return { db, id };
}

export function noInstance(): ApiError {
  return new ApiError(404, 'There is no locker at this address.', { code: 'no_instance' });
}
