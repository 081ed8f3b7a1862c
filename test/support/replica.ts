import { PRIMARY_TYPES } from '../../src/core/model/service-types.ts';
import { FIRST_RELEASE_TYPES } from '../../src/core/protocol/first-release-types.ts';
import { lockerDestination } from '../../src/extension/sync/destinations/locker/locker-destination.ts';
import { NO_PROGRESS } from '../../src/extension/sync/destinations/locker/sync-checkpoint.ts';
import { memoryArchive } from './memory-archive.ts';
import { withEngine } from './sync-engine.ts';

/**
 * A browser's archive and sync engine, not yet paired. Set `network` to stand between it and the
 * locker: it gets a function that makes the request, and the request's method and path.
 */
export function unpairedReplica(person, { knows = PRIMARY_TYPES, indexedDB, ...options } = {}) {
  const replica = {
    ...memoryArchive({ indexedDB }),
    requests: [],
    network: (send) => send(),
    files: async () =>
      (
        await Promise.all((await replica.db.blobs.toArray()).map(({ bytes }) => bytes.text()))
      ).sort(),
  };
  return withEngine(replica, 'locker', lockerDestination(knows), {
    ...options,
    fetch(address, init) {
      const name = `${init.method ?? 'GET'} ${new URL(address).pathname}`;
      replica.requests.push(name);
      return replica.network(() => person.fetch(address, init), name, init);
    },
  });
}

/** Let in by the person's token. `kept` has the types that are not ticked. */
export async function replicaOf(person, { kept = [], ...options } = {}) {
  const replica = unpairedReplica(person, options);
  const state = { ...NO_PROGRESS, receivedTypes: [], lockerTypes: [...FIRST_RELEASE_TYPES] };
  await replica.store(person.origin, kept, state, { accessToken: person.token });
  return replica;
}
