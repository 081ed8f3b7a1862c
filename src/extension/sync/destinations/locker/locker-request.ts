import type { LockerRequest, LockerResponse } from '../../../../core/model/locker-requests.ts';
import { problem } from '../../../../core/model/notices.ts';
import type { Session } from '../../engine/destination.ts';
import { HttpError } from '../../http/http-client.ts';
import { withAccessToken } from '../../http/oauth.ts';

/** One request to the connected locker, outside a sync. */
export async function askLocker(
  session: Session | undefined,
  { method, path, body }: LockerRequest,
): Promise<LockerResponse> {
  if (!session) throw problem('locker_revoked', {});
  const send = await withAccessToken(session);
  try {
    return await send({ method, path, body: body && JSON.stringify(body) }, async (response) => ({
      body: response.status === 204 ? null : await response.json(),
    }));
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    return { status: error.status, refusal: error.notice };
  }
}
