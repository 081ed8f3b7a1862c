import { PRIMARY_TYPES } from '../../core/model/service-types.ts';
import type { Database } from '../archive/database.ts';
import { openSearchCache } from '../archive/search-cache.ts';
import type { Listener } from './event-dispatcher.ts';

/** The search cache holds records' words too, so an erasure has to reach it. */
export function searchPurger(db: Database): Listener {
  return {
    name: 'search cache',
    types: PRIMARY_TYPES.map((type) => `${type}/edits`),
    async onEvents(deliveries) {
      if (!deliveries.some(({ event }) => event.data.erased)) return;
      const cache = openSearchCache();
      const stored = new Set(await db.blobs.toCollection().primaryKeys());
      await cache.snapshots.clear();
      for (const table of [cache.texts, cache.contents]) {
        const cached = await table.toCollection().primaryKeys();
        await table.bulkDelete(cached.filter((sha256) => !stored.has(sha256)));
      }
      cache.close();
    },
  };
}
