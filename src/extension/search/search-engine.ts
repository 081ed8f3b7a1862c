import { type MissingMonth, missingMonths } from '../../core/collections/bill-totals.ts';
import { isErasure, memberIdsOf, roleOf } from '../../core/collections/entry-roles.ts';
import type { StoredRecord } from '../../core/collections/stored-record.ts';
import { addTo } from '../../core/model/arrays.ts';
import type { LogHead } from '../../core/model/log-lines.ts';
import { PRIMARY_TYPES } from '../../core/model/service-types.ts';
import { looksLikeTerms } from '../../core/query/looks-like-terms.ts';
import { compile } from '../../core/query/matcher.ts';
import { parseQuery } from '../../core/query/parameters.ts';
import { type SearchResult, sortAndGroup, yearsOf } from '../../core/search/sort-and-group.ts';
import { bodyOf, type Summary, summarise } from '../../core/search/summary.ts';
import type { View } from '../../core/search/view.ts';
import { WordIndex } from '../../core/search/word-index.ts';
import { type Database, readHead } from '../archive/database.ts';
import { reserveDiskSpace } from '../archive/disk-space.ts';
import { lineAt, linesAfter } from '../archive/log.ts';
import {
  allRecords,
  listBetween,
  readTallies,
  recordByKey,
  recordOfMember,
  recordsByIds,
} from '../archive/lookups.ts';
import { queryRecords } from '../archive/query-records.ts';
import { type SearchCache, sweepContents } from '../archive/search-cache.ts';

/** Raise it when summaries or words change, and old snapshots are thrown away. */
const SNAPSHOT_FORMAT = 2;
const BATCH_SIZE = 250;
/** Fewer changes than this are quicker to read again than a snapshot is to write. */
const SNAPSHOT_MIN_CHANGES = 200;

interface Snapshot {
  format: number;
  head: LogHead;
  erased: number;
  summaries: Summary[];
  words: string;
}

export interface SearchEngineOptions {
  db: Database;
  cache: SearchCache;
  readText(bytes: Blob): Promise<string>;
}

/** Answers views of the archive. It follows the log, and indexes words in the background. */
export class SearchEngine {
  readonly #options: SearchEngineOptions;
  readonly #summaries = new Map<string, Summary>();
  readonly #unindexed = new Set<string>();
  readonly #unreadDocuments = new Set<string>();
  readonly #unlocked = new Set<string>();
  readonly #years = new Map<View['list'], string[]>();
  #words = new WordIndex();
  #owners: Map<string, string[]> | undefined;
  #gaps: MissingMonth[] | undefined;
  #head: LogHead | undefined;
  #unsaved = 0;
  #reading: Promise<void> = Promise.resolve();
  #indexing: Promise<void> | undefined;

  constructor(options: SearchEngineOptions) {
    this.#options = options;
  }

  async search(view: View): Promise<SearchResult> {
    await this.#catchUp();
    const query = view.q?.trim();
    if (query) await this.#takeInUnlocked();
    const isTerms = query !== undefined && looksLikeTerms(query);
    if (query && !isTerms && this.#unindexed.size <= BATCH_SIZE) await this.#indexBatch();
    const scores = query
      ? await (isTerms ? this.#byTerms(query) : this.#byWords(query))
      : undefined;
    const pending = query && !isTerms ? this.#unindexed.size + this.#unreadDocuments.size : 0;
    this.indexed().catch((error: unknown) => console.warn('Indexing failed', error));
    const found = scores
      ? [...scores.keys()].flatMap((id) => this.#summaries.get(id) ?? [])
      : this.#summaries.values();
    const years = this.#years.get(view.list) ?? yearsOf(this.#summaries.values(), view.list);
    this.#years.set(view.list, years);
    return { ...sortAndGroup(found, view, () => this.#allGaps(), scores), pending, years };
  }

  #allGaps(): MissingMonth[] {
    this.#gaps ??= missingMonths(
      [...this.#summaries.values()].filter(({ list }) => list === 'bill'),
    );
    return this.#gaps;
  }

  /** Resolves when every record found so far has been indexed. */
  indexed(): Promise<void> {
    this.#indexing ??= this.#indexAll().finally(() => {
      this.#indexing = undefined;
    });
    return this.#indexing;
  }

  async #byTerms(terms: string): Promise<Map<string, number>> {
    const query = parseQuery({ terms });
    const found = await Promise.all(
      PRIMARY_TYPES.map((type) => queryRecords(this.#options.db, type, query)),
    );
    const isMatch = compile(query.condition);
    const deleted = (await listBetween(this.#options.db, 'trash').toArray()).filter((record) =>
      isMatch(bodyOf(record)),
    );
    return new Map([...found.flat(), ...deleted].map(({ id }) => [id, 0]));
  }

  #byWords(query: string): Map<string, number> {
    if (!this.#owners) {
      this.#owners = new Map();
      for (const { id, files } of this.#summaries.values()) {
        for (const file of files) addTo(this.#owners, file, id);
      }
    }
    const owners = this.#owners;
    return this.#words.search(query, {
      ownersOf: (id) => owners.get(id) ?? [],
      filesOf: (id) => this.#summaries.get(id)?.files ?? [],
    });
  }

  #catchUp(): Promise<void> {
    this.#reading = this.#reading.catch(() => {}).then(() => this.#readChanges());
    return this.#reading;
  }

  async #readChanges(): Promise<void> {
    const { db } = this.#options;
    if (!this.#head) await sweepContents(db, this.#options.cache);
    this.#head ??= (await this.#loadSnapshot()) ?? (await this.#readEverything());
    let head = this.#head;
    const [composed, uncomposed] = [new Set<string>(), new Set<string>()];
    for (let lines = await linesAfter(db, head.seq); lines.length > 0; ) {
      for (const line of lines) {
        // What happens to a record in the trash leaves its collection entry as it is.
        const isComposed = roleOf(line) === 'collection';
        if (isComposed) composed.add(line.id);
        for (const id of memberIdsOf(line)) uncomposed[isComposed ? 'delete' : 'add'](id);
        if (isErasure(line)) this.#unsaved += SNAPSHOT_MIN_CHANGES;
        head = { seq: line.seq, chain: line.chain };
      }
      lines = await linesAfter(db, head.seq);
    }
    const reads = [
      ...[...composed].map((id) => () => recordByKey(db, id)),
      ...[...uncomposed].map((id) => () => recordOfMember(db, id)),
    ];
    for (let start = 0; start < reads.length; start += BATCH_SIZE) {
      const records = await Promise.all(
        reads.slice(start, start + BATCH_SIZE).map((read) => read()),
      );
      for (const record of records) if (record) this.#updateSummary(record);
    }
    this.#head = head;
  }

  async #readEverything(): Promise<LogHead> {
    // The head first: what changes during the scan is then read again from the log.
    const head = await readHead(this.#options.db);
    for await (const batch of allRecords(this.#options.db))
      for (const record of batch) this.#updateSummary(record);
    return head;
  }

  #updateSummary(record: StoredRecord): void {
    const summary = summarise(record);
    this.#owners = undefined;
    this.#gaps = undefined;
    this.#years.clear();
    this.#unsaved++;
    if (summary) {
      this.#summaries.set(record.id, summary);
      this.#unindexed.add(record.id);
    } else {
      this.#summaries.delete(record.id);
      this.#words.remove(record.id);
    }
  }

  async #indexAll(): Promise<void> {
    while (this.#unindexed.size + this.#unreadDocuments.size > 0) {
      await (this.#unindexed.size > 0 ? this.#indexBatch() : this.#readDocument());
    }
    if (this.#unsaved >= SNAPSHOT_MIN_CHANGES) await this.#saveSnapshot();
  }

  async #indexBatch(): Promise<void> {
    const { db, cache } = this.#options;
    if (this.#unindexed.size === 0) return;
    const ids: string[] = [];
    for (const id of this.#unindexed) if (ids.push(id) === BATCH_SIZE) break;
    const summaries = ids.map((id) => this.#summaries.get(id));
    const [records, texts] = await Promise.all([
      recordsByIds(db, ids),
      Promise.all(
        summaries.map((summary) => summary?.document && cache.texts.get(summary.document)),
      ),
    ]);
    for (const [index, id] of ids.entries()) {
      const [record, summary] = [records[index], summaries[index]];
      // A record that changed meanwhile stays in the queue.
      if (summary && summary !== this.#summaries.get(id) && this.#summaries.has(id)) continue;
      this.#unindexed.delete(id);
      if (!record || !this.#summaries.has(id)) continue;
      this.#words.set(id, record.type, bodyOf(record), texts[index]);
      if (summary?.document && texts[index] === undefined) this.#unreadDocuments.add(id);
    }
  }

  async #readDocument(): Promise<void> {
    const { db, cache, readText } = this.#options;
    const [id = ''] = this.#unreadDocuments;
    const sha256 = this.#summaries.get(id)?.document;
    if (sha256 && (await cache.texts.get(sha256)) === undefined) {
      const stored = await db.blobs.get(sha256);
      // A document that is locked or broken is found by its name alone.
      const text = stored ? await readText(stored.bytes).catch(() => '') : '';
      await reserveDiskSpace('records', text.length * 2);
      await cache.texts.put(text, sha256);
      const wasErasedMeanwhile = stored && !(await db.blobs.get(sha256));
      if (wasErasedMeanwhile)
        await Promise.all([cache.texts.delete(sha256), cache.contents.delete(sha256)]);
    }
    this.#unindexed.add(id);
    this.#unreadDocuments.delete(id);
    if (sha256) await this.#catchUp();
  }

  /** Unlocking a PDF gives it text, and writes nothing to the log. */
  async #takeInUnlocked(): Promise<void> {
    const { cache } = this.#options;
    const unlocked = await cache.contents.where('wasLocked').equals(1).primaryKeys();
    const texts = await cache.texts.bulkGet(unlocked);
    const fresh = new Set(
      unlocked.filter((sha256, at) => texts[at] === '' && !this.#unlocked.has(sha256)),
    );
    if (fresh.size === 0) return;
    await cache.texts.bulkDelete([...fresh]);
    for (const sha256 of fresh) this.#unlocked.add(sha256);
    for (const { id, document } of this.#summaries.values())
      if (document && fresh.has(document)) this.#unindexed.add(id);
    this.#unsaved += SNAPSHOT_MIN_CHANGES;
  }

  async #loadSnapshot(): Promise<LogHead | undefined> {
    const { db, cache } = this.#options;
    const saved = (await cache.snapshots.get('finder')) as Snapshot | undefined;
    if (saved?.format !== SNAPSHOT_FORMAT) return undefined;
    const line = await lineAt(db, saved.head.seq).catch(() => undefined);
    if (line?.chain !== saved.head.chain || saved.erased !== (await readTallies(db)).erased) {
      await cache.snapshots.clear();
      return undefined;
    }
    for (const summary of saved.summaries) this.#summaries.set(summary.id, summary);
    this.#words = new WordIndex(saved.words);
    return saved.head;
  }

  async #saveSnapshot(): Promise<void> {
    const { db, cache } = this.#options;
    const { erased } = await readTallies(db);
    await this.#catchUp();
    const head = this.#head as LogHead;
    const words = await this.#words.save();
    if (head !== this.#head || this.#unindexed.size > 0) return;
    const summaries = [...this.#summaries.values()];
    const snapshot: Snapshot = { format: SNAPSHOT_FORMAT, head, erased, summaries, words };
    this.#unsaved = 0;
    await reserveDiskSpace('records', words.length * 4);
    await cache.snapshots.put(snapshot, 'finder');
  }
}
