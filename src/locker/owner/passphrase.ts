import { type StoredPassphrase, verifyPassphrase } from '../access/passphrase.ts';
import { ApiError } from '../errors/api-error.ts';
import { updateInstance, whileLocked } from '../store/instances.ts';
import { changeVault, type PasswordVault } from '../store/password-vault.ts';
import { changeProfile, readProfile, writeHint } from '../store/profile.ts';
import { countAttempt, type RateLimit, uncountAttempt } from '../store/rate-limits.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { endAllSessions } from '../store/sessions.ts';
import { dropTokens, redeemToken } from '../store/tokens.ts';
import type { Owner } from './owner-emails.ts';

export function passphraseOf({ passphrase }: InstanceRow): StoredPassphrase | undefined {
  return passphrase ? (JSON.parse(passphrase) as StoredPassphrase) : undefined;
}

/**
 * Every route that takes the passphrase shares these limits: one for each address, and a
 * looser one for all, so that one guesser does not lock the owner out.
 */
export async function checkPassphraseAttempt(
  { tenant, instance, ip }: Owner & { ip: string },
  given: string,
): Promise<boolean> {
  const limits: RateLimit[] = [
    { name: `sign-in ${ip}`, most: 10, minutes: 15 },
    { name: 'sign-in', most: 100, minutes: 15 },
  ];
  for (const limit of limits) await countAttempt(tenant, limit);
  const stored = passphraseOf(instance);
  if (!stored || !(await verifyPassphrase(given, stored))) return false;
  for (const limit of limits) await uncountAttempt(tenant, limit);
  return true;
}

export async function assertPassphrase(owner: Owner & { ip: string }, given = ''): Promise<void> {
  if (!given) throw new ApiError(403, 'This needs the current passphrase.');
  if (!(await checkPassphraseAttempt(owner, given)))
    throw new ApiError(403, 'That is not the passphrase.');
}

/** Under the instance's lock, unless the passphrase that allowed `work` has been replaced since. */
export function ifPassphraseUnchanged<Result>(
  { tenant, instance }: Owner,
  work: (locked: Tenant) => Promise<Result>,
): Promise<Result> {
  return whileLocked(tenant, (locked, { passphrase }) => {
    if (passphrase !== instance.passphrase)
      throw new ApiError(409, 'The passphrase has just been changed. Try again with the new one.');
    return work(locked);
  });
}

export interface NewPassphrase {
  stored: StoredPassphrase;
  hint?: string;
  vault?: PasswordVault;
}

/** Whatever was begun with the old one ends. Apps stay connected. */
async function replace(tenant: Tenant, { stored, hint, vault = {} }: NewPassphrase): Promise<void> {
  await updateInstance(tenant, { passphrase: JSON.stringify(stored) });
  await endAllSessions(tenant);
  await dropTokens(tenant, ['setup', 'entry', 'passcode', 'email']);
  await changeVault(tenant, vault);
  if (hint !== undefined) await writeHint(tenant, hint);
}

export function changePassphrase(owner: Owner, choice: NewPassphrase): Promise<void> {
  return ifPassphraseUnchanged(owner, (locked) => replace(locked, choice));
}

/**
 * By the operator's one-time link, and false if that is spent. It turns two-factor off, as it is
 * also the way back for an owner who has lost their mailbox.
 */
export function setUpPassphrase(
  tenant: Tenant,
  token: string,
  choice: NewPassphrase,
  locale?: string,
): Promise<boolean> {
  return whileLocked(tenant, async (locked) => {
    if (!(await redeemToken(locked, 'setup', token))) return false;
    await replace(locked, { ...choice, hint: choice.hint ?? '' });
    const preferences = { locale, ...(await readProfile(locked)).preferences };
    await changeProfile(locked, { isTwoFactor: false, preferences });
    return true;
  });
}
