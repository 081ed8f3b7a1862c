import * as z from 'zod';
import { notice, problem } from '../../../../core/model/notices.ts';
import { type ListedType, PRIMARY_TYPES } from '../../../../core/model/service-types.ts';
import { FIRST_RELEASE_TYPES } from '../../../../core/protocol/first-release-types.ts';
import type { LockerState } from '../../../../core/protocol/locker-state.ts';
import { lockerOrigin } from '../../../../core/protocol/server-address.ts';
import { ANSWER_PATH, SYNC_FORMAT } from '../../../../core/protocol/sync-protocol.ts';
import { READINGS } from '../../../../core/protocol/sync-types.ts';
import type { Destination } from '../../engine/destination.ts';
import { asJson } from '../../http/http-client.ts';
import { authorise, type OAuthCredentials, unregister, withAccessToken } from '../../http/oauth.ts';
import { countPending } from './pending-count.ts';
import { replicate } from './replicate.ts';
import { NO_PROGRESS } from './sync-checkpoint.ts';

const FILES_NAMED = 5;

const statusSchema = z.object({
  garner: z.object({ sync: z.array(z.int()), types: z.array(z.string()).optional() }),
});

/** Replicates the log with a locker, both ways, for a browser that knows these types. */
export function lockerDestination(
  types: readonly ListedType[],
): Destination<LockerState, OAuthCredentials> {
  const knownTypes = [...types, 'document', READINGS];
  return {
    types,
    replaces: ['cozy'],
    failures: {
      locker_unreachable: 'transient',
      locker_busy: 'transient',
      locker_full: 'full',
      locker_revoked: 'permanent',
      locker_moved: 'permanent',
    },

    parseAddress: lockerOrigin,
    async connect({ address }, setUp) {
      const { garner } = await setUp.send({ path: '/status' }, asJson(statusSchema));
      if (!garner.sync.includes(SYNC_FORMAT)) throw problem('locker_incompatible', {});
      const request = { origin: address, scope: '*', redirectUri: address + ANSWER_PATH };
      // Types that were learnt only after the first push would follow it out of order, and give
      // the locker's records another history.
      const lockerTypes = garner.types ?? [...FIRST_RELEASE_TYPES];
      return {
        secret: await authorise(setUp, request),
        state: { ...NO_PROGRESS, receivedTypes: knownTypes, lockerTypes },
      };
    },
    disconnect: unregister,

    // Only the locker knows whether others have written.
    hasWork: async (pass) => pass.reason !== 'change' || (await pass.unsent()) !== undefined,
    sync: async (pass) => replicate(pass, await withAccessToken(pass), knownTypes),

    pending: countPending,
    async leftOut(_, { state }) {
      const names = Object.values(state.skipped);
      const first = names.slice(0, FILES_NAMED).map((name) => notice('locker_skipped', { name }));
      return { count: names.length, first: first.map((reason) => ({ reason })) };
    },
  };
}

export const locker = lockerDestination(PRIMARY_TYPES);
