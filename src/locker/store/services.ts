import { SLUG } from '../../core/model/service-types.ts';
import { ApiError } from '../errors/api-error.ts';
import type { HostRules } from '../policy/host-rules.ts';
import type { Limits } from '../policy/service-limits.ts';
import type { ServiceManifest } from '../policy/service-manifest.ts';
import { isLeased, leaseFor, NO_LEASE } from './leases.ts';
import type { Db, ServiceRow, Tenant } from './schema.ts';
import { dropListeners } from './webhooks.ts';

interface Details {
  /** Stored under the key `terms`. */
  manifest: ServiceManifest;
  /** Where it came from, and where an update is looked for. */
  source: string;
  hosts: HostRules;
  /** Those that its manifest takes from its fields. */
  typedHosts: HostRules;
  refusedHosts: string[];
  /** Those that the operator has changed. */
  limits: Partial<Limits>;
  /** The log's position when it was installed, from which it hears events. */
  since: number;
  /** When its code or its account last changed. */
  changedAt: string;
  account?: string;
  /** The trigger that is its schedule. */
  trigger: string;
}

type StoredDetails = Omit<Details, 'manifest'> & { terms: ServiceManifest };

/** One installed instance of a service or a konnector. */
export type Service = Omit<ServiceRow, 'service' | 'log'> & Details;

const COLUMNS = [
  'instance',
  'id',
  'key',
  'code',
  'revision',
  'holder',
  'held_until',
  'service',
] as const;

function serviceOf({ service, ...row }: Omit<ServiceRow, 'log'>): Service {
  const { terms: manifest, ...details } = JSON.parse(service) as StoredDetails;
  return { ...row, ...details, manifest };
}

export async function listServices({ db, id }: Tenant): Promise<Service[]> {
  const rows = db.selectFrom('services').select(COLUMNS).where('instance', '=', id).orderBy('id');
  return (await rows.execute()).map(serviceOf);
}

export async function findService({ db, id }: Tenant, name: string): Promise<Service | undefined> {
  if (!SLUG.test(name)) return undefined;
  const row = await db
    .selectFrom('services')
    .select(COLUMNS)
    .where('instance', '=', id)
    .where('id', '=', name)
    .executeTakeFirst();
  return row && serviceOf(row);
}

export async function requireService(tenant: Tenant, name: string): Promise<Service> {
  const service = await findService(tenant, name);
  if (service) return service;
  throw new ApiError(404, `No service “${name}” is installed.`);
}

/** Inside the instance's lock. Its lease and its log stay as they are. */
export async function writeService(db: Db, service: Service): Promise<void> {
  const { instance, id, key, code, revision, holder: _, held_until: __, ...details } = service;
  const { manifest: terms, ...others } = details;
  const stored: StoredDetails = { terms, ...others };
  const change = { code, revision, service: JSON.stringify(stored) };
  await db
    .insertInto('services')
    .values({ instance, id, key, log: '', ...NO_LEASE, ...change })
    .onConflict((conflict) => conflict.columns(['instance', 'id']).doUpdateSet(change))
    .execute();
}

/** Inside the instance's lock. Its triggers, jobs and listeners go with it. */
export async function dropService({ db, id }: Tenant, name: string): Promise<void> {
  for (const table of ['triggers', 'jobs'] as const)
    await db.deleteFrom(table).where('instance', '=', id).where('service', '=', name).execute();
  await dropListeners({ db, id }, name);
  await db.deleteFrom('services').where('instance', '=', id).where('id', '=', name).execute();
}

/** Of any number of lockers that saw it free, one gets it. */
export async function claimService(db: Db, seen: Service, holder: string): Promise<boolean> {
  if (seen.holder !== holder && isLeased(seen)) return false;
  const { numUpdatedRows } = await db
    .updateTable('services')
    .set(leaseFor(holder))
    .where('instance', '=', seen.instance)
    .where('key', '=', seen.key)
    .where((row) => row.or([row('held_until', '=', seen.held_until), row('holder', '=', holder)]))
    .executeTakeFirst();
  return numUpdatedRows > 0;
}

/** Gives its revision, or nothing if it is no longer this holder's. */
export async function updateLeasedService(
  db: Db,
  { instance, key }: Service,
  holder: string,
  change: Partial<Pick<ServiceRow, 'holder' | 'held_until' | 'log'>>,
): Promise<number | undefined> {
  const row = await db
    .updateTable('services')
    .set(change)
    .where('instance', '=', instance)
    .where('key', '=', key)
    .where('holder', '=', holder)
    .returning('revision')
    .executeTakeFirst();
  return row?.revision;
}

export async function serviceLog({ db, id }: Tenant, name: string): Promise<string> {
  const row = await db
    .selectFrom('services')
    .select('log')
    .where('instance', '=', id)
    .where('id', '=', name)
    .executeTakeFirst();
  return row?.log ?? '';
}

/** The names of the folders that any instance's services still need. */
export async function foldersInUse(db: Db): Promise<Set<string>> {
  const rows = await db.selectFrom('services').select(['key', 'code']).execute();
  return new Set(rows.flatMap(({ key, code }) => [key, code ?? key]));
}
