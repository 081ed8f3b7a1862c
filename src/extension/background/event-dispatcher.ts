import type { ChangeEvent } from '../../core/model/events.ts';
import { type LogLine, readLine, typeOfLine } from '../../core/model/log-lines.ts';
import { problem } from '../../core/model/notices.ts';
import { matchesServiceType, type ServiceType } from '../../core/model/service-types.ts';
import { type Database, readSetting, writeTo } from '../archive/database.ts';
import { rawLinesAfter } from '../archive/log.ts';
import { readerOf } from '../archive/lookups.ts';

const SEGMENTS_PER_BATCH = 20;
/** Fewer entries than this that a listener does not want are cheaper to skip again than its cursor is to write. */
const MAX_UNSAVED_SKIP = 500;
/** Listeners wait for a pause this long in the writing, but no longer than the second figure. */
const [PAUSE, MAX_WAIT] = [200, 3000];

export interface Delivery {
  /** The event's place in the log. After a crash a listener may get the same one again. */
  seq: number;
  type: ServiceType;
  event: ChangeEvent;
}

export interface Listener {
  /** Names the cursor, which outlives the service worker. */
  name: string;
  /** Service types, `bill/*` for every connector's bills, or `*`. */
  types: string[];
  onEvents(deliveries: Delivery[]): void | Promise<void>;
  /** A listener that reads the state as it is now has thereby handled the log up to here. */
  readonly handledUpTo?: number;
}

/**
 * Passes changes to listeners, in order and at least once. Events are read from the log, so
 * none is delivered before its commit, and a listener's cursor moves only once it has handled them.
 */
export class EventDispatcher {
  readonly #db: Database;
  readonly #queues = new Map<Listener, { last: Promise<void>; isQueued: boolean }>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #waitingSince: number | undefined;

  constructor(db: Database) {
    this.#db = db;
  }

  /** A new listener starts at the beginning of the log. Resolves when it has caught up. */
  listen(listener: Listener): Promise<void> {
    this.#queues.set(listener, { last: Promise.resolve(), isQueued: false });
    return this.deliver();
  }

  /** Call after each commit. A run of commits is delivered together, so that it is not slowed. */
  notify(): void {
    clearTimeout(this.#timer);
    this.#waitingSince ??= performance.now();
    const isOverdue = performance.now() - this.#waitingSince > MAX_WAIT;
    const deliver = (): void => {
      this.#waitingSince = undefined;
      void this.deliver();
    };
    this.#timer = setTimeout(deliver, isOverdue ? 0 : PAUSE);
  }

  /** A listener that throws gets the same events at the next call. */
  async deliver(): Promise<void> {
    for (const [listener, queue] of this.#queues) {
      if (queue.isQueued) continue;
      queue.isQueued = true;
      queue.last = queue.last
        .then(() => {
          queue.isQueued = false;
          return this.#catchUp(listener);
        })
        .catch((error: unknown) => console.warn(`Listener ${listener.name} failed`, error));
    }
    await Promise.all([...this.#queues.values()].map(({ last }) => last));
  }

  async #catchUp(listener: Listener): Promise<void> {
    const { name, types, onEvents } = listener;
    const isWanted = (type: string): boolean =>
      types.some((pattern) => matchesServiceType(pattern, type as ServiceType));
    for (let seq = (await this.#db.cursors.get(name))?.seq ?? 0; ; ) {
      const lasts = Object.entries((await readSetting(this.#db, 'lastOfType')) ?? {});
      const end = Math.max(0, ...lasts.map(([, last]) => last));
      if (seq >= end) return;
      if (lasts.some(([type, last]) => last > seq && isWanted(type))) {
        const lines = await rawLinesAfter(this.#db, seq, SEGMENTS_PER_BATCH);
        if (lines.length === 0) throw problem('log_damaged', { position: seq + 1 });
        const wanted = lines.filter((text) => isWanted(typeOfLine(text))).map(readLine);
        if (wanted.length > 0)
          await onEvents(await Promise.all(wanted.map((line) => this.#deliveryOf(line))));
        seq = Math.max(seq + lines.length, listener.handledUpTo ?? 0);
      } else if (end - seq < MAX_UNSAVED_SKIP) {
        return;
      } else {
        seq = end;
      }
      await writeTo(this.#db, 'cursors', (cursors) => cursors.put({ listener: name, seq }));
    }
  }

  async #deliveryOf(line: LogLine): Promise<Delivery> {
    return { seq: line.seq, type: line.type, event: await readerOf(this.#db).event(line) };
  }
}
