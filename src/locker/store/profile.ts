import type { JsonObject } from '../../core/model/json.ts';
import type { Tenant } from './schema.ts';
import { dropSetting, readSetting, writeSetting } from './settings.ts';

/** Who the owner is, and how they sign in. */
export interface Profile {
  revision: number;
  /** Confirmed by its holder, or given by the operator. */
  email?: string;
  isTwoFactor?: boolean;
  movedFrom?: string;
  /** An ISO instant. */
  deletionAskedAt?: string;
  /** What apps may set as they like, under Cozy's names: `locale`, `public_name` and any other. */
  preferences: JsonObject;
}

export async function readProfile(tenant: Tenant): Promise<Profile> {
  return (await readSetting<Profile>(tenant, 'profile')) ?? { revision: 1, preferences: {} };
}

/** Inside the instance's lock. */
export async function changeProfile(tenant: Tenant, change: Partial<Profile>): Promise<void> {
  const held = await readProfile(tenant);
  await writeSetting(tenant, 'profile', { ...held, ...change, revision: held.revision + 1 });
}

export function readHint(tenant: Tenant): Promise<string | undefined> {
  return readSetting<string>(tenant, 'hint');
}

/** An empty one removes it. */
export function writeHint(tenant: Tenant, hint: string): Promise<void> {
  return hint ? writeSetting(tenant, 'hint', hint) : dropSetting(tenant, 'hint');
}

/** What a mail to or about the owner needs. */
export async function ownerProfile(
  tenant: Tenant,
): Promise<{ email?: string; publicName?: string; locale: 'en' | 'fr' }> {
  const { email, preferences } = await readProfile(tenant);
  const { public_name, locale } = preferences;
  return {
    email,
    publicName: (typeof public_name === 'string' && public_name) || undefined,
    locale: /^fr\b/.test(`${locale}`) ? 'fr' : 'en',
  };
}
