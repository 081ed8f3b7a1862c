// A connector may save a file before the record that names it, and a restore replays that order.
// Until such a save has ended well, a file that nothing names may yet turn out to be an invoice.

import type { PrimaryType } from '../../core/model/service-types.ts';
import {
  readHead,
  readSetting,
  type Stores,
  type UnfinishedSave,
  writeSetting,
} from './database.ts';

/** Stands for every source, in a restore. */
export const ANY_SOURCE = '*';

/** Call it before anything is saved, in a transaction over `settings`. An earlier start stands. */
export async function beginSave(
  stores: Stores,
  source: string,
  types: readonly PrimaryType[],
  run?: string,
): Promise<void> {
  const saves = (await readSetting(stores, 'openSaves')) ?? {};
  const save: UnfinishedSave = saves[source] ?? {
    after: (await readHead(stores)).seq,
    types: [],
    run,
  };
  await writeSetting(stores, 'openSaves', {
    ...saves,
    [source]: { ...save, types: [...new Set([...save.types, ...types])] },
  });
}

/** With `run`, it stays open if another run opened it. */
export async function finishSave(stores: Stores, source: string, run?: string): Promise<void> {
  const { [source]: save, ...others } = (await readSetting(stores, 'openSaves')) ?? {};
  if (save && (run === undefined || run === save.run))
    await writeSetting(stores, 'openSaves', others);
}
