import type { LockerAnswer, LockerQuestion } from '../../../../core/model/locker-link.ts';
import { problem } from '../../../../core/model/notices.ts';
import { type Database, readSetting } from '../../../archive/database.ts';
import { linkCredentials, updateCredentials } from '../../engine/connections.ts';
import { HttpError, httpClient } from '../../http/http-client.ts';
import { signedIn } from '../../http/oauth.ts';

/** One request to the paired locker, outside a sync. */
export async function askLocker(
  db: Database,
  { method, path, body }: LockerQuestion,
): Promise<LockerAnswer> {
  const link = await readSetting(db, 'locker');
  // Anything else, put after the origin, could name another host.
  if (!link || !path.startsWith('/')) throw problem('locker_revoked', {});
  const send = signedIn(
    httpClient({ origin: link.origin }),
    await linkCredentials(db),
    (refreshed) => updateCredentials(db, refreshed),
  );
  try {
    return await send({ method, path, body: body && JSON.stringify(body) }, async (response) => ({
      body: response.status === 204 ? null : await response.json(),
    }));
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    return { status: error.status, refusal: error.notice };
  }
}
