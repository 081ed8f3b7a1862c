// Which files this browser has read, and which wait to be. None of it is in the log.

import type { Change, WriteOutcome } from '../../core/collections/apply-writes.ts';
import type { FoundReadings } from '../../core/collections/write-readings.ts';
import { marksOf } from '../../core/extractor/records/archive-reader.ts';
import { isReadableFile } from '../../core/extractor/records/readable-files.ts';
import type { DocumentRead, Stores } from './database.ts';

/**
 * The files that a sync has just saved. They are noted in its own commit, so that none is missed
 * if the service worker is stopped. `position` is not after any of their entries.
 */
export function waitingFiles(
  changes: Change[],
  outcomes: WriteOutcome[],
  position: number,
): DocumentRead[] {
  const isNewDocument = ({ type, source, body }: Change, index: number): boolean =>
    type.startsWith('file/') &&
    source.startsWith('connector://') &&
    (outcomes[index] === 'create' || outcomes[index] === 'update') &&
    isReadableFile(body ?? {});
  return changes.filter(isNewDocument).map(({ id }) => ({ id, waitingFrom: position }));
}

export function filesRead(readings: FoundReadings[]): DocumentRead[] {
  return readings.flatMap(marksOf).map(([id, mark]) => ({ id, ...mark }));
}

/** Oldest first. */
export function readWaitingFiles(
  db: Stores,
  limit = Number.POSITIVE_INFINITY,
): Promise<DocumentRead[]> {
  return db.documentReads.orderBy('waitingFrom').limit(limit).toArray();
}
