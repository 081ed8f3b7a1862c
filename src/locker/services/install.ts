import { randomSecret } from '../access/secrets.ts';
import { ApiError } from '../errors/api-error.ts';
import { type HostRules, isLocalRule } from '../policy/host-rules.ts';
import { describeRights, type ServiceManifest, serviceGrant } from '../policy/service-manifest.ts';
import type { Engine } from '../store/engine.ts';
import { removeGoneFiles } from '../store/files.ts';
import { tenantOf, whileLocked } from '../store/instances.ts';
import { isLeased, NO_LEASE } from '../store/leases.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import {
  dropService,
  listServices,
  requireService,
  type Service,
  writeService,
} from '../store/services.ts';
import { addListener, dropListeners } from '../store/webhooks.ts';
import { removeAccount } from './accounts.ts';
import type { FetchedService, Folders } from './fetch-service.ts';
import { releaseUnusedCode, removeFolder, storeCode } from './folders.ts';
import { placeholdersIn } from './read-manifest.ts';
import { writeSchedule } from './schedule.ts';

const MAX_SERVICES = 100;

/** Installing approves a manifest's hosts, but never one on the server itself. */
function hostsAskedBy({ hosts }: ServiceManifest): HostRules {
  const plain = hosts.filter((rule) => placeholdersIn(rule).length === 0 && !isLocalRule(rule));
  return Object.fromEntries(plain.map((rule) => [rule, 'public']));
}

/** The first instance's id is its slug. The others are numbered. */
function freeId(slug: string, services: Service[]): string {
  for (let count = 1; ; count++) {
    const id = count === 1 ? slug : `${slug}-${count}`;
    if (!services.some((service) => service.id === id)) return id;
  }
}

function add(
  tenant: Tenant,
  given: Pick<Service, 'manifest' | 'source' | 'code'> & Partial<Service>,
): Promise<Service> {
  const { manifest, source, code, hosts = hostsAskedBy(manifest), limits = {} } = given;
  return whileLocked(tenant, async (locked, instance) => {
    const others = await listServices(locked);
    if (others.length >= MAX_SERVICES)
      throw new ApiError(409, `A locker has ${MAX_SERVICES} services at most.`);
    const service: Service = {
      ...{
        instance: tenant.id,
        id: freeId(manifest.slug, others),
        key: randomSecret(16),
        revision: 1,
        ...NO_LEASE,
      },
      ...{ manifest, source, code, hosts, limits, typedHosts: {}, refusedHosts: [] },
      since: instance.head_seq,
      changedAt: new Date().toISOString(),
      trigger: randomSecret(16),
    };
    await writeService(locked.db, service);
    await releaseUnusedCode(locked);
    await writeSchedule(locked, service, manifest.schedule ?? null);
    for (const [type, path] of manifest.events)
      await addListener(locked, service.id, type, path, service.since);
    return service;
  });
}

export async function addService(
  engine: Engine,
  instance: InstanceRow,
  { code, ...fetched }: FetchedService,
): Promise<Service> {
  return add(tenantOf(engine, instance), {
    ...fetched,
    code: code ? await storeCode(engine, instance.id, code) : null,
  });
}

/** Another instance, with its hosts and limits and nothing else of it. */
export async function copyService(tenant: Tenant, id: string): Promise<Service> {
  return add(tenant, await requireService(tenant, id));
}

/** What a new version may do that the installed one may not. */
export function newRights({ manifest: installed }: Service, manifest: ServiceManifest): string[] {
  if (installed.slug !== manifest.slug || installed.kind !== manifest.kind)
    throw new ApiError(
      409,
      `That is the ${manifest.kind} ${manifest.slug}, and this is the ${installed.kind} ${installed.slug}.`,
    );
  return describeRights(manifest).filter((right) => !describeRights(installed).includes(right));
}

/** Its state, account, schedule and place among the events stay. A process that is running is ended. */
export async function updateService(
  engine: Engine,
  instance: InstanceRow,
  id: string,
  { manifest, source, code }: FetchedService,
): Promise<Service> {
  const handle = code ? await storeCode(engine, instance.id, code) : null;
  const updated = await whileLocked(tenantOf(engine, instance), async (locked, { head_seq }) => {
    const installed = await requireService(locked, id);
    const [before, asked] = [hostsAskedBy(installed.manifest), hostsAskedBy(manifest)];
    // What the owner has allowed or forbidden since stays so.
    const hosts = Object.fromEntries([
      ...Object.entries(asked).filter(([rule]) => !Object.hasOwn(before, rule)),
      ...Object.entries(installed.hosts).filter(
        ([rule]) => Object.hasOwn(asked, rule) || !Object.hasOwn(before, rule),
      ),
    ]);
    const service = {
      ...installed,
      manifest,
      source,
      code: handle,
      hosts,
      revision: installed.revision + 1,
      changedAt: new Date().toISOString(),
    };
    await writeService(locked.db, service);
    await releaseUnusedCode(locked);
    const names = ({ events }: ServiceManifest, type: string, path: string): boolean =>
      events.some((pair) => `${pair}` === `${[type, path]}`);
    const reader = serviceGrant(manifest, id);
    await dropListeners(
      locked,
      id,
      (type, path) =>
        !reader.covers(['GET'], type) ||
        (names(installed.manifest, type, path) && !names(manifest, type, path)),
    );
    for (const [type, path] of manifest.events) await addListener(locked, id, type, path, head_seq);
    return service;
  });
  await removeGoneFiles(engine);
  return updated;
}

/** What it has saved in the locker stays. Its account goes, unless another service has it too. */
export async function removeService(
  engine: Engine,
  folders: Folders,
  tenant: Tenant,
  id: string,
): Promise<void> {
  const service = await whileLocked(tenant, async (locked) => {
    const installed = await requireService(locked, id);
    await dropService(locked, id);
    await releaseUnusedCode(locked);
    const isShared = (await listServices(locked)).some(
      ({ account }) => account === installed.account,
    );
    if (installed.account && !isShared) await removeAccount(locked, installed.account);
    return installed;
  });
  await removeGoneFiles(engine);
  // Otherwise the locker that runs it does, once it has ended it.
  if (!isLeased(service)) await removeFolder(folders, service.key);
}
