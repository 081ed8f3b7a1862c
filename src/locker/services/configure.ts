// What the owner or the operator tells an installed service.

import type { JsonObject } from '../../core/model/json.ts';
import type { Field, FieldValue, ServiceChange } from '../../core/model/services.ts';
import { ApiError } from '../errors/api-error.ts';
import { type HostRules, isLocalRule, parseHostRule } from '../policy/host-rules.ts';
import type { Limits } from '../policy/service-limits.ts';
import type { ServiceManifest } from '../policy/service-manifest.ts';
import { findCredentials } from '../store/credentials.ts';
import { whileLocked } from '../store/instances.ts';
import type { Tenant } from '../store/schema.ts';
import { listServices, requireService, type Service, writeService } from '../store/services.ts';
import { retryListenersNow } from '../store/webhooks.ts';
import {
  decryptFields,
  publicFields,
  removeAccount,
  saveAccount,
  signInFields,
} from './accounts.ts';
import { placeholdersIn } from './read-manifest.ts';
import { writeSchedule } from './schedule.ts';
import type { SecretCipher } from './secret-cipher.ts';

const MAX_HOSTS = 200;
const MAX_REFUSED = 20;

export interface ServiceUpdate extends ServiceChange {
  /** Only the operator's. */
  limits?: Partial<Limits>;
}

/** What a process is given: those that are set, over the manifest's defaults. */
export function fieldValues(
  { fields }: ServiceManifest,
  account: JsonObject | undefined,
): JsonObject {
  const defaults = fields.flatMap((field) =>
    field.default === undefined ? [] : [[field.name, field.default]],
  );
  return { ...Object.fromEntries(defaults), ...signInFields(account) };
}

export function missingFields(
  manifest: ServiceManifest,
  account: JsonObject | undefined,
): string[] {
  const values = fieldValues(manifest, account);
  return manifest.fields
    .filter(({ name, required }) => required && !Object.hasOwn(values, name))
    .map(({ name }) => name);
}

export function allowedHosts({ hosts, typedHosts }: Service): HostRules {
  const all = [...Object.entries(hosts), ...Object.entries(typedHosts)];
  return Object.fromEntries([...all, ...all.filter(([, reach]) => reach === 'private')]);
}

/** From a form or a command line, where all is text. A password is taken as it is. */
function parseFieldValue({ name, type, options }: Field, given: FieldValue): FieldValue {
  const refuse = (expected: string): never => {
    throw new ApiError(422, `${name}: expected ${expected}.`);
  };
  const text = type === 'password' ? `${given}` : `${given}`.trim();
  if (options?.length)
    return (
      options.find(({ value }) => `${value}` === text)?.value ??
      refuse(`one of ${options.map(({ value }) => value).join(', ')}`)
    );
  if (type === 'number')
    return /^-?\d{1,15}(?:\.\d{1,15})?$/.test(text) ? Number(text) : refuse('a number');
  if (type === 'checkbox')
    return (
      /^(?:true|yes|on|1)$/i.test(text) ||
      (/^(?:false|no|off|0)$/i.test(text) ? false : refuse('yes or no'))
    );
  if (type === 'date' && !new Date(text).toJSON()?.startsWith(`${text}T`))
    refuse('a day such as 2027-03-01');
  return text;
}

function withFields(
  { fields }: ServiceManifest,
  existing: JsonObject,
  given: NonNullable<ServiceUpdate['fields']>,
): JsonObject {
  const auth = { ...signInFields(existing) };
  for (const [name, value] of Object.entries(given)) {
    const field = fields.find((each) => each.name === name);
    if (!field)
      throw new ApiError(
        422,
        `There is no field “${name}”. It has ${fields.map((each) => each.name).join(', ') || 'none'}.`,
      );
    if (value === null || value === '') delete auth[name];
    else auth[name] = parseFieldValue(field, value);
  }
  return { ...existing, auth };
}

/** Whoever types a server's name into a field has approved it. */
function typedHostsOf(service: Service, values: JsonObject, reach: HostRules[string]): HostRules {
  const rules = service.manifest.hosts
    .filter(
      (rule) =>
        placeholdersIn(rule).length > 0 &&
        placeholdersIn(rule).every((name) => Object.hasOwn(values, name)),
    )
    .map((rule) =>
      parseHostRule(rule.replace(/\{([^{}]*)\}/g, (_, name: string) => `${values[name]}`)),
    );
  return Object.fromEntries(
    rules.map((rule) => [rule, service.typedHosts[rule] === 'private' ? 'private' : reach]),
  );
}

async function withAccount(
  tenant: Tenant,
  cipher: SecretCipher,
  service: Service,
  change: ServiceUpdate,
  reach: HostRules[string],
): Promise<Service> {
  const row = await findCredentials(tenant, change.account ?? service.account);
  if (change.account && !row) throw new ApiError(422, 'account: there is no account with that id.');
  // Secrets whose key is lost are given anew.
  const existing = row
    ? (decryptFields(cipher, row) ?? publicFields(row))
    : { account_type: service.manifest.slug };
  const fields = withFields(service.manifest, existing, change.fields ?? {});
  // A konnector reads its fields from the account, and knows nothing of defaults.
  if (service.manifest.kind === 'konnector') fields.auth = fieldValues(service.manifest, fields);
  const typedHosts = typedHostsOf(service, fieldValues(service.manifest, fields), reach);
  // Or whoever holds the owner's token could have a saved password sent to a server of their own.
  const isElsewhere = Object.keys(typedHosts).some(
    (rule) => !Object.hasOwn(service.typedHosts, rule),
  );
  const saved = service.manifest.fields.find(
    ({ name, type }) =>
      type === 'password' && name in signInFields(existing) && change.fields?.[name] === undefined,
  );
  if (reach === 'public' && isElsewhere && saved)
    throw new ApiError(422, `${saved.name}: give it again for another server.`);
  const { id } = row && !change.fields ? row : await saveAccount(tenant, cipher, row, fields);
  return { ...service, account: id, typedHosts, changedAt: new Date().toISOString() };
}

function withHosts(
  service: Service,
  { allow = [], forbid = [] }: ServiceUpdate,
  reach: HostRules[string],
): Service {
  const [allowed, forbidden] = [allow.map(parseHostRule), forbid.map(parseHostRule)];
  const local = reach === 'public' && allowed.find(isLocalRule);
  if (local)
    throw new ApiError(
      403,
      `${local} is on the server itself. Its operator can allow it with: garner service allow ${service.id} ${local}`,
    );
  const unknown = forbidden.find(
    (rule) => !Object.hasOwn(allowedHosts(service), rule) && !service.refusedHosts.includes(rule),
  );
  if (unknown) throw new ApiError(422, `${unknown} is not among its hosts.`);
  const kept = (rules: HostRules): [string, HostRules[string]][] =>
    Object.entries(rules).filter(([rule]) => !forbidden.includes(rule));
  const added = allowed.map(
    (rule) => [rule, service.hosts[rule] === 'private' ? 'private' : reach] as const,
  );
  const hosts = Object.fromEntries([...kept(service.hosts), ...added]);
  if (Object.keys(hosts).length > MAX_HOSTS)
    throw new ApiError(422, `A service has ${MAX_HOSTS} hosts at most.`);
  const refusedHosts = service.refusedHosts.filter(
    (rule) => !allowed.includes(rule) && !forbidden.includes(rule),
  );
  return {
    ...service,
    hosts,
    typedHosts: Object.fromEntries(kept(service.typedHosts)),
    refusedHosts,
  };
}

/** Any change but one of its schedule ends its process. Only the operator's hosts may be on a private network. */
export function changeService(
  tenant: Tenant,
  cipher: SecretCipher,
  id: string,
  change: ServiceUpdate,
  by: 'owner' | 'operator',
): Promise<Service> {
  const reach = by === 'operator' ? 'private' : 'public';
  return whileLocked(tenant, async (locked) => {
    const existing = await requireService(locked, id);
    const { schedule, ...others } = change;
    const signedIn =
      change.fields || change.account
        ? await withAccount(locked, cipher, existing, change, reach)
        : existing;
    const service = {
      ...withHosts(signedIn, change, reach),
      limits: { ...existing.limits, ...change.limits },
      revision:
        existing.revision + Number(Object.values(others).some((value) => value !== undefined)),
    };
    await writeService(locked.db, service);
    await writeSchedule(locked, service, schedule);
    await retryListenersNow(locked, id);
    const isStillUsed = (await listServices(locked)).some(
      ({ account }) => account === existing.account,
    );
    if (existing.account && !isStillUsed) await removeAccount(locked, existing.account);
    return service;
  });
}

/** So that the owner can be asked about it. */
export function noteRefusedHost(tenant: Tenant, id: string, rule: string): Promise<void> {
  return whileLocked(tenant, async (locked) => {
    const service = await requireService(locked, id);
    const refusedHosts = [...new Set([...service.refusedHosts, rule])].slice(-MAX_REFUSED);
    await writeService(locked.db, { ...service, refusedHosts });
  });
}
