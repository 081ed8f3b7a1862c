import { roleOf } from '../../../../core/collections/entry-roles.ts';
import { sha256Of } from '../../../../core/model/digest.ts';
import type { LogLine } from '../../../../core/model/log-lines.ts';
import { portableAccount } from '../../../../core/model/runs.ts';
import { type Batch, nextBatch } from '../../../../core/protocol/next-batch.ts';
import {
  BATCH,
  batchJson,
  pushedSchema,
  seenText,
} from '../../../../core/protocol/sync-protocol.ts';
import { type Database, readHead } from '../../../archive/database.ts';
import { rawLinesBetween } from '../../../archive/log.ts';
import { readerOf } from '../../../archive/lookups.ts';
import type { KeptRecords } from '../../engine/type-filter.ts';
import { asJson, hasErrorCode, ignoreBody, type SendRequest } from '../../http/http-client.ts';
import { hasContent, type SyncCheckpoint } from './sync-checkpoint.ts';

const MOST_TRIES = 3;
/** Each batch is twice the last, up to the limit, so that the locker is soon at work and stays so. */
const FIRST_BATCH = 250;

/** A batch with the body of its request, which is undefined if there is nothing to send. */
type Parcel = Required<Batch> & { body?: Uint8Array<ArrayBuffer> };

/** Sends a browser's log to its locker. */
export class Pusher {
  readonly #db: Database;
  readonly #send: SendRequest;
  readonly #standing: SyncCheckpoint;
  readonly #kept: KeptRecords;

  constructor(db: Database, send: SendRequest, standing: SyncCheckpoint, kept: KeptRecords) {
    this.#db = db;
    this.#send = send;
    this.#standing = standing;
    this.#kept = kept;
  }

  /** Two batches are on their way at once where the order in which they arrive does not matter. */
  async push(lockerHas: (line: LogLine) => boolean): Promise<void> {
    let earlier: Promise<unknown> = Promise.resolve();
    let saving: Promise<void> | undefined;
    let wasFree = false;
    try {
      for await (const parcel of this.#parcels(
        (line) => !this.#kept.has(line) && !lockerHas(line),
      )) {
        const isFree = parcel.entries.every(standsAlone);
        if (!isFree || !wasFree) await earlier;
        const before = earlier;
        earlier = allOnceSettled([before, this.#deliver(parcel), saving]).then(() => {
          saving = heeded(this.#standing.advance({ sent: parcel.cutAt }, parcel.entries));
        });
        wasFree = isFree;
        heeded(earlier);
        await before;
      }
    } finally {
      await earlier;
      await saving;
    }
  }

  /** Out of turn, since they are how room is made. Gives how many entries were new to the locker. */
  async pushErasures(): Promise<number> {
    let stored = 0;
    for await (const parcel of this.#parcels(() => false)) stored += await this.#deliver(parcel);
    return stored;
  }

  /** Each is made ready while the one before is on its way. */
  async *#parcels(isWanted: (line: LogLine) => boolean): AsyncGenerator<Parcel> {
    const db = this.#db;
    const { sent } = this.#standing.progress;
    const last = (await readHead(db)).seq;
    await this.#kept.learn(db, last);
    const lines = rawLinesBetween(db, sent, last);
    // Without `return`, so that each batch reads on where the one before stopped.
    const log = { [Symbol.asyncIterator]: () => ({ next: () => lines.next() }) };
    for (
      let [after, most] = [sent, FIRST_BATCH];
      after < last;
      most = Math.min(most * 2, BATCH.entries)
    ) {
      const batch = { cutAt: last, ...(await nextBatch(log, readerOf(db), { isWanted, most })) };
      yield await this.#wrap(batch);
      after = batch.cutAt;
    }
  }

  async #wrap(batch: Required<Batch>): Promise<Parcel> {
    const lines = batch.lines.filter(
      (_, index) => !this.#standing.skips(batch.entries[index] as LogLine),
    );
    if (lines.length === 0) return { ...batch, body: undefined };
    const sources = new Set(batch.entries.filter(hasContent).map(({ source }) => source));
    const held = await this.#db.accounts.bulkGet([...sources]);
    const accounts = held.flatMap((account) => (account ? portableAccount(account) : []));
    return { ...batch, body: new TextEncoder().encode(batchJson({ accounts }, lines)) };
  }

  /** The locker takes a batch only once it has the files, and names those that it lacks. */
  async #deliver(parcel: Parcel): Promise<number> {
    const standing = this.#standing;
    for (let tries = 1; ; tries++) {
      // A file may have been found damaged since it was wrapped.
      const { body } = parcel.entries.some((entry) => standing.skips(entry))
        ? await this.#wrap(parcel)
        : parcel;
      if (!body) return 0;
      try {
        const { seen } = standing.progress;
        const request = {
          method: 'POST',
          path: `/sync/push?seen=${seenText(seen)}`,
          body,
          size: body.length,
        } as const;
        const { head, before, stored } = await this.#send(request, asJson(pushedSchema));
        standing.noteHead(head, seen);
        // Nobody else wrote meanwhile, so there is nothing there to read back.
        if (before <= standing.progress.received)
          standing.progress.received = Math.max(head.seq, standing.progress.received);
        return stored;
      } catch (error) {
        if (!hasErrorCode(error, 'files_missing') || tries === MOST_TRIES) throw error;
        await standing.moveFiles(parcel.entries, error.files, (sha256) => this.#upload(sha256));
      }
    }
  }

  async #upload(sha256: string): Promise<boolean> {
    const body = (await this.#db.blobs.get(sha256))?.bytes;
    if (!body || (await sha256Of(body).catch(() => undefined)) !== sha256) return false;
    await this.#send(
      { method: 'PUT', path: `/blobs/${sha256}`, body, size: body.size },
      ignoreBody,
    );
    return true;
  }
}

/** A source's first word on a record that needs no bytes. */
function standsAlone(entry: LogLine): boolean {
  return entry.action === 'create' && roleOf(entry) === 'member' && !entry.type.startsWith('file/');
}

/** As `Promise.all`, but it leaves nothing under way when it rejects. */
async function allOnceSettled(work: unknown[]): Promise<void> {
  for (const result of await Promise.allSettled(work))
    if (result.status === 'rejected') throw result.reason;
}

/** For a promise that is awaited only later, and may have failed by then. */
function heeded<Result>(promise: Promise<Result>): Promise<Result> {
  promise.catch(() => {});
  return promise;
}
