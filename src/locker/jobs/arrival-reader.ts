import type { DocumentReader } from '../../core/extractor/document-reader.ts';
import { readArrivals } from '../records/read-documents.ts';
import type { Engine } from '../store/engine.ts';
import { tenantOf } from '../store/instances.ts';

/** In milliseconds. A program stores a file first, and then the bill or the mail that names it. */
const [SETTLING_TIME, RETRY_DELAY] = [3000, 10 * 60_000];

/** Has what programs store in each instance read, a little after it arrives. */
export class ArrivalReader {
  readonly #engine: Engine;
  readonly #reader: DocumentReader;
  readonly #report: (error: unknown) => void;
  /** By instance: the position that has been dealt with, and the next one with its time. */
  readonly #done = new Map<number, number>();
  readonly #due = new Map<number, { last: number; at: number }>();

  constructor(engine: Engine, reader: DocumentReader, report: (error: unknown) => void) {
    this.#engine = engine;
    this.#reader = reader;
    this.#report = report;
  }

  async poll(signal: AbortSignal): Promise<void> {
    const { db } = this.#engine;
    // One that is being restored is blocked, and a reading would part its log from the backup's.
    const instances = await db
      .selectFrom('instances')
      .select(['id', 'head_seq'])
      .where('is_blocked', '=', 0)
      .execute();
    for (const { id, head_seq } of instances) {
      const due = this.#due.get(id);
      if (!due && head_seq !== (this.#done.get(id) ?? 0))
        this.#due.set(id, { last: head_seq, at: Date.now() + SETTLING_TIME });
      if (!due || due.at > Date.now() || (await this.#isRunningJob(id))) continue;
      try {
        await readArrivals(this.#engine, tenantOf(this.#engine, { id }), this.#reader, {
          last: due.last,
          signal,
        });
        this.#done.set(id, due.last);
        this.#due.delete(id);
      } catch (error) {
        if (signal.aborted) return;
        due.at = Date.now() + RETRY_DELAY;
        this.#report(error);
      }
    }
  }

  /** A konnector saves all its files before its bills, and skips a bill that it finds there already. */
  async #isRunningJob(instance: number): Promise<boolean> {
    const job = await this.#engine.db
      .selectFrom('jobs')
      .select('id')
      .where('instance', '=', instance)
      .where('state', '=', 'running')
      .executeTakeFirst();
    return job !== undefined;
  }
}
