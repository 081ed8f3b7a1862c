import type { Dexie, DexieOptions, Table } from 'dexie';
import type { InstalledBundle } from '../../core/model/bundles.ts';
import { problem } from '../../core/model/notices.ts';
import { type DatabaseMigration, openAndMigrate } from './open-and-migrate.ts';

/** The steps from each format of the bundle store to the next, oldest first. */
const BUNDLE_STORE_MIGRATIONS: readonly DatabaseMigration[] = [];

export type BundleStore = Dexie & {
  bundles: Table<InstalledBundle, string>;
  settings: Table<unknown, 'format' | 'registry'>;
};

/** Apart from the archive: installed code is in no backup and no sync. */
export function openBundleStore(options?: DexieOptions): BundleStore {
  return openAndMigrate(
    {
      name: 'garner-bundles',
      firstStores: { bundles: 'id', settings: '' },
      migrations: BUNDLE_STORE_MIGRATIONS,
      newerFormatError: (version) => problem('newer_bundles', { version }),
    },
    options,
  ) as BundleStore;
}
