import { NO_PROGRESS } from '../../src/core/model/locker-link.ts';
import { readSetting } from '../../src/extension/archive/database.ts';
import { LockerSync } from '../../src/extension/sync/destinations/locker/locker-destination.ts';
import { storeLink } from '../../src/extension/sync/engine/connections.ts';
import { memoryArchive } from './memory-archive.ts';

/**
 * A browser's archive and sync client, not yet paired. Set `network` to stand between it and the
 * locker: it gets a function that makes the request, and the request's method and path.
 */
export function unpairedReplica(person, options = {}) {
  const replica = { ...memoryArchive(), requests: [], wakes: [], network: (send) => send() };
  const surroundings = {
    ...options,
    wakeAt: (time) => replica.wakes.push(time),
    fetch(address, init) {
      const name = `${init.method ?? 'GET'} ${new URL(address).pathname}`;
      replica.requests.push(name);
      return replica.network(() => person.fetch(address, init), name, init);
    },
  };
  const client = new LockerSync(replica.archive, surroundings);
  return Object.assign(replica, {
    client,
    surroundings,
    /** Gives the link as the pass left it. */
    async sync(reason = 'request') {
      await client.sync(reason);
      return readSetting(replica.db, 'locker');
    },
    files: async () =>
      (
        await Promise.all((await replica.db.blobs.toArray()).map(({ bytes }) => bytes.text()))
      ).sort(),
  });
}

/** Let in by the person's token, which spares each test the consent page. */
export async function replicaOf(person, { kept = [], ...options } = {}) {
  const replica = unpairedReplica(person, options);
  await storeLink(
    replica.db,
    { ...NO_PROGRESS, origin: person.origin, kept },
    { accessToken: person.token },
  );
  return replica;
}
