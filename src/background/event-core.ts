import type { Database } from '../archive/database.ts';
import { lineAt, linesAfter } from '../archive/log.ts';
import { memberById } from '../archive/reading.ts';
import { memberIdsOf, roleOf } from '../collections/workspace.ts';
import type { LogLine } from '../model/chain.ts';
import { type ChangeEvent, eventOf } from '../model/events.ts';
import type { RevisionTree } from '../model/revisions.ts';
import { matchesServiceType, type ServiceType } from '../model/service-types.ts';

export interface Delivery {
  /** The event's place in the log. After a crash a listener may hear the same one again. */
  seq: number;
  type: ServiceType;
  event: ChangeEvent;
}

export interface Listener {
  /** Names the cursor, which outlives the service worker. */
  name: string;
  /** Service types, `bill/*` for every connector's bills, or `*`. */
  types: string[];
  hear(deliveries: Delivery[]): void | Promise<void>;
}

/**
 * Tells listeners of changes, in order and at least once. Events are read from the log, so
 * none is heard before its commit, and a listener's cursor moves only once it has heard them.
 */
export class EventCore {
  readonly #db: Database;
  readonly #queues = new Map<Listener, { last: Promise<void>; isQueued: boolean }>();

  constructor(db: Database) {
    this.#db = db;
  }

  /** A new listener starts at the beginning of the log. Resolves when it has caught up. */
  listen(listener: Listener): Promise<void> {
    this.#queues.set(listener, { last: Promise.resolve(), isQueued: false });
    return this.deliver();
  }

  /** Call after each commit. A listener that throws hears the same events at the next call. */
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

  async #catchUp({ name, types, hear }: Listener): Promise<void> {
    let seq = (await this.#db.cursors.get(name))?.seq ?? 0;
    for (let lines = await linesAfter(this.#db, seq); lines.length > 0; ) {
      const wanted = lines.filter(({ type }) => types.some((p) => matchesServiceType(p, type)));
      if (wanted.length > 0)
        await hear(await Promise.all(wanted.map((line) => this.#deliveryOf(line))));
      seq += lines.length;
      await this.#db.cursors.put({ listener: name, seq });
      lines = await linesAfter(this.#db, seq);
    }
  }

  async #deliveryOf(line: LogLine): Promise<Delivery> {
    const tree = line.action === 'update' ? await this.#treeOf(line) : undefined;
    const followed = tree?.history.find(({ rev }) => rev === line.ref);
    const previous = followed && (await lineAt(this.#db, followed.seq));
    return { seq: line.seq, type: line.type, event: eventOf(line, previous) };
  }

  async #treeOf(line: LogLine): Promise<RevisionTree | undefined> {
    const role = roleOf(line);
    if (role === 'collection') return this.#db.records.get(line.id);
    const member = await memberById(this.#db, memberIdsOf(line)[0] ?? '');
    return role === 'edits' ? member?.edits : member;
  }
}
