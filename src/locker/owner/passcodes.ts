// The second factor: six digits that are mailed to the owner, for one purpose and one asker.

import { randomInt } from 'node:crypto';
import { hashSecret, matchesHash, randomSecret } from '../access/secrets.ts';
import type { LockerContext } from '../http/context.ts';
import { countAttempt, type RateLimit, uncountAttempt } from '../store/rate-limits.ts';
import type { Tenant } from '../store/schema.ts';
import {
  dropTokens,
  findToken,
  hasExpired,
  issueToken,
  LIFETIMES,
  redeemToken,
} from '../store/tokens.ts';
import { emailOwner, type Owner } from './owner-emails.ts';
import { ifPassphraseUnchanged } from './passphrase.ts';

type Purpose = 'sign_in' | 'passphrase' | 'activation';

export const PASSCODE_MINUTES = Number(LIFETIMES.passcode) / 60_000;

/** A new code brings no new guesses. Guessing all year succeeds less than once in a hundred. */
const GUESSES: RateLimit[] = [
  { name: 'passcode', most: 5, minutes: 15 },
  { name: 'passcode in a day', most: 20, minutes: 24 * 60 },
];

/** Gives the token that has to come back with the code. Earlier codes stop working. */
export async function sendPasscode(
  context: LockerContext,
  owner: Owner,
  purpose: Purpose,
  token = randomSecret(),
): Promise<string> {
  const code = `${randomInt(1_000_000)}`.padStart(6, '0');
  await emailOwner(context, owner, purpose, { code, minutes: PASSCODE_MINUTES });
  return ifPassphraseUnchanged(owner, async (locked) => {
    await dropTokens(locked, ['passcode']);
    const challenge = hashSecret(`${token} ${code}`);
    return issueToken(locked, 'passcode', { secret: token, scope: purpose, challenge });
  });
}

/** Only the token's holder uses up guesses, so a stranger cannot lock the owner out. */
export async function redeemPasscode(
  tenant: Tenant,
  purpose: Purpose,
  token: string,
  typed: string,
): Promise<'right' | 'wrong' | 'lapsed'> {
  const sent = await findToken(tenant, 'passcode', token);
  if (!sent || hasExpired(sent) || sent.scope !== purpose) return 'lapsed';
  for (const limit of GUESSES) await countAttempt(tenant, limit);
  if (!matchesHash(`${token} ${typed.replace(/\s/g, '')}`, sent.challenge ?? '')) return 'wrong';
  for (const limit of GUESSES) await uncountAttempt(tenant, limit);
  return (await redeemToken(tenant, 'passcode', token)) ? 'right' : 'lapsed';
}
