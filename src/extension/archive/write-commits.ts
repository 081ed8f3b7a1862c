import {
  applyWrites,
  type WriteOutcome,
  type WriteResult,
  type Writes,
} from '../../core/collections/apply-writes.ts';
import { RecordLoader } from '../../core/collections/record-loader.ts';
import { blockNotesAbout, type NoteChange, writeNotes } from './connector-notes.ts';
import type { Mark, Stores } from './database.ts';
import { filesRead, waitingFiles } from './document-reads.ts';
import { eraseFromLog } from './erasure.ts';
import type { KnownKeys } from './known-keys.ts';
import { openLogWriter } from './log.ts';
import { openRecordStore } from './record-store.ts';

export interface StoredBlob {
  sha256: string;
  bytes: Blob;
}

/** Stored whole or not at all. */
export interface Commit extends Writes {
  blobs?: StoredBlob[];
  marks?: Mark[];
  notes?: NoteChange[];
}

/** Writes commits in the current transaction, and gives an outcome for each of their changes and then of their readings. */
export async function writeCommits(
  db: Stores,
  commits: Commit[],
  known: KnownKeys,
): Promise<WriteOutcome[][]> {
  const log = await openLogWriter(db);
  const store = await openRecordStore(db, known);
  const changes = commits.flatMap((commit) => commit.changes ?? []);
  const received = commits.flatMap((commit) => commit.received ?? []);
  const readings = commits.flatMap((commit) => commit.readings ?? []);
  const position = log.head().seq + 1;
  await known.loadIfCheaper(db, (changes.length + received.length) * 3, log.head().seq);

  const written = await applyWrites(new RecordLoader(store, log.append), {
    changes,
    received,
    readings,
    edits: new Map(commits.flatMap((commit) => [...(commit.edits ?? [])])),
    links: new Map(commits.flatMap((commit) => [...(commit.links ?? [])])),
  });
  const refused = changes.filter((_, index) => written.outcomes[index] === 'refused');
  const reads = [...waitingFiles(changes, written.outcomes, position), ...filesRead(readings)];
  const outcomes = commits.map((commit) => written.outcomes.splice(0, commit.changes?.length ?? 0));

  await Promise.all([
    store.close(),
    log.flush(),
    storeBlobs(
      db,
      commits.flatMap((commit, index) => wantedBlobs(commit, outcomes[index] ?? [], written.taken)),
    ),
    db.marks.bulkPut(commits.flatMap(({ marks = [] }) => marks)),
    reads.length > 0 && db.documentReads.bulkPut(reads),
  ]);
  if (refused.length > 0) await blockNotesAbout(db, refused);
  const notes = commits.flatMap((commit) => commit.notes ?? []);
  if (notes.length > 0) await writeNotes(db, notes);
  if (written.erased.size > 0) await eraseFromLog(db, written.erased);
  return commits.map(({ readings = [] }, index) => {
    const count = readings.reduce((sum, { records }) => sum + records.length, 0);
    return [...(outcomes[index] ?? []), ...written.readingOutcomes.splice(0, count)];
  });
}

/** The bytes of a file that was refused, or was not taken, are not stored either. */
function wantedBlobs(
  { changes = [], received = [], blobs = [] }: Commit,
  outcomes: WriteOutcome[],
  taken: WriteResult['taken'],
): StoredBlob[] {
  if (received.length === 0 && !outcomes.includes('refused')) return blobs;
  const kept = [
    ...changes.filter((_, index) => outcomes[index] !== 'refused'),
    ...received.filter((entry) => taken.has(entry)),
  ];
  return blobs.filter(({ sha256 }) => kept.some(({ body }) => body?.sha256 === sha256));
}

/** Bytes that are held already are written again, which repairs them if they were damaged. */
async function storeBlobs(db: Stores, blobs: StoredBlob[]): Promise<void> {
  if (blobs.length > 0)
    await db.blobs.bulkPut([...new Map(blobs.map((blob) => [blob.sha256, blob])).values()]);
}
