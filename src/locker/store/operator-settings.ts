// What whoever runs the server has set, for one instance or for several.

import type { JsonObject } from '../../core/model/json.ts';
import { readMeta, writeMeta } from './meta.ts';
import type { Db, Tenant } from './schema.ts';
import { readSetting, writeSetting } from './settings.ts';

export interface OperatorSettings {
  /** Names the group of instances whose configuration and ratios it has. */
  context: string;
  flags: JsonObject;
  flagSets: string[];
  hasBlockingSubscription: boolean;
}

/** What they are stored under, in the table `settings`. */
const SETTING_NAME = 'hosting';

const DEFAULTS: OperatorSettings = {
  context: 'default',
  flags: {},
  flagSets: [],
  hasBlockingSubscription: false,
};

export async function readOperatorSettings(tenant: Tenant): Promise<OperatorSettings> {
  return { ...DEFAULTS, ...(await readSetting<OperatorSettings>(tenant, SETTING_NAME)) };
}

/** Inside the instance's lock. */
export async function changeOperatorSettings(
  tenant: Tenant,
  change: Partial<OperatorSettings>,
): Promise<void> {
  await writeSetting(tenant, SETTING_NAME, { ...(await readOperatorSettings(tenant)), ...change });
}

/** Values that instances share. They belong to the server, so no instance's backup has them. */
export type SharedName = `${'context' | 'set' | 'ratios'} ${string}` | 'defaults';

export async function readSharedSettings(db: Db, name: SharedName): Promise<JsonObject> {
  return JSON.parse((await readMeta(db, `shared ${name}`)) ?? '{}') as JsonObject;
}

export function writeSharedSettings(db: Db, name: SharedName, values: JsonObject): Promise<void> {
  return writeMeta(db, `shared ${name}`, JSON.stringify(values));
}

export async function readContext(tenant: Tenant): Promise<JsonObject> {
  return readSharedSettings(tenant.db, `context ${(await readOperatorSettings(tenant)).context}`);
}
