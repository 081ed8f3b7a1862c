import { DAY_MS } from '../../core/model/dates.ts';
import { ID } from '../../core/model/ids.ts';
import { hashSecret, randomSecret } from '../access/secrets.ts';
import type { Db, SessionRow, Tenant } from './schema.ts';

/** In milliseconds. */
export const SESSION_LIFETIME = 30 * DAY_MS;
/** "Last seen" is no finer than this, so that reading does not mean writing. */
const LAST_SEEN_RESOLUTION = 60_000;
const MAX_USER_AGENT = 300;

/** Gives the cookie's value, of which only a hash is kept. */
export async function openSession({ db, id }: Tenant, userAgent = ''): Promise<string> {
  const [secret, now] = [randomSecret(), Date.now()];
  await db
    .insertInto('sessions')
    .values({
      instance: id,
      id: randomSecret(16),
      hash: hashSecret(secret),
      user_agent: userAgent.slice(0, MAX_USER_AGENT),
      created_at: now,
      seen_at: now,
    })
    .execute();
  return secret;
}

/** Oldest first. */
export function liveSessions({ db, id }: Tenant, secret?: string): Promise<SessionRow[]> {
  return db
    .selectFrom('sessions')
    .selectAll()
    .where('instance', '=', id)
    .where('created_at', '>', Date.now() - SESSION_LIFETIME)
    .$if(secret !== undefined, (query) => query.where('hash', '=', hashSecret(secret ?? '')))
    .orderBy('created_at')
    .execute();
}

/** Finds a cookie's session, and notes that it was seen. */
export async function resumeSession(tenant: Tenant, secret = ''): Promise<SessionRow | undefined> {
  const [[session], now] = [await liveSessions(tenant, secret), Date.now()];
  if (!session || now - session.seen_at < LAST_SEEN_RESOLUTION) return session;
  await tenant.db
    .updateTable('sessions')
    .set({ seen_at: now })
    .where('instance', '=', tenant.id)
    .where('hash', '=', session.hash)
    .execute();
  return { ...session, seen_at: now };
}

/** False if there was no such session. */
export async function endSession({ db, id }: Tenant, session: string): Promise<boolean> {
  if (!ID.test(session)) return false;
  const { numDeletedRows } = await db
    .deleteFrom('sessions')
    .where('instance', '=', id)
    .where('id', '=', session)
    .executeTakeFirst();
  return numDeletedRows > 0;
}

export async function endAllSessions({ db, id }: Tenant): Promise<void> {
  await db.deleteFrom('sessions').where('instance', '=', id).execute();
}

export async function sweepSessions(db: Db): Promise<void> {
  await db
    .deleteFrom('sessions')
    .where('created_at', '<', Date.now() - SESSION_LIFETIME)
    .execute();
}
