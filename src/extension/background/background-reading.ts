import type { Database } from '../archive/database.ts';
import { readWaitingFiles } from '../archive/document-reads.ts';
import { withKeepAlive } from '../platform/keep-alive.ts';
import type { DocumentReading } from './document-reading.ts';

/** In milliseconds. One sync often follows another, and the person first looks at what came. */
const PAUSE_AFTER_SYNC = 3000;

export interface BackgroundReadingOptions {
  db: Database;
  reading: DocumentReading;
  /** Reading gives way to it. */
  isSyncing(): boolean;
  onRead(): void;
}

/**
 * Gives the function that has the waiting files read, after a pause. Call it when a sync ends, and
 * when the service worker starts, for what an earlier one left.
 */
export function backgroundReading({
  db,
  reading,
  isSyncing,
  onRead,
}: BackgroundReadingOptions): (pause?: number) => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  async function read(): Promise<void> {
    if (isSyncing() || (await readWaitingFiles(db, 1)).length === 0) return;
    await withKeepAlive(() => reading.readWaiting(isSyncing)).finally(onRead);
  }
  return (pause = PAUSE_AFTER_SYNC) => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      read().catch((error: unknown) => console.warn('Could not read the new documents', error));
    }, pause);
  };
}
