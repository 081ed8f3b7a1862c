// `garner instance …`, for whoever hosts several people.

import { formatByteSize } from '../core/model/sizes.ts';
import { lockerOrigin } from '../core/protocol/server-address.ts';
import * as instances from '../locker/admin/instances.ts';
import * as operatorSettings from '../locker/admin/operator-settings.ts';
import { flagsOf } from '../locker/owner/flags.ts';
import type { Engine } from '../locker/store/engine.ts';
import { listInstances as allInstances, tenantOf } from '../locker/store/instances.ts';
import { readSharedSettings, type SharedName } from '../locker/store/operator-settings.ts';
import { readProfile } from '../locker/store/profile.ts';
import type { InstanceRow } from '../locker/store/schema.ts';
import { hasOverdueTerms, requireTerms } from '../locker/store/terms-of-service.ts';
import { type LockerFlags, print, withInstance, withStore } from './open-locker.ts';

type Quota = { quota?: number | 'none' };

export function addInstance(options: LockerFlags & Quota, host: string): Promise<void> {
  const { quota = 'none' } = options;
  const name = instances.parseHostName(host);
  const work = async (engine: Engine): Promise<void> => {
    const instance = await instances.createInstance(engine, name, quota === 'none' ? null : quota);
    print(await instances.setUpLink(engine.db, instance));
  };
  return withStore(options, work, true);
}

function describeState(instance: InstanceRow): string {
  if (instance.moved_to) return `moved to ${instance.moved_to}`;
  if (instance.is_blocked) return 'blocked';
  return hasOverdueTerms(instance) ? 'terms overdue' : 'open';
}

export function listInstances(options: LockerFlags): Promise<void> {
  return withStore(options, async (engine) => {
    for (const instance of await allInstances(engine.db)) {
      const { host, used, quota } = instance;
      const { deletionAskedAt } = await readProfile(tenantOf(engine, instance));
      print(
        host,
        formatByteSize(used, 'en'),
        quota === null ? 'no quota' : formatByteSize(quota, 'en'),
        describeState(instance),
        ...(deletionAskedAt ? [`deletion asked on ${deletionAskedAt.slice(0, 10)}`] : []),
      );
    }
  });
}

interface InstanceFlags extends Quota {
  rename?: string;
  movedTo?: string;
  blocked?: string;
  movedFrom?: string;
  email?: string;
  maxClients?: number | 'none';
  context?: string;
  flagSets?: string;
  subscription?: string;
  cancelDeletion?: boolean;
}

export function setInstance(options: LockerFlags & InstanceFlags, host: string): Promise<void> {
  const { rename, quota, movedTo, blocked, movedFrom, maxClients, flagSets, subscription } =
    options;
  const origin = (typed: string): string | null => (typed === 'none' ? null : lockerOrigin(typed));
  const change: Partial<InstanceRow> = {
    ...(rename !== undefined && { host: instances.parseHostName(rename) }),
    ...(quota !== undefined && { quota: quota === 'none' ? null : quota }),
    ...(movedTo !== undefined && { moved_to: origin(movedTo) }),
    ...(blocked !== undefined && { is_blocked: Number(blocked === 'yes') }),
  };
  const ownerChange: operatorSettings.OwnerChange = {
    email: options.email,
    context: options.context,
    cancelsDeletion: options.cancelDeletion,
    maxClients: maxClients === 'none' ? null : maxClients,
    flagSets: flagSets === 'none' ? [] : flagSets?.split(','),
    ...(movedFrom !== undefined && { movedFrom: origin(movedFrom) }),
    ...(subscription !== undefined && { hasBlockingSubscription: subscription === 'yes' }),
  };
  if (Object.values({ ...change, ...ownerChange }).every((value) => value === undefined))
    throw new Error('Give something to change. “garner instance set --help” lists the options.');
  return withInstance({ ...options, instance: host }, (engine, _, instance) =>
    instances.changeInstance(engine, instance, change, ownerChange),
  );
}

export function setTerms(
  options: LockerFlags & { url?: string; deadline?: string },
  host: string,
  version: string,
): Promise<void> {
  const terms =
    version === 'none'
      ? undefined
      : operatorSettings.parseTermsOfService(version, options.url, options.deadline);
  return withInstance({ ...options, instance: host }, (_, tenant) => requireTerms(tenant, terms));
}

export function instanceFlags(options: LockerFlags, host: string, json?: string): Promise<void> {
  const flags = json === undefined ? undefined : operatorSettings.parseJsonPatch(json);
  return withInstance({ ...options, instance: host }, async (engine, tenant, instance) => {
    if (flags) await instances.changeInstance(engine, instance, {}, { flags });
    print(JSON.stringify((await flagsOf(tenant, instance.host)).values));
  });
}

function setShared(options: LockerFlags, name: SharedName, json?: string): Promise<void> {
  const patch = json === undefined ? undefined : operatorSettings.parseJsonPatch(json);
  return withStore(options, async (engine) => {
    const values = patch
      ? operatorSettings.changeSharedSettings(engine, name, patch)
      : readSharedSettings(engine.db, name);
    print(JSON.stringify(await values));
  });
}

export function flagSet(options: LockerFlags, name: string, json?: string): Promise<void> {
  return setShared(options, `set ${operatorSettings.parseName(name)}`, json);
}

export function context(options: LockerFlags, name: string, json?: string): Promise<void> {
  return setShared(options, `context ${operatorSettings.parseName(name)}`, json);
}

export function flagRatios(options: LockerFlags, name: string, json?: string): Promise<void> {
  return setShared(options, `ratios ${operatorSettings.parseName(name)}`, json);
}

export function flagDefaults(options: LockerFlags, json?: string): Promise<void> {
  return setShared(options, 'defaults', json);
}

export function removeInstance(
  options: LockerFlags & { yes?: boolean },
  host: string,
): Promise<void> {
  return withInstance({ ...options, instance: host }, async (engine, _, instance) => {
    if (instance.head_seq > 0 && !options.yes)
      throw new Error(
        `${instance.host} holds ${formatByteSize(instance.used, 'en')} of records and files. To delete them for good, add --yes.`,
      );
    await instances.removeInstance(engine, instance);
  });
}
