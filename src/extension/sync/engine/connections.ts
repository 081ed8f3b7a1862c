import type { LockerLink } from '../../../core/model/locker-link.ts';
import {
  type Database,
  inTransaction,
  readSetting,
  writeSetting,
  writeTo,
} from '../../archive/database.ts';
import { loadCredentials, seal } from '../../archive/secrets.ts';
import type { Credentials } from '../http/oauth.ts';

// The pairing lives in the archive's own database, so its positions never outlive the log.

const SECRET = 'locker://credentials';

export async function storeLink(
  db: Database,
  link: LockerLink,
  credentials: Credentials,
): Promise<void> {
  const sealed = await seal(db, SECRET, credentials);
  await inTransaction(db, 'rw', ['settings', 'secrets'], (stores) =>
    Promise.all([writeSetting(stores, 'locker', link), stores.secrets.put(sealed)]),
  );
}

export function updateLink(db: Database, change: Partial<LockerLink>): Promise<void> {
  return inTransaction(db, 'rw', ['settings'], async (stores) => {
    const link = await readSetting(stores, 'locker');
    if (link) await writeSetting(stores, 'locker', { ...link, ...change });
  });
}

export async function removeLink(db: Database): Promise<void> {
  await inTransaction(db, 'rw', ['settings', 'secrets'], (stores) =>
    Promise.all([stores.settings.delete('locker'), stores.secrets.delete(SECRET)]),
  );
}

export async function linkCredentials(db: Database): Promise<Credentials> {
  return (await loadCredentials(db, SECRET)) as Credentials;
}

export async function updateCredentials(db: Database, credentials: Credentials): Promise<void> {
  const sealed = await seal(db, SECRET, credentials);
  await writeTo(db, 'secrets', (secrets) => secrets.put(sealed));
}
