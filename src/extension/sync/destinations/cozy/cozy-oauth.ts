import * as z from 'zod';
import { Problem, problem } from '../../../../core/model/notices.ts';
import type { SetUp } from '../../engine/destination.ts';
import { asJson } from '../../http/http-client.ts';
import { authorise, type OAuthCredentials } from '../../http/oauth.ts';
import { cozyNotice, hasStatus } from './cozy-errors.ts';
import { COZY_DOCTYPES } from './cozy-types.ts';

/**
 * A Cozy will not redirect to its own address. Browsers never connect to port 9, so the code
 * reaches nobody, and the access that Garner has to the host lets it read the tab's address.
 */
function redirectUriOf(origin: string): string {
  const { protocol, hostname } = new URL(origin);
  return `${protocol}//${hostname}:9/garner`;
}

/** Registers with a Cozy, has the person approve Garner's doctypes there, and takes the tokens. */
export async function authoriseWithCozy(setUp: SetUp, origin: string): Promise<OAuthCredentials> {
  const site = new URL(origin).host;
  try {
    await setUp
      .send({ path: '/status' }, asJson(z.object({ couchdb: z.string() })))
      .catch((error: unknown) => {
        throw hasStatus(error, 401, 403, 404) ? problem('not_a_cozy', { site }) : error;
      });
    const scope = COZY_DOCTYPES.join(' ');
    return await authorise(setUp, { origin, scope, redirectUri: redirectUriOf(origin) });
  } catch (error) {
    throw hasStatus(error, 404)
      ? problem('cozy_gone', { site })
      : new Problem(cozyNotice(error, origin));
  }
}
