// Whether a file is downloaded, and what is held of it afterwards.

import { counterpartId, isErased } from '../../../core/collections/records.ts';
import type { Body } from '../../../core/model/data-maps.ts';
import type { Database } from '../../archive/database.ts';
import { recordByKey } from '../../archive/lookups.ts';
import { explainStorageError } from '../../archive/storage-errors.ts';
import type { DocumentFault } from './document-faults.ts';
import {
  type FetchedFile,
  type FileFetcher,
  hasContent,
  isPageCopy,
  type SavedFile,
} from './file-fetcher.ts';

/** `copied` is held too, but only as a copy of a web page, and `outdated` from before its bill changed. */
export type FileState = 'held' | 'copied' | 'outdated' | 'failed' | 'none';

export interface FileRefresh {
  /** Once `fetched` is stored. */
  state: FileState;
  fetched?: FetchedFile;
  /** It was asked for and did not come, so the next sync asks again. */
  isMissing?: boolean;
  error?: unknown;
}

export function isHeld(state: FileState | undefined): boolean {
  return state === 'held' || state === 'copied' || state === 'outdated';
}

/** A held file is downloaded again only for a `fault`, at its entry's wish, or to replace a page's copy. */
export async function refreshFile(
  db: Database,
  fetcher: FileFetcher,
  { id, entry, fault }: { id: string; entry: SavedFile; fault?: DocumentFault },
): Promise<FileRefresh> {
  // Files never merge, so one look-up settles it.
  const record = (await recordByKey(db, counterpartId(id)))?.members[0];
  if (record && isErased(record)) return { state: 'held' };
  const held = record && !record.deleted ? (record.body as Body<'file'>) : undefined;
  const unreplaced = fault === 'cut-off' ? 'failed' : (fault ?? 'held');
  if (!hasContent(entry)) return { state: held ? unreplaced : 'none' };
  const isReplaced = fault || (held && (entry.forceReplaceFile ?? entry.shouldReplaceFile?.(held)));
  if (held && !isReplaced && !isPageCopy(held)) return { state: 'held' };
  try {
    const fetched = await fetcher.fetch(entry, held);
    if (fetched) return { state: stateOf(fetched.body as Body<'file'>), fetched };
    const state = stateOf(held);
    return fault && state === 'held' ? { state: unreplaced, isMissing: true } : { state };
  } catch (failure) {
    const error = explainStorageError(failure);
    return { state: held ? unreplaced : 'failed', isMissing: true, error };
  }
}

function stateOf(file: Body<'file'> | undefined): FileState {
  return !file ? 'none' : isPageCopy(file) ? 'copied' : 'held';
}
