import { keysOf } from '../collections/grouping.ts';
import { counterpartId } from '../collections/records.ts';
import {
  type Append,
  isErasure,
  memberIdsOf,
  roleOf,
  Workspace,
} from '../collections/workspace.ts';
import type { LogLine } from '../model/chain.ts';
import { readSetting, type Stores, writeSetting } from './database.ts';
import type { KnownKeys } from './known-keys.ts';
import { emptyTallies, memberKey, rowOf, type StoredRecord, type Tallies, tally } from './rows.ts';

/** Moves records between the database and one workspace. Use it inside one transaction. */
export class RecordTable {
  readonly workspace: Workspace;
  readonly tallies: Tallies;

  readonly #db: Stores;
  readonly #known: KnownKeys | undefined;
  readonly #asked = new Set<string>();
  readonly #loaded = new Map<string, StoredRecord>();

  private constructor(db: Stores, workspace: Workspace, tallies: Tallies, known?: KnownKeys) {
    this.#db = db;
    this.workspace = workspace;
    this.tallies = tallies;
    this.#known = known;
  }

  static async open(db: Stores, append: Append, known?: KnownKeys): Promise<RecordTable> {
    const tallies = (await readSetting(db, 'tallies')) ?? emptyTallies();
    return new RecordTable(db, new Workspace(append, new Date().toISOString()), tallies, known);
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

  async store(): Promise<void> {
    const rows = this.workspace.changed().map(rowOf);
    if (rows.length === 0) return;
    const vacated: string[] = [];
    for (const row of rows) {
      const before = this.#loaded.get(row.id);
      if (before) tally(this.tallies, before, -1);
      if (before && before.place !== row.place) vacated.push(before.place);
      tally(this.tallies, row, 1);
      for (const key of row.keys) this.#known?.add(key);
    }
    await Promise.all([
      vacated.length > 0 && this.#db.records.bulkDelete(vacated),
      this.#db.records.bulkPut(rows),
      writeSetting(this.#db, 'tallies', this.tallies),
    ]);
  }
}

/** A commit logs its sources' entries and then the collections', so it can end only between the two. */
export function endsCommit(line: LogLine, next: LogLine): boolean {
  return roleOf(line) === 'collection' && roleOf(next) !== 'collection';
}
