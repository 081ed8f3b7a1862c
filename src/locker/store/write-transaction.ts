import type { WriteResult, Writes } from '../../core/collections/apply-writes.ts';
import { isErasure } from '../../core/collections/entry-roles.ts';
import type { LogHead } from '../../core/model/log-lines.ts';
import type { Engine } from './engine.ts';
import { removeGoneFiles } from './files.ts';
import { assertWithinQuota, whileLocked } from './instances.ts';
import { LogWriter } from './log-writer.ts';
import type { InstanceRow, Tenant } from './schema.ts';

/** Derives Cozy's documents from the log's lines after position `from`, up to `to`. */
export type Projection = (
  engine: Engine,
  tenant: Tenant,
  from: number,
  to: number,
) => Promise<void>;

/** An instance's lock, and the writes that are made under it. They are stored whole or not at all. */
export class WriteTransaction {
  readonly tenant: Tenant;
  /** As it was when the lock was taken. */
  readonly instance: InstanceRow;
  hasErased = false;

  readonly #engine: Engine;
  readonly #writer: LogWriter;
  readonly #project: Projection;
  #projected: number;

  constructor(engine: Engine, project: Projection, tenant: Tenant, instance: InstanceRow) {
    this.#engine = engine;
    this.#project = project;
    this.tenant = tenant;
    this.instance = instance;
    this.#writer = new LogWriter(engine, tenant, instance);
    this.#projected = instance.projected;
  }

  get head(): LogHead {
    return this.#writer.head;
  }

  /** `makesRoom` is for what a full locker must take although it adds to the log. */
  async write(writes: Writes, { makesRoom = false } = {}): Promise<WriteResult> {
    const { used } = this.#writer;
    const written = await this.#writer.write(writes);
    if (this.#writer.used > used && !makesRoom && addsContent(writes, written))
      assertWithinQuota(this.instance, this.#writer.used);
    this.hasErased ||= written.erased.size > 0;
    // The documents hold a copy of what was erased, which must not wait for their next reader.
    if (written.erased.size > 0 && this.#projected >= 0) await this.project();
    return written;
  }

  /** Brings Cozy's documents level with what has been written. */
  async project(): Promise<void> {
    await this.#project(this.#engine, this.tenant, this.#projected, this.head.seq);
    this.#projected = this.head.seq;
  }
}

/** Resolves once all that `work` wrote is on disk. What it reads still holds when it writes. */
export async function inWriteTransaction<Result>(
  engine: Engine,
  id: number,
  project: Projection,
  work: (transaction: WriteTransaction) => Promise<Result>,
): Promise<Result> {
  const [result, { hasErased }] = await whileLocked({ db: engine.db, id }, async (...locked) => {
    const transaction = new WriteTransaction(engine, project, ...locked);
    return [await work(transaction), transaction] as const;
  });
  if (hasErased) {
    await removeGoneFiles(engine);
    await engine.purgeOldPages();
  }
  return result;
}

/** A full locker still takes erasures and deletions. */
function addsContent(
  { changes = [], edits = new Map() }: Writes,
  { taken, readingOutcomes }: WriteResult,
): boolean {
  return (
    readingOutcomes.includes('create') ||
    changes.some(({ body }) => body !== null) ||
    [...edits.values()].some(({ deleted }) => !deleted) ||
    [...taken].some((entry) => !entry.erased && !isErasure(entry) && entry.action !== 'delete')
  );
}
