import { Dexie } from 'dexie';
import { Problem, problem } from '../../core/model/notices.ts';

/** Browsers report a full disk as a quota error, or as a failed write with the cause in its text. */
const DISK_FULL = /QuotaExceeded|NO_SPACE|disk is full|No space left|Failed to write blobs/i;

/** What IndexedDB throws when the fault is the disk's and not the caller's. */
const STORE_FAILURES = [
  'UnknownError',
  'AbortError',
  'BulkError',
  'DatabaseClosedError',
  'OpenFailedError',
  'InvalidStateError',
];

/** Finds the cause under Dexie's wrappers, and names a failing or full disk as such. */
export function explainStorageError(error: unknown): unknown {
  for (let cause = error; cause instanceof Error; cause = Reflect.get(cause, 'inner')) {
    if (cause instanceof Problem) return cause;
    if (DISK_FULL.test(`${cause.name} ${cause.message}`)) return problem('disk_full', {});
  }
  const isStoreFailure = error instanceof Dexie.DexieError && STORE_FAILURES.includes(error.name);
  return isStoreFailure ? problem('storage_failed', {}) : error;
}

export function rethrowExplained(error: unknown): never {
  throw explainStorageError(error);
}
