import type { WriteOutcome } from '../../core/collections/apply-writes.ts';
import { isErasure, memberIdsOf } from '../../core/collections/entry-roles.ts';
import { bodyTextOf, type LogLine } from '../../core/model/log-lines.ts';
import { type Database, inTransaction, readHead } from './database.ts';
import { reserveDiskSpace } from './disk-space.ts';
import { eraseFromLog } from './erasure.ts';
import { rebuildState, replay } from './integrity.ts';
import { KnownKeys } from './known-keys.ts';
import { lineAt, openLogWriter } from './log.ts';
import { explainStorageError } from './storage-errors.ts';
import { type Commit, writeCommits } from './write-commits.ts';

/** About what a record takes on disk, with its entries. */
const RECORD_SIZE = 3000;

/** Downloads that end within this many milliseconds share a write, which costs more than they do. */
const FILE_BATCH_INTERVAL = 120;

interface PendingCommit {
  commit: Commit;
  resolve(outcomes: WriteOutcome[]): void;
  reject(error: unknown): void;
}

/** The only writer of the log. */
export class Archive {
  readonly db: Database;
  readonly #afterCommit: () => void;
  readonly #known = new KnownKeys();
  #pending: PendingCommit[] = [];
  #writing = false;
  #lastWrite = Number.NEGATIVE_INFINITY;

  constructor(db: Database, afterCommit: () => void = () => {}) {
    this.db = db;
    this.#afterCommit = afterCommit;
  }

  /** Resolves, with an outcome for each change, once everything is on disk. */
  commit(commit: Commit): Promise<WriteOutcome[]> {
    return new Promise((resolve, reject) => {
      this.#pending.push({ commit, resolve, reject });
      if (!this.#writing) void this.#drain();
    });
  }

  /**
   * Takes over another archive's lines as they are, if they follow this log's end or are already
   * in it. They must be checked, and end where a commit ended. False if the logs have parted.
   */
  async adopt(lines: LogLine[]): Promise<boolean> {
    const { db } = this;
    await reserveDiskSpace('records', lines.length * RECORD_SIZE);
    const adopted = await inTransaction(
      db,
      'rw',
      ['settings', 'segments', 'records', 'blobs', 'notes'],
      async (stores) => {
        const last = lines.at(-1);
        const head = await readHead(stores);
        if (!last) return true;
        if (head.seq >= last.seq) return (await lineAt(stores, last.seq)).chain === last.chain;
        const log = await openLogWriter(stores);
        const fresh = lines.filter(({ seq }) => seq > head.seq);
        for (const line of fresh) log.append(line, bodyTextOf(line));
        if (log.head().chain !== last.chain) return false;
        this.#known.clear();
        await Promise.all([replay(stores, fresh), log.flush()]);
        const erased = new Set(fresh.filter(isErasure).flatMap(memberIdsOf));
        if (erased.size > 0) await eraseFromLog(stores, erased);
        return true;
      },
    );
    this.#afterCommit();
    return adopted;
  }

  async rebuild(): Promise<void> {
    await rebuildState(this.db);
    this.#known.clear();
  }

  /** Commits that arrive during a write share the next one, and so its flush to disk. */
  async #drain(): Promise<void> {
    this.#writing = true;
    while (this.#pending.length > 0) {
      const pause = this.#lastWrite + FILE_BATCH_INTERVAL - performance.now();
      if (pause > 0 && this.#pending.every(({ commit }) => commit.blobs?.length === 1)) {
        await new Promise((resolve) => setTimeout(resolve, pause));
      }
      this.#lastWrite = performance.now();
      await this.#writeGroup(this.#pending.splice(0));
    }
    this.#writing = false;
  }

  async #writeGroup(group: PendingCommit[]): Promise<void> {
    let outcomes: WriteOutcome[][];
    try {
      outcomes = await this.#write(group.map(({ commit }) => commit));
    } catch (error) {
      if (group.length === 1) return group[0]?.reject(explainStorageError(error));
      // One at a time, so that only the commit at fault fails.
      for (const pending of group) await this.#writeGroup([pending]);
      return;
    }
    for (const [index, { resolve }] of group.entries()) resolve(outcomes[index] ?? []);
    this.#afterCommit();
  }

  async #write(commits: Commit[]): Promise<WriteOutcome[][]> {
    const { db } = this;
    // The person's edits need less, since erasing is how they make room.
    const bytes = commits.reduce((sum, commit) => sum + estimateSize(commit), 0);
    if (bytes > 0) await reserveDiskSpace('records', bytes);
    const forNotes = commits.some(({ notes }) => notes) ? (['accounts'] as const) : [];
    const outcomes = await inTransaction(
      db,
      'rw',
      ['settings', 'segments', 'records', 'blobs', 'marks', 'notes', 'documentReads', ...forNotes],
      (stores) => writeCommits(stores, commits, this.#known),
    );
    return outcomes;
  }
}

function estimateSize({ changes = [], received = [], readings = [], blobs = [] }: Commit): number {
  const records = (changes.length + received.length + readings.length) * RECORD_SIZE;
  return blobs.reduce((sum, { bytes }) => sum + bytes.size, records);
}
