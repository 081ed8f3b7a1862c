import { type LogLine, typeOfLine } from '../model/log-lines.ts';
import { isCollectionType } from '../model/service-types.ts';
import { type Append, CommitState } from './commit-state.ts';
import { isErasure, memberIdsOf, roleOf } from './entry-roles.ts';
import { memberMergeKeys, ownMergeKeys } from './match-duplicates.ts';
import { isReading, READING_SOURCE } from './readings.ts';
import { counterpartId } from './records.ts';
import {
  addToTallies,
  memberKey,
  type StoredRecord,
  type Tallies,
  toStoredRecord,
} from './stored-record.ts';

const BATCH_LENGTH = 2_000_000;

/** Where a replica keeps current state, as one transaction sees it. */
export interface RecordStore {
  /** As they were when the transaction began. The table keeps them up to date. */
  readonly tallies: Tallies;
  /** False spares a look-up. */
  mayExist?(key: string): boolean;
  /** The records that have any of these keys, with all that was put so far. */
  find(keys: string[]): Promise<StoredRecord[]>;
  /** Need not wait for the write. `before` has the rows that these replace, by id. */
  put(rows: StoredRecord[], before: ReadonlyMap<string, StoredRecord>): void;
}

/** Moves records between a store and one commit's state. Use it inside one transaction. */
export class RecordLoader {
  state: CommitState;
  readonly tallies: Tallies;

  readonly #store: RecordStore;
  readonly #append: Append;
  readonly #timestamp = new Date().toISOString();
  readonly #requested = new Set<string>();
  readonly #loaded = new Map<string, StoredRecord>();

  constructor(store: RecordStore, append: Append) {
    this.#store = store;
    this.#append = append;
    this.state = new CommitState(append, this.#timestamp);
    this.tallies = store.tallies;
  }

  /** Until the next `store`, entries bear this time. The state must be empty. */
  backdate(timestamp: string): void {
    this.state = new CommitState(this.#append, timestamp);
  }

  /** Loads records by id or by any other key, and says whether anything had to be asked. */
  async load(keys: string[]): Promise<boolean> {
    const missing = keys.filter(
      (key) =>
        this.#store.mayExist?.(key) !== false &&
        !this.#requested.has(key) &&
        this.#requested.add(key),
    );
    if (missing.length === 0) return false;
    for (const record of await this.#store.find(missing)) {
      if (this.#loaded.has(record.id)) continue;
      this.#loaded.set(record.id, record);
      this.#requested.add(record.id);
      this.state.add(record);
    }
    return true;
  }

  async loadMembers(ids: string[]): Promise<void> {
    await this.load(ids.map(counterpartId));
    await this.load(ids.filter((id) => !this.state.member(id)).map(memberKey));
  }

  /** Loads all that the members here share or shared a key with, and so on outwards. */
  async loadNeighbours(): Promise<void> {
    for (let more = true; more; ) {
      const members = this.state.members();
      const earlier = [...this.#loaded.values()].flatMap((record) => record.members);
      const ids = members.map(({ id }) => counterpartId(id));
      const all = [...members, ...earlier];
      // The other keys join nothing but readings, and many bills may share one.
      const hasReadings = READING_SOURCE in this.tallies.sources || all.some(isReading);
      more = await this.load([
        ...ids,
        ...all.flatMap(hasReadings ? memberMergeKeys : ownMergeKeys),
      ]);
    }
  }

  loadedKeys(): Set<string> {
    return new Set([...this.#loaded.values()].flatMap(({ keys }) => keys));
  }

  /** Sends what changed to the store, and starts an empty state. */
  store(): void {
    const rows = this.state.changed().map(toStoredRecord);
    for (const row of rows) {
      const before = this.#loaded.get(row.id);
      if (before) addToTallies(this.tallies, before, -1);
      addToTallies(this.tallies, row, 1);
      row.bodyText = this.state.textOf(row.body);
    }
    if (rows.length > 0) this.#store.put(rows, this.#loaded);
    this.state = new CommitState(this.#append, this.#timestamp);
    this.#requested.clear();
    this.#loaded.clear();
  }
}

/** Applies lines that are already logged. They must end where a commit ended. */
export async function replayLines(store: RecordStore, lines: LogLine[]): Promise<void> {
  const loader = new RecordLoader(store, () => {
    throw new Error('A replay writes no entry');
  });
  await loader.load(lines.filter((line) => roleOf(line) === 'collection').map(({ id }) => id));
  await loader.loadMembers(lines.flatMap(memberIdsOf));
  for (const line of lines) loader.state.apply(line, line.seq);
  for (const id of lines.filter(isErasure).flatMap(memberIdsOf)) loader.state.eraseBodies(id);
  loader.store();
}

/** The lines of a log, in batches that end where a commit ended. */
export async function* wholeCommits(texts: AsyncIterable<string>): AsyncGenerator<string[]> {
  // A commit logs its sources' entries and then the collections', so it can end only between the two.
  const isComposed = (text: string): boolean => isCollectionType(typeOfLine(text));
  let batch: string[] = [];
  let length = 0;
  for await (const text of texts) {
    if (length > BATCH_LENGTH && isComposed(batch.at(-1) ?? '') && !isComposed(text)) {
      yield batch;
      [batch, length] = [[], 0];
    }
    batch.push(text);
    length += text.length;
  }
  yield batch;
}
