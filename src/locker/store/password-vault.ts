import type { Tenant } from './schema.ts';
import { readSetting, writeSetting } from './settings.ts';

/** The keys are a Cozy client's, which it has encrypted. The locker cannot open them. */
export interface PasswordVault {
  isInitialised?: boolean;
  key?: string;
  publicKey?: string;
  privateKey?: string;
}

export async function readVault(tenant: Tenant): Promise<PasswordVault> {
  return (await readSetting<PasswordVault>(tenant, 'vault')) ?? {};
}

/** Inside the instance's lock. What is not given stays. */
export async function changeVault(tenant: Tenant, change: PasswordVault): Promise<void> {
  const given = Object.entries(change).filter(([, value]) => value);
  if (given.length === 0) return;
  const vault = { ...(await readVault(tenant)), ...Object.fromEntries(given) };
  await writeSetting(tenant, 'vault', vault);
}
