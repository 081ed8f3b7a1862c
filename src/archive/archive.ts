import { type Action, type Entry, revisionOf } from '../model/entry.ts';
import { canonicalJson, type JsonObject } from '../model/json.ts';
import type { ServiceType } from '../model/service-types.ts';
import type { Database, Mark, StoredRecord } from './database.ts';
import { Headroom } from './headroom.ts';
import { type LogWriter, openLogWriter } from './log.ts';
import { applyEntry, loadRecords } from './state.ts';
import { explainStorageError } from './storage-errors.ts';

/** What a record should be from now on. The archive works out which entry, if any, that takes. */
export interface Change {
  id: string;
  type: ServiceType;
  source: string;
  /** Null deletes the record. */
  body: JsonObject | null;
  /** Keeps the held fields that `body` does not name. */
  partial?: boolean;
}

/** Stored whole or not at all. */
export interface Commit {
  changes: Change[];
  blobs?: { sha256: string; bytes: Blob }[];
  marks?: Mark[];
}

export type Outcome = Action | 'unchanged';

interface Waiting {
  commit: Commit;
  resolve(outcomes: Outcome[]): void;
  reject(error: unknown): void;
}

/** The only writer of the log. */
export class Archive {
  readonly db: Database;
  readonly #afterCommit: () => void;
  readonly #headroom = new Headroom();
  #waiting: Waiting[] = [];
  #writing = false;

  constructor(db: Database, afterCommit: () => void = () => {}) {
    this.db = db;
    this.#afterCommit = afterCommit;
  }

  /** Resolves, with an outcome for each change, once everything is on disk. */
  commit(commit: Commit): Promise<Outcome[]> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ commit, resolve, reject });
      if (!this.#writing) void this.#drain();
    });
  }

  /** Commits that arrive during a write share the next one, and so its flush to disk. */
  async #drain(): Promise<void> {
    this.#writing = true;
    while (this.#waiting.length > 0) await this.#settle(this.#waiting.splice(0));
    this.#writing = false;
  }

  async #settle(group: Waiting[]): Promise<void> {
    let outcomes: Outcome[][];
    try {
      outcomes = await this.#write(group.map(({ commit }) => commit));
    } catch (error) {
      if (group.length === 1) return group[0]?.reject(explainStorageError(error));
      // One at a time, so that only the commit at fault fails.
      for (const waiting of group) await this.#settle([waiting]);
      return;
    }
    for (const [index, { resolve }] of group.entries()) resolve(outcomes[index] ?? []);
    this.#afterCommit();
  }

  async #write(commits: Commit[]): Promise<Outcome[][]> {
    const { db } = this;
    const bytes = commits.reduce((sum, commit) => sum + roughSize(commit), 0);
    if (bytes > 0) await this.#headroom.claim(bytes);
    const tables = [db.settings, db.segments, db.records, db.blobs, db.marks];
    return db.transaction('rw', tables, async () => {
      const ids = commits.flatMap(({ changes }) => changes.map(({ id }) => id));
      const blobs = new Map(commits.flatMap(({ blobs = [] }) => blobs.map((b) => [b.sha256, b])));
      const [log, held, heldBlobs] = await Promise.all([
        openLogWriter(db),
        loadRecords(db, ids),
        db.blobs.bulkGet([...blobs.keys()]),
      ]);
      for (const blob of heldBlobs) if (blob) blobs.delete(blob.sha256);

      const timestamp = new Date().toISOString();
      const changed = new Map<string, StoredRecord>();
      const outcomes = commits.map(({ changes }) =>
        changes.map((change): Outcome => {
          const before = changed.get(change.id) ?? held.get(change.id);
          const after = record(log, before, change, timestamp);
          if (after) changed.set(change.id, after.record);
          return after?.action ?? 'unchanged';
        }),
      );
      await Promise.all([
        log.flush(),
        db.records.bulkPut([...changed.values()]),
        db.blobs.bulkAdd([...blobs.values()]),
        db.marks.bulkPut(commits.flatMap(({ marks = [] }) => marks)),
      ]);
      return outcomes;
    });
  }
}

function roughSize({ changes, blobs = [] }: Commit): number {
  return blobs.reduce((sum, { bytes }) => sum + bytes.size, changes.length * 2000);
}

/** Logs the entry that a change takes. Undefined if the record is already as asked. */
function record(
  log: LogWriter,
  before: StoredRecord | undefined,
  change: Change,
  timestamp: string,
): { record: StoredRecord; action: Action } | undefined {
  const live = before && !before.deleted ? before.body : undefined;
  if (change.body === null && !live) return undefined;
  const text = canonicalJson(
    change.partial && change.body ? { ...live, ...change.body } : (change.body ?? {}),
  );
  if (change.body !== null && live && text === canonicalJson(live)) return undefined;

  const action = change.body === null ? 'delete' : before ? 'update' : 'create';
  const entry: Entry = {
    id: change.id,
    rev: revisionOf(before?.rev, action, text),
    ref: before?.rev,
    action,
    type: change.type,
    source: change.source,
    timestamp,
    // Read back from its text, so that current state holds just what a rebuild would give it.
    body: JSON.parse(text) as JsonObject,
  };
  return { record: applyEntry(before, entry, log.append(entry, text)), action };
}
