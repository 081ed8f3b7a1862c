import { Dexie, type DexieOptions, type Table } from 'dexie';
import type { DocumentContent } from '../../core/extractor/model/engines.ts';
import type { Database } from './database.ts';

/** The pages of a file that took OCR or a password to read. */
export interface KeptContent {
  sha256: string;
  content: DocumentContent;
  /** Of the engines that read it. */
  version: number;
  readAt: number;
  /** A number, since IndexedDB indexes no boolean. */
  wasLocked: 0 | 1;
}

/** What search and the reader have worked out from the archive. All of it can be thrown away. */
export interface SearchCache extends Dexie {
  snapshots: Table<unknown, string>;
  /** The text of each PDF and picture, by its SHA-256. */
  texts: Table<string, string>;
  contents: Table<KeptContent, string>;
}

export function openSearchCache(options?: DexieOptions): SearchCache {
  const cache = new Dexie('garner-search', options) as SearchCache;
  cache.version(1).stores({ snapshots: '', texts: '' });
  cache
    .version(2)
    .stores({ contents: 'sha256, readAt, wasLocked' })
    // Before this, scans and PDFs in Chinese, Japanese or Korean gave little or no text.
    .upgrade((transaction) => transaction.table('texts').clear());
  return cache;
}

/** A file is read before it is imported, and may wait this long for the person to decide. */
const GRACE_MS = 3_600_000;

/** Drops the text of files that were never imported, or were erased while they were being read. */
export async function sweepContents(db: Database, { contents }: SearchCache): Promise<void> {
  const old = await contents
    .where('readAt')
    .below(Date.now() - GRACE_MS)
    .primaryKeys();
  if (old.length === 0) return;
  const held = new Set(await db.blobs.where('sha256').anyOf(old).primaryKeys());
  await contents.bulkDelete(old.filter((sha256) => !held.has(sha256)));
}
