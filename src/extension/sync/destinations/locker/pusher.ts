import { roleOf } from '../../../../core/collections/entry-roles.ts';
import { sha256Of } from '../../../../core/model/digest.ts';
import type { LogLine } from '../../../../core/model/log-lines.ts';
import { portableAccount } from '../../../../core/model/runs.ts';
import { primaryOf } from '../../../../core/model/service-types.ts';
import type { LockerState } from '../../../../core/protocol/locker-state.ts';
import { type Batch, nextBatch } from '../../../../core/protocol/next-batch.ts';
import {
  BATCH,
  batchJson,
  pushedSchema,
  seenText,
} from '../../../../core/protocol/sync-protocol.ts';
import type { Database } from '../../../archive/database.ts';
import { rawLinesBetween } from '../../../archive/log.ts';
import { readerOf } from '../../../archive/lookups.ts';
import type { SyncPass } from '../../engine/destination.ts';
import { asJson, hasErrorCode, ignoreBody, type SendRequest } from '../../http/http-client.ts';
import { hasContent, type SyncCheckpoint } from './sync-checkpoint.ts';

const MOST_TRIES = 3;
/** Each batch is twice the last, up to the limit, so that the locker is soon at work and stays so. */
const FIRST_BATCH = 250;

/** A batch with the body of its request, which is undefined if there is nothing to send. */
type PreparedBatch = Required<Batch> & { body?: Uint8Array<ArrayBuffer> };

/** Sends a browser's log to its locker. */
export class Pusher {
  readonly #db: Database;
  readonly #send: SendRequest;
  readonly #checkpoint: SyncCheckpoint;
  readonly #pass: SyncPass<LockerState>;

  constructor(pass: SyncPass<LockerState>, send: SendRequest, checkpoint: SyncCheckpoint) {
    this.#db = pass.archive.db;
    this.#send = send;
    this.#checkpoint = checkpoint;
    this.#pass = pass;
  }

  /** Two batches are on their way at once where the order in which they arrive does not matter. */
  async push(lockerHas: (line: LogLine) => boolean): Promise<void> {
    let earlier: Promise<unknown> = Promise.resolve();
    let saving: Promise<void> | undefined;
    let wasUnordered = false;
    try {
      for await (const prepared of this.#batches((line) => !lockerHas(line))) {
        const isUnordered = prepared.entries.every(isIndependent);
        if (!isUnordered || !wasUnordered) await earlier;
        const before = earlier;
        earlier = allOnceSettled([before, this.#deliver(prepared), saving]).then(() => {
          saving = withDeferredError(this.#checkpoint.noteSent(prepared.cutAt, prepared.entries));
        });
        wasUnordered = isUnordered;
        withDeferredError(earlier);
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
    for await (const prepared of this.#batches(() => false))
      stored += await this.#deliver(prepared);
    return stored;
  }

  /** Each is made ready while the one before is on its way. */
  async *#batches(isNeeded: (line: LogLine) => boolean): AsyncGenerator<PreparedBatch> {
    const db = this.#db;
    const unsent = await this.#pass.unsent();
    if (!unsent) return;
    const { after: sent, last, policy } = unsent;
    const types = this.#checkpoint.state.lockerTypes;
    // What Cozy's clients wrote has come from a locker, and has no box to tick.
    const isWanted = (line: LogLine): boolean =>
      (policy.allows(line) || primaryOf(line.type) === 'document') && isNeeded(line);
    const lines = rawLinesBetween(db, sent, last);
    // Without `return`, so that each batch reads on where the one before stopped.
    const log = { [Symbol.asyncIterator]: () => ({ next: () => lines.next() }) };
    for (
      let [after, most] = [sent, FIRST_BATCH];
      after < last;
      most = Math.min(most * 2, BATCH.entries)
    ) {
      const batch = {
        cutAt: last,
        ...(await nextBatch(log, readerOf(db), { types, isWanted, most })),
      };
      yield await this.#prepare(batch);
      after = batch.cutAt;
    }
  }

  async #prepare(batch: Required<Batch>): Promise<PreparedBatch> {
    const lines = batch.lines.filter(
      (_, index) => !this.#checkpoint.skips(batch.entries[index] as LogLine),
    );
    if (lines.length === 0) return { ...batch, body: undefined };
    const sources = new Set(batch.entries.filter(hasContent).map(({ source }) => source));
    const held = await this.#db.accounts.bulkGet([...sources]);
    const accounts = held.flatMap((account) => (account ? portableAccount(account) : []));
    return { ...batch, body: new TextEncoder().encode(batchJson({ accounts }, lines)) };
  }

  /** The locker takes a batch only once it has the files, and names those that it lacks. */
  async #deliver(prepared: PreparedBatch): Promise<number> {
    const checkpoint = this.#checkpoint;
    for (let tries = 1; ; tries++) {
      // A file may have been found damaged since it was prepared.
      const { body } = prepared.entries.some((entry) => checkpoint.skips(entry))
        ? await this.#prepare(prepared)
        : prepared;
      if (!body) return 0;
      try {
        const { seen } = checkpoint.state;
        const request = {
          method: 'POST',
          path: `/sync/push?seen=${seenText(seen)}`,
          body,
          size: body.length,
        } as const;
        const { head, before, stored } = await this.#send(request, asJson(pushedSchema));
        checkpoint.noteHead(head, seen);
        checkpoint.skipOwnEntries(before, head);
        return stored;
      } catch (error) {
        if (!hasErrorCode(error, 'files_missing') || tries === MOST_TRIES) throw error;
        await checkpoint.moveFiles(prepared.entries, error.files, (sha256) => this.#upload(sha256));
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

/** A source's first entry for a record that needs no bytes. */
function isIndependent(entry: LogLine): boolean {
  return entry.action === 'create' && roleOf(entry) === 'member' && !entry.type.startsWith('file/');
}

/** As `Promise.all`, but it leaves nothing under way when it rejects. */
async function allOnceSettled(work: unknown[]): Promise<void> {
  for (const result of await Promise.allSettled(work))
    if (result.status === 'rejected') throw result.reason;
}

/** For a promise that is awaited only later, and may have failed by then. */
function withDeferredError<Result>(promise: Promise<Result>): Promise<Result> {
  promise.catch(() => {});
  return promise;
}
