import { Dexie, type DexieOptions, type Table } from 'dexie';

/** What search has worked out from the archive. All of it can be thrown away. */
export interface SearchCache extends Dexie {
  snapshots: Table<unknown, string>;
  /** The text of each PDF, by its SHA-256. */
  texts: Table<string, string>;
}

export function openSearchCache(options?: DexieOptions): SearchCache {
  const cache = new Dexie('garner-search', options) as SearchCache;
  cache.version(1).stores({ snapshots: '', texts: '' });
  return cache;
}
