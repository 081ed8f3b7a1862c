// The owner's email address changes only once a link that was sent to the new one is opened.

import { DAY_MS } from '../../core/model/dates.ts';
import { randomSecret } from '../access/secrets.ts';
import { ApiError } from '../errors/api-error.ts';
import type { LockerContext } from '../http/context.ts';
import { instanceOrigin } from '../store/instance-origin.ts';
import { whileLocked } from '../store/instances.ts';
import { changeProfile } from '../store/profile.ts';
import type { Tenant } from '../store/schema.ts';
import { dropTokens, issueToken, LIFETIMES, liveTokens, redeemToken } from '../store/tokens.ts';
import { emailOwner, type Owner } from './owner-emails.ts';
import { ifPassphraseUnchanged } from './passphrase.ts';

export const CONFIRM_PATH = '/settings/email/confirm';

export async function pendingAddress(tenant: Tenant): Promise<string | undefined> {
  return (await liveTokens(tenant, 'email'))[0]?.scope;
}

/** The link is stored afterwards, so a mail that fails changes nothing. */
async function sendLink(context: LockerContext, owner: Owner, address: string): Promise<string> {
  const secret = randomSecret();
  const origin = await instanceOrigin(owner.tenant.db, owner.instance);
  const params = {
    link: `${origin}${CONFIRM_PATH}?token=${secret}`,
    days: Number(LIFETIMES.email) / DAY_MS,
  };
  await emailOwner(context, owner, 'address', params, address);
  return secret;
}

export async function proposeAddress(
  context: LockerContext,
  owner: Owner,
  address: string,
): Promise<void> {
  const secret = await sendLink(context, owner, address);
  await ifPassphraseUnchanged(owner, async (locked) => {
    await withdrawAddress(locked);
    await issueToken(locked, 'email', { secret, scope: address });
  });
}

/** Earlier links still work, since their mail may only be late. */
export async function resendLink(context: LockerContext, owner: Owner): Promise<void> {
  const none = new ApiError(400, 'No change of address is waiting to be confirmed.');
  const address = await pendingAddress(owner.tenant);
  if (!address) throw none;
  const secret = await sendLink(context, owner, address);
  await whileLocked(owner.tenant, async (locked) => {
    if ((await pendingAddress(locked)) !== address) throw none;
    await issueToken(locked, 'email', { secret, scope: address });
  });
}

export function withdrawAddress(tenant: Tenant): Promise<void> {
  return dropTokens(tenant, ['email']);
}

/** Inside the instance's lock. Codes that went to the old one stop working. */
export async function setAddress(tenant: Tenant, email: string): Promise<void> {
  await changeProfile(tenant, { email });
  await dropTokens(tenant, ['email', 'passcode']);
}

/** False if the link is spent. */
export function confirmAddress(tenant: Tenant, secret: string): Promise<boolean> {
  return whileLocked(tenant, async (locked) => {
    const token = await redeemToken(locked, 'email', secret);
    if (token) await setAddress(locked, token.scope);
    return token !== undefined;
  });
}
