import { Dexie, type Table } from 'dexie';
import type { InstalledBundle } from '../model/bundles.ts';
import { problem } from '../model/notices.ts';

export const BUNDLES_FORMAT = 1;

export type BundleStore = Dexie & {
  bundles: Table<InstalledBundle, string>;
  settings: Table<unknown, 'format' | 'registry'>;
};

/** Apart from the archive: installed code is in no backup and no sync. */
export function openBundleStore(): BundleStore {
  const store = new Dexie('garner-bundles', { cache: 'disabled' }) as BundleStore;
  store.version(BUNDLES_FORMAT).stores({ bundles: 'id', settings: '' });
  store.on('populate', (transaction) =>
    transaction.table('settings').put(BUNDLES_FORMAT, 'format'),
  );
  store.on(
    'ready',
    async (opening) => {
      const version = Number(await (opening as BundleStore).settings.get('format'));
      if (version > BUNDLES_FORMAT) throw problem('newer_bundles', { version });
    },
    true,
  );
  return store;
}
