import * as z from 'zod';
import { COZY_TYPES } from '../../../../core/model/cozy-link.ts';
import { DATA_MAPS } from '../../../../core/model/data-maps.ts';
import { isProblem, Problem, problem } from '../../../../core/model/notices.ts';
import { lockerOrigin } from '../../../../core/protocol/locker-address.ts';
import { asJson, type HttpOptions, httpClient, type SendRequest } from '../../http/http-client.ts';
import { authorise, type Credentials, type Pairing } from '../../http/oauth.ts';
import { cozyNotice, hasStatus } from './cozy-errors.ts';

const SCOPE = COZY_TYPES.map((type) => DATA_MAPS[type].doctype).join(' ');

/** The origin of the Cozy whose address a person typed, by the same rules as a locker's. */
export function cozyOrigin(typed: string): string {
  try {
    return lockerOrigin(typed);
  } catch (error) {
    throw isProblem(error, 'locker_needs_https')
      ? problem('cozy_needs_https', { site: `${error.notice.params.site}` })
      : problem('cozy_bad_address', {});
  }
}

/** Unless JSON is asked for, a Cozy words its errors as plain text, a page or a redirect. */
export function cozySender(route: HttpOptions): SendRequest {
  const send = httpClient(route);
  return (request, read) =>
    send({ ...request, headers: { accept: 'application/json', ...request.headers } }, read);
}

/**
 * A Cozy will not redirect to its own address. Browsers never connect to port 9, so the code
 * reaches nobody, and the access that Garner has to the host lets it read the tab's address.
 */
function answerAddress(origin: string): string {
  const { protocol, hostname } = new URL(origin);
  return `${protocol}//${hostname}:9/garner`;
}

/** Registers with a Cozy, has the person approve the four doctypes there, and takes the tokens. */
export async function pairWithCozy(send: SendRequest, pairing: Pairing): Promise<Credentials> {
  const { origin } = pairing;
  const site = new URL(origin).host;
  try {
    await send({ path: '/status' }, asJson(z.object({ couchdb: z.string() }))).catch(
      (error: unknown) => {
        throw hasStatus(error, 401, 403, 404) ? problem('not_a_cozy', { site }) : error;
      },
    );
    return await authorise(send, pairing, SCOPE, answerAddress(origin));
  } catch (error) {
    throw hasStatus(error, 404)
      ? problem('cozy_gone', { site })
      : new Problem(cozyNotice(error, origin));
  }
}
