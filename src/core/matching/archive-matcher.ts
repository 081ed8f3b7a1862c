import pLimit, { type LimitFunction } from 'p-limit';
import type { RecordReader } from '../collections/record-reader.ts';
import type { CollectionRecord } from '../collections/records.ts';
import { slicesOf } from '../model/arrays.ts';
import { type LogHead, readLine, readLineHeader, typeOfLine } from '../model/log-lines.ts';
import type { ServiceType } from '../model/service-types.ts';
import { distinct, Matcher } from './matcher.ts';
import type { Match } from './model/match.ts';

/** The service types whose entries can move a link. */
export const LINKED_TYPES: ServiceType[] = ['bill', 'bill/edits', 'transaction'];

/** What matching needs of a browser's archive or a locker's. */
export interface MatchSource {
  reader: RecordReader;
  head(): Promise<LogHead>;
  /** Whether the log once ended there. */
  hasHead(earlier: LogHead, now: LogHead): Promise<boolean>;
  /** The text of the log's lines, of `LINKED_TYPES` at least. */
  lines(after: number, last: number): AsyncIterable<string>;
  records(type: 'bill' | 'transaction'): AsyncIterable<CollectionRecord>;
  /** A position up to which this matcher's links are known to be stored. 0 if there is none. */
  linkedUpTo(): Promise<number>;
  /** Lets other work run. */
  yieldTurn(): Promise<void>;
}

/** In milliseconds: how long other calls wait for their turn. */
const TURN = 20;
const RECORDS_AT_ONCE = 200;

/**
 * Keeps a `Matcher` level with an archive. It reads every bill and transaction once, and from then
 * on only those that the log names. What is written while it reads is in the log for the next call.
 */
export class ArchiveMatcher {
  readonly #source: MatchSource;
  readonly #queue: LimitFunction = pLimit(1);
  #state: { matcher: Matcher; head: LogHead } | undefined;
  #turnEnds = 0;

  constructor(source: MatchSource) {
    this.#source = source;
  }

  /** How many records it holds in memory. */
  get size(): number {
    return this.#state?.matcher.size ?? 0;
  }

  /** Has `write` store the links that should change, and gives the position that they hold for. */
  link(write: (links: Map<string, string[]>) => Promise<unknown>): Promise<number> {
    return this.#whenLevel(async (matcher, head) => {
      for (const some of slicesOf(await this.#collect(matcher.checkLinks()), RECORDS_AT_ONCE)) {
        await write(new Map(some));
        await this.#source.yieldTurn();
      }
      return head.seq;
    });
  }

  /** Those of one bill or payment, or else the first of every payment. The likeliest come first. */
  suggestions(id?: string): Promise<Match[]> {
    return this.#whenLevel(async (matcher) =>
      id === undefined
        ? distinct(await this.#collect(matcher.firstSuggestions()))
        : matcher.suggestionsFor(id),
    );
  }

  #whenLevel<Result>(work: (matcher: Matcher, head: LogHead) => Promise<Result>): Promise<Result> {
    return this.#queue(async () => {
      const head = await this.#source.head();
      const state = this.#state;
      let matcher: Matcher;
      if (state && (await this.#source.hasHead(state.head, head))) {
        matcher = state.matcher;
        await this.#reread(matcher, (await this.#changes(state.head.seq, head)).ids);
      } else {
        this.#state = undefined;
        matcher = await this.#load(head);
      }
      this.#state = { matcher, head };
      return work(matcher, head);
    });
  }

  async #load(head: LogHead): Promise<Matcher> {
    const matcher = new Matcher();
    const since = await this.#source.linkedUpTo();
    const changes = since > 0 ? await this.#changes(since, head) : undefined;
    // What an older record was before it changed is not known here, so all must be checked.
    const added = changes?.areAllNew ? changes.ids : undefined;
    for (const type of ['bill', 'transaction'] as const) {
      for await (const record of this.#source.records(type)) {
        if (!added?.has(record.id)) matcher.put(record);
        await this.#shareTime();
      }
    }
    // A record that changed during the reading may have been met in its new state only.
    if (added && (await this.#changes(head.seq, await this.#source.head())).ids.size === 0)
      matcher.assumeLinked();
    if (added) await this.#reread(matcher, added);
    return matcher;
  }

  /** The records that the log names after a position. */
  async #changes(after: number, head: LogHead): Promise<{ ids: Set<string>; areAllNew: boolean }> {
    const ids = new Set<string>();
    let areAllNew = true;
    for await (const text of this.#source.lines(after, head.seq)) {
      const type = typeOfLine(text);
      if (!LINKED_TYPES.includes(type)) continue;
      const { id, action } = readLineHeader(text);
      const isEdit = type === 'bill/edits';
      const record = isEdit
        ? (await this.#source.reader.recordOfMember(readLine(text).via?.[0] ?? ''))?.id
        : id;
      if (record === undefined) continue;
      if (!ids.has(record) && (isEdit || action !== 'create')) areAllNew = false;
      ids.add(record);
    }
    return { ids, areAllNew };
  }

  async #reread(matcher: Matcher, ids: Set<string>): Promise<void> {
    for (const some of slicesOf([...ids], RECORDS_AT_ONCE)) {
      for (const record of await this.#source.reader.recordsByKeys(some)) matcher.put(record);
      await this.#shareTime();
    }
  }

  async #collect<Item>(steps: Iterable<Item | undefined>): Promise<Item[]> {
    const items: Item[] = [];
    for (const item of steps) {
      if (item !== undefined) items.push(item);
      await this.#shareTime();
    }
    return items;
  }

  async #shareTime(): Promise<void> {
    if (Date.now() < this.#turnEnds) return;
    await this.#source.yieldTurn();
    this.#turnEnds = Date.now() + TURN;
  }
}
