import { keysOf } from '../collections/grouping.ts';
import { counterpartId } from '../collections/records.ts';
import { isErasure, memberIdsOf, roleOf } from '../collections/roles.ts';
import { type Append, Workspace } from '../collections/workspace.ts';
import type { LogLine } from '../model/chain.ts';
import { type Stores, writeSetting } from './database.ts';
import type { KnownKeys } from './known-keys.ts';
import { pack } from './packing.ts';
import { readTallies } from './reading.ts';
import { memberKey, rowOf, type StoredRecord, type Tallies, tally } from './rows.ts';

/** Moves records between the database and one workspace. Use it inside one transaction. */
export class RecordTable {
  workspace: Workspace;
  readonly tallies: Tallies;

  readonly #db: Stores;
  readonly #known: KnownKeys | undefined;
  readonly #append: Append;
  readonly #timestamp = new Date().toISOString();
  readonly #writes: Promise<unknown>[] = [];
  readonly #asked = new Set<string>();
  readonly #loaded = new Map<string, StoredRecord>();

  private constructor(db: Stores, append: Append, tallies: Tallies, known?: KnownKeys) {
    this.#db = db;
    this.#append = append;
    this.workspace = new Workspace(append, this.#timestamp);
    this.tallies = tallies;
    this.#known = known;
  }

  static async open(db: Stores, append: Append, known?: KnownKeys): Promise<RecordTable> {
    const tallies = await readTallies(db);
    return new RecordTable(db, append, tallies, known);
  }

  /** Loads records by id or by any other key, and says whether anything had to be asked. */
  async load(keys: string[]): Promise<boolean> {
    const unasked = keys.filter(
      (key) =>
        this.#known?.mayExist(key) !== false && !this.#asked.has(key) && this.#asked.add(key),
    );
    if (unasked.length === 0) return false;
    const found = await Promise.all(
      unasked.map((key) => this.#db.records.where('keys').equals(key).toArray()),
    );
    for (const record of found.flat()) {
      if (this.#loaded.has(record.id)) continue;
      this.#loaded.set(record.id, record);
      this.#asked.add(record.id);
      this.workspace.add(record);
    }
    return true;
  }

  async loadMembers(ids: string[]): Promise<void> {
    await this.load(ids.map(counterpartId));
    await this.load(ids.filter((id) => !this.workspace.member(id)).map(memberKey));
  }

  /** Loads all that the members here share or shared a key with, and so on outwards. */
  async loadNeighbours(): Promise<void> {
    for (let more = true; more; ) {
      const members = this.workspace.members();
      const earlier = [...this.#loaded.values()].flatMap((record) => record.members);
      const ids = members.map(({ id }) => counterpartId(id));
      more = await this.load([...ids, ...[...members, ...earlier].flatMap(keysOf)]);
    }
  }

  loadedKeys(): Set<string> {
    return new Set([...this.#loaded.values()].flatMap(({ keys }) => keys));
  }

  /** Applies lines that are already logged. They must end where a commit ended. */
  async replay(lines: LogLine[]): Promise<void> {
    const composed = lines.filter((line) => roleOf(line) === 'collection').map(({ id }) => id);
    await this.load(composed);
    await this.loadMembers(lines.flatMap(memberIdsOf));
    for (const line of lines) this.workspace.apply(line, line.seq);
    for (const id of lines.filter(isErasure).flatMap(memberIdsOf)) this.workspace.blank(id);
  }

  /** Sends what changed to the database without waiting for it, and starts an empty workspace. */
  store(): void {
    const rows = this.workspace.changed().map(rowOf);
    const vacated: string[] = [];
    for (const row of rows) {
      const before = this.#loaded.get(row.id);
      if (before) tally(this.tallies, before, -1);
      if (before && before.place !== row.place) vacated.push(before.place);
      tally(this.tallies, row, 1);
      for (const key of row.keys) this.#known?.add(key);
    }
    const { records } = this.#db;
    if (vacated.length > 0) this.#track(records.bulkDelete(vacated));
    if (rows.length > 0) this.#track(records.bulkPut(rows.map(pack)));
    this.workspace = new Workspace(this.#append, this.#timestamp);
    this.#asked.clear();
    this.#loaded.clear();
  }

  /** Resolves when all that was stored is written, and rejects if any of it was not. */
  async close(): Promise<void> {
    if (this.#writes.length === 0) return;
    await Promise.all([...this.#writes, writeSetting(this.#db, 'tallies', this.tallies)]);
  }

  #track(write: Promise<unknown>): void {
    // Its failure is reported by `close`.
    write.catch(() => {});
    this.#writes.push(write);
  }
}

/** A commit logs its sources' entries and then the collections', so it can end only between the two. */
export function endsCommit(line: LogLine, next: LogLine): boolean {
  return roleOf(line) === 'collection' && roleOf(next) !== 'collection';
}
