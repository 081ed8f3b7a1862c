import pLimit from 'p-limit';
import { addAccounts } from '../archive/accounts.ts';
import type { Archive } from '../archive/archive.ts';
import type { StoredBlob } from '../archive/committing.ts';
import { readHead } from '../archive/database.ts';
import { rawLinesBetween } from '../archive/log.ts';
import { memberById, readerOf } from '../archive/reading.ts';
import { isErased } from '../collections/records.ts';
import { fileHashOf, isErasure, memberIdsOf } from '../collections/roles.ts';
import type { LogLine, Received } from '../model/chain.ts';
import { sha256Of } from '../model/digest.ts';
import { type LockerLink, NO_PROGRESS, type Progress } from '../model/locker-link.ts';
import { problem } from '../model/notices.ts';
import { portableAccount } from '../model/runs.ts';
import type { KeptRecords } from './kept-records.ts';
import { type Batch, nextBatch } from './outgoing.ts';
import { asJson, ignoreBody, isRefusal, Refusal, type Send } from './requests.ts';
import {
  BATCH,
  batchJson,
  changesSchema,
  MAX_BATCH_BYTES,
  pushedSchema,
  readEntries,
  SYNC_FORMAT,
  standingQuery,
} from './wire.ts';

const FILES_AT_ONCE = 4;
const MOST_TRIES = 3;
/** Each batch is twice the last, up to the limit, so that the locker is soon at work and stays so. */
const FIRST_BATCH = 250;

export interface Replication {
  archive: Archive;
  send: Send;
  kept: KeptRecords;
  progress: Progress;
  /** Makes progress durable. Losing some costs only a repeat. */
  save(change: Partial<LockerLink>): Promise<void>;
}

/** A batch with the body of its request, which is undefined if there is nothing to send. */
type Parcel = Required<Batch> & { body?: Uint8Array<ArrayBuffer> };

/** One pass that brings an archive and a locker level. Every step can be repeated. */
export class Replicator {
  readonly #archive: Archive;
  readonly #send: Send;
  readonly #kept: KeptRecords;
  readonly #save: Replication['save'];
  #progress: Progress;
  /** The entries that the last batch brought, which need not go back. */
  #justReceived = new Set<string>();

  constructor({ archive, send, kept, progress, save }: Replication) {
    this.#archive = archive;
    this.#send = send;
    this.#kept = kept;
    this.#progress = progress;
    this.#save = save;
  }

  async run(): Promise<void> {
    try {
      await this.#level();
    } catch (error) {
      if (!isRefusal(error, 'diverged')) throw error;
      this.#justReceived.clear();
      await this.#advance({ ...NO_PROGRESS, refilledAt: new Date().toISOString() });
      await this.#level();
    }
  }

  /** What cannot be sent does not keep the browser from receiving. */
  async #level(): Promise<void> {
    let stuck: Refusal | undefined;
    const pushUnlessStuck = (): Promise<void> | undefined =>
      stuck
        ? undefined
        : this.#pushMakingRoom().catch((error: unknown) => {
            if (!isDeadEnd(error)) throw error;
            stuck = error;
          });
    await pushUnlessStuck();
    for (let hasMore = true; hasMore; ) {
      hasMore = await this.#pull();
      await pushUnlessStuck();
    }
    if (stuck) throw stuck;
  }

  /** Erasures go ahead of what a locker has no room for: they are how room is made. */
  async #pushMakingRoom(): Promise<void> {
    try {
      await this.#push();
    } catch (error) {
      if (!isDeadEnd(error)) throw error;
      let stored = 0;
      for await (const batch of this.#batches(() => false)) stored += await this.#deliver(batch);
      if (stored === 0) throw error;
      await this.#push();
    }
  }

  async #push(): Promise<void> {
    const isWanted = (line: LogLine): boolean =>
      !this.#kept.has(line) && !this.#justReceived.has(nameOf(line));
    let saving: Promise<void> | undefined;
    for await (const batch of this.#batches(isWanted)) {
      await Promise.all([saving, this.#deliver(batch)]);
      saving = this.#advance({ sent: batch.cutAt }, batch.entries);
      // It is not awaited if the next batch cannot be read.
      saving.catch(() => {});
    }
    await saving;
  }

  /** Each is made ready while the one before is on its way. */
  async *#batches(isWanted: (line: LogLine) => boolean): AsyncGenerator<Parcel> {
    const { db } = this.#archive;
    const last = (await readHead(db)).seq;
    await this.#kept.learn(db, last);
    const lines = rawLinesBetween(db, this.#progress.sent, last);
    // Without `return`, so that each batch reads on where the one before stopped.
    const log = { [Symbol.asyncIterator]: () => ({ next: () => lines.next() }) };
    let most = FIRST_BATCH / 2;
    const read = async (after: number): Promise<Parcel | undefined> => {
      if (after >= last) return undefined;
      most = Math.min(most * 2, BATCH.entries);
      return this.#wrap({
        cutAt: last,
        ...(await nextBatch(log, readerOf(db), { isWanted, most })),
      });
    };
    for (let parcel = await read(this.#progress.sent); parcel; ) {
      const next = read(parcel.cutAt);
      // It is not awaited if the one before fails.
      next.catch(() => {});
      yield parcel;
      parcel = await next;
    }
  }

  async #wrap(batch: Required<Batch>): Promise<Parcel> {
    const lines = batch.lines.filter(
      (_, index) => !this.#isSkipped(batch.entries[index] as LogLine),
    );
    if (lines.length === 0) return { ...batch, body: undefined };
    const sources = new Set(batch.entries.filter(isSaid).map(({ source }) => source));
    const held = await this.#archive.db.accounts.bulkGet([...sources]);
    const accounts = held.flatMap((account) => (account ? portableAccount(account) : []));
    return { ...batch, body: new TextEncoder().encode(batchJson({ accounts }, lines)) };
  }

  /** The locker takes a batch only once it has the files, and names those that it lacks. */
  async #deliver(parcel: Parcel): Promise<number> {
    for (let tries = 1; ; tries++) {
      // A file may have been found damaged since it was wrapped.
      const { body } = parcel.entries.some((entry) => this.#isSkipped(entry))
        ? await this.#wrap(parcel)
        : parcel;
      if (!body) return 0;
      try {
        const path = `/sync/push${standingQuery(this.#progress)}`;
        const { head, after, stored } = await this.#send(
          { method: 'POST', path, body, size: body.length },
          asJson(pushedSchema),
        );
        this.#progress = { ...this.#progress, seen: head, received: after };
        return stored;
      } catch (error) {
        if (!isRefusal(error, 'files_missing') || tries === MOST_TRIES) throw error;
        await this.#eachFile(parcel.entries, error.files, (sha256) => this.#upload(sha256));
      }
    }
  }

  async #upload(sha256: string): Promise<boolean> {
    const body = (await this.#archive.db.blobs.get(sha256))?.bytes;
    if (!body || (await sha256Of(body).catch(() => undefined)) !== sha256) return false;
    await this.#send(
      { method: 'PUT', path: `/blobs/${sha256}`, body, size: body.size },
      ignoreBody,
    );
    return true;
  }

  /** Takes one batch, and says whether the locker has more. */
  async #pull(): Promise<boolean> {
    const { received } = this.#progress;
    const path = `/sync/changes${standingQuery(this.#progress)}`;
    const changes = await this.#send({ path, size: MAX_BATCH_BYTES / 16 }, asJson(changesSchema));
    if (changes.format !== SYNC_FORMAT) throw problem('locker_incompatible', {});
    const entries = readEntries(changes.entries);
    if (entries.length > 0) {
      const blobs = await this.#filesFor(entries);
      await this.#archive.commit({
        received: entries.filter((entry) => !this.#isSkipped(entry)),
        blobs,
      });
      await addAccounts(this.#archive.db, changes.accounts);
    }
    this.#justReceived = new Set(entries.map(nameOf));
    await this.#advance({ seen: changes.head, received: changes.after }, entries);
    return changes.after > received && changes.after < changes.head.seq;
  }

  /** The bytes of the file entries that are new here. Those that are held are not fetched. */
  async #filesFor(entries: Received[]): Promise<StoredBlob[]> {
    const { db } = this.#archive;
    const sizes = new Map<string, number>();
    for (const entry of entries) {
      const sha256 = fileHashOf(entry);
      const member = sha256 ? await memberById(db, entry.id) : undefined;
      const isKnown =
        member && (isErased(member) || member.history.some(({ rev }) => rev === entry.rev));
      if (sha256 && !isKnown) sizes.set(sha256, Number(entry.body.size));
    }
    const blobs: StoredBlob[] = [];
    await this.#eachFile(entries, [...sizes.keys()], async (sha256) => {
      const held = (await db.blobs.get(sha256))?.bytes;
      const bytes = held ?? (await this.#download(sha256, sizes.get(sha256)));
      if (bytes) blobs.push({ sha256, bytes });
      return bytes !== undefined;
    });
    return blobs;
  }

  async #download(sha256: string, size?: number): Promise<Blob | undefined> {
    try {
      const bytes = await this.#send({ path: `/blobs/${sha256}`, size }, (reply) => reply.blob());
      return (await sha256Of(bytes)) === sha256 ? bytes : undefined;
    } catch (error) {
      if (isRefusal(error, 'files_missing')) return undefined;
      throw error;
    }
  }

  /** A file that `move` finds damaged holds back its own record, and no other. */
  async #eachFile(
    entries: Received[],
    hashes: string[],
    move: (sha256: string) => Promise<boolean>,
  ): Promise<void> {
    const limit = pLimit(FILES_AT_ONCE);
    let failure: { error: unknown } | undefined;
    await limit.map(hashes, async (sha256) => {
      const owners = entries.filter((entry) => fileHashOf(entry) === sha256);
      try {
        if (failure || owners.length === 0 || (await move(sha256))) return;
      } catch (error) {
        failure ??= { error };
        return;
      }
      const names = Object.fromEntries(owners.map(({ id, body }) => [id, `${body.name}`]));
      this.#progress = { ...this.#progress, skipped: { ...this.#progress.skipped, ...names } };
    });
    if (failure) throw failure.error;
  }

  #isSkipped(entry: Received): boolean {
    return isSaid(entry) && (memberIdsOf(entry)[0] as string) in this.#progress.skipped;
  }

  /** A skipped file that `entries` erase is no longer waited for, and its name is forgotten. */
  async #advance(change: Partial<LockerLink>, entries: Received[] = []): Promise<void> {
    const { sent, received, seen, ...rest } = { ...this.#progress, ...change };
    const skipped = { ...rest.skipped };
    for (const id of entries.filter(isErasure).flatMap(memberIdsOf)) delete skipped[id];
    this.#progress = { sent, received, seen, skipped };
    await this.#save({ ...change, ...this.#progress });
  }
}

/** Asking again would get the same answer. */
function isDeadEnd(error: unknown): error is Refusal {
  return error instanceof Refusal && [413, 422].includes(error.status);
}

function nameOf({ id, rev }: Received): string {
  return id + rev;
}

/** Neither an erasure nor the header that goes with one. */
function isSaid(entry: Received): boolean {
  return !entry.erased && !isErasure(entry);
}
