import { LOCALES } from '../../core/model/locales.ts';
import { ApiError } from '../errors/api-error.ts';
import type { LockerContext } from '../http/context.ts';
import { ownerProfile } from '../store/profile.ts';
import { countAttempt } from '../store/rate-limits.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';

/** How many of each may be sent in a quarter of an hour. Anyone can ask for the hint. */
const EMAIL_LIMITS = {
  address: 5,
  hint: 2,
  deletion: 5,
  sign_in: 10,
  passphrase: 10,
  activation: 10,
};

/** An instance, as it was when a request came. */
export interface Owner {
  tenant: Tenant;
  instance: InstanceRow;
}

/** In the owner's language, and to their address unless `to` is given. */
export async function emailOwner(
  { mail }: LockerContext,
  { tenant, instance }: Owner,
  kind: keyof typeof EMAIL_LIMITS,
  params: Record<string, string | number> = {},
  to?: string,
): Promise<void> {
  const { email, locale } = await ownerProfile(tenant);
  const address = to ?? email;
  if (!address)
    throw new ApiError(409, 'This locker has no email address. Set one with POST /settings/email.');
  await countAttempt(tenant, { name: `mail ${kind}`, most: EMAIL_LIMITS[kind], minutes: 15 });
  const { say } = LOCALES[locale];
  const { host } = instance;
  await mail({
    to: address,
    subject: say(`mail_${kind}_subject`, { host }),
    text: say(`mail_${kind}_text`, { host, ...params }),
  });
}
