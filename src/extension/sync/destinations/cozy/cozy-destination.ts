import { cozyOrigin } from '../../../../core/protocol/server-address.ts';
import type { Destination } from '../../engine/destination.ts';
import { countQueued, refusedRecords, updateQueue } from '../../engine/record-queue.ts';
import { Receipts } from '../../engine/send-receipts.ts';
import { type OAuthCredentials, unregister, withAccessToken } from '../../http/oauth.ts';
import { acceptingJson } from './cozy-client.ts';
import { cozyNotice } from './cozy-errors.ts';
import { authoriseWithCozy } from './cozy-oauth.ts';
import { CozyPush } from './cozy-push.ts';
import { COZY_TYPES } from './cozy-types.ts';

/**
 * Sends bills, papers, files, contacts and identities to a Cozy, one way. What keeps duplicates out is on
 * the Cozy, so losing a receipt costs only requests.
 */
export const cozy: Destination<null, OAuthCredentials> = {
  types: COZY_TYPES,
  replaces: ['locker'],
  failures: {
    locker_unreachable: 'transient',
    cozy_busy: 'transient',
    cozy_revoked: 'permanent',
    cozy_moved: 'permanent',
    cozy_elsewhere: 'permanent',
  },

  parseAddress: cozyOrigin,
  async connect({ address }, setUp) {
    const send = acceptingJson(setUp.send);
    return { state: null, secret: await authoriseWithCozy({ ...setUp, send }, address) };
  },
  disconnect: (send, secret) => unregister(acceptingJson(send), secret),

  // Nothing comes back from a Cozy, so it is not asked while nothing waits.
  async hasWork(pass) {
    await updateQueue(pass, COZY_TYPES);
    return new Receipts(pass.archive.db, pass.connection.id).hasWaiting();
  },
  async sync(pass) {
    const receipts = new Receipts(pass.archive.db, pass.connection.id);
    await receipts.requeue(pass.reason === 'request' ? ['failed', 'refused'] : ['failed']);
    const send = await withAccessToken({ ...pass, send: acceptingJson(pass.send) });
    await new CozyPush(pass, send, receipts).run();
  },
  explain: cozyNotice,

  pending: countQueued,
  leftOut: refusedRecords,
};
