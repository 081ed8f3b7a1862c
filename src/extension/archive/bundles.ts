import type { Dexie, Table } from 'dexie';
import type { InstalledBundle } from '../../core/model/bundles.ts';
import { problem } from '../../core/model/notices.ts';
import { openVersioned } from './versioned.ts';

const BUNDLES_FORMAT = 1;

export type BundleStore = Dexie & {
  bundles: Table<InstalledBundle, string>;
  settings: Table<unknown, 'format' | 'registry'>;
};

/** Apart from the archive: installed code is in no backup and no sync. */
export function openBundleStore(): BundleStore {
  return openVersioned({
    name: 'garner-bundles',
    format: BUNDLES_FORMAT,
    stores: { bundles: 'id', settings: '' },
    refusal: (version) => problem('newer_bundles', { version }),
  }) as BundleStore;
}
