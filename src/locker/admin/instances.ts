import { domainToASCII } from 'node:url';
import { parseScope } from '../access/scope.ts';
import { addClient, markUsed } from '../store/clients.ts';
import type { Engine } from '../store/engine.ts';
import { removeGoneFiles } from '../store/files.ts';
import { instanceOrigin } from '../store/instance-origin.ts';
import {
  addInstance,
  dropInstance,
  FIRST_HOST,
  instanceAt,
  tenantOf,
  updateInstance,
  whileLocked,
} from '../store/instances.ts';
import type { Db, InstanceRow, Tenant } from '../store/schema.ts';
import { issueToken } from '../store/tokens.ts';
import { changeOwner, type OwnerChange } from './operator-settings.ts';

// What whoever runs the server does to instances.

export function parseHostName(typed: string): string {
  const host = /[/\\?#]/.test(typed) ? '' : domainToASCII(typed.trim()).replace(/\.$/, '');
  if (host.length <= 253 && /^[a-z\d-]{1,63}(?:\.[a-z\d-]{1,63})*$/.test(host)) return host;
  throw new Error(
    `“${typed}” is not a host name. Give one such as ann.locker.example, with no scheme or port.`,
  );
}

/** The first one unless a host is named. */
export async function chosenInstance(db: Db, host = FIRST_HOST): Promise<InstanceRow> {
  const instance = await instanceAt(db, parseHostName(host));
  if (!instance)
    throw new Error(`There is no instance ${host}. “garner instance list” names them.`);
  return instance;
}

/** Runs `work` while no other process adds or renames an instance, unless another has that name. */
function withHostAvailable<Result>(
  engine: Engine,
  host: string,
  owner: number | undefined,
  work: (db: Db) => Promise<Result>,
): Promise<Result> {
  return engine.db.transaction().execute(async (db) => {
    await engine.lockSchema(db);
    const existing = await instanceAt(db, host);
    if (existing && existing.id !== owner)
      throw new Error(`There is already an instance at ${host}.`);
    return work(db);
  });
}

export function createInstance(
  engine: Engine,
  host: string,
  quota: number | null,
): Promise<InstanceRow> {
  return withHostAvailable(engine, host, undefined, (db) => addInstance(db, { host, quota }));
}

export function changeInstance(
  engine: Engine,
  { id, host }: InstanceRow,
  change: Partial<InstanceRow>,
  ownerChange: OwnerChange = {},
): Promise<void> {
  return withHostAvailable(engine, change.host ?? host, id, async (db) => {
    // Writing the row takes the instance's lock, even where nothing in it changes.
    await updateInstance({ db, id }, { id, ...change });
    await changeOwner({ db, id }, ownerChange);
  });
}

/** With all its records and files. The first one's place is taken by an empty one. */
export async function removeInstance(engine: Engine, instance: InstanceRow): Promise<void> {
  await whileLocked(tenantOf(engine, instance), async (tenant) => {
    await dropInstance(tenant);
    if (instance.is_first) await addInstance(tenant.db, { host: FIRST_HOST, is_first: 1 });
  });
  await removeGoneFiles(engine);
  await engine.purgeOldPages();
}

/** The one-time link on which the owner chooses a passphrase. */
export async function setUpLink(
  db: Db,
  { id, host }: InstanceRow,
  localOrigin?: string,
): Promise<string> {
  const origin = (host === FIRST_HOST && localOrigin) || (await instanceOrigin(db, { host }));
  return `${origin}/auth/setup?token=${await issueToken({ db, id }, 'setup')}`;
}

/** A token that lasts until it is revoked. It is listed, and revoked, as an app is. */
export async function mintToken(tenant: Tenant, scope: string, name: string): Promise<string> {
  parseScope(scope);
  const { client } = await addClient(tenant, {
    client_name: name,
    software_id: 'garner-command',
    redirect_uris: [],
  });
  await markUsed(tenant, client.id);
  return issueToken(tenant, 'access', { client: client.id, scope: scope.trim(), lifetime: null });
}
