import * as z from 'zod';
import type { CozyLink } from '../../../../core/model/cozy-link.ts';
import {
  type Database,
  inTransaction,
  readSetting,
  writeSetting,
  writeTo,
} from '../../../archive/database.ts';
import { loadCredentials, seal } from '../../../archive/secrets.ts';
import type { Credentials } from '../../http/oauth.ts';

const SECRET = 'cozy://credentials';

const credentialsSchema: z.ZodType<Credentials> = z.object({
  clientId: z.string(),
  clientSecret: z.string(),
  registrationToken: z.string(),
  accessToken: z.string(),
  refreshToken: z.string(),
});

/** Receipts hold for one Cozy, so they outlive only a new approval at the same address. */
export async function storeLink(
  db: Database,
  link: CozyLink,
  credentials: Credentials,
): Promise<void> {
  const sealed = await seal(db, SECRET, credentials);
  await inTransaction(db, 'rw', ['settings', 'secrets', 'receipts'], async (stores) => {
    if ((await readSetting(stores, 'cozy'))?.origin !== link.origin) await stores.receipts.clear();
    await Promise.all([writeSetting(stores, 'cozy', link), stores.secrets.put(sealed)]);
  });
}

export function updateLink(db: Database, change: Partial<CozyLink>): Promise<void> {
  return inTransaction(db, 'rw', ['settings'], async (stores) => {
    const link = await readSetting(stores, 'cozy');
    if (link) await writeSetting(stores, 'cozy', { ...link, ...change });
  });
}

export async function removeLink(db: Database): Promise<void> {
  await inTransaction(db, 'rw', ['settings', 'secrets', 'receipts'], (stores) =>
    Promise.all([
      stores.settings.delete('cozy'),
      stores.secrets.delete(SECRET),
      stores.receipts.clear(),
    ]),
  );
}

export async function linkCredentials(db: Database): Promise<Credentials> {
  return credentialsSchema.parse(await loadCredentials(db, SECRET));
}

export async function updateCredentials(db: Database, credentials: Credentials): Promise<void> {
  const sealed = await seal(db, SECRET, credentials);
  await writeTo(db, 'secrets', (secrets) => secrets.put(sealed));
}
