import pLimit, { type LimitFunction } from 'p-limit';
import type { Archive } from '../archive/archive.ts';
import { readHead, readSetting } from '../archive/database.ts';
import { explainStorageError } from '../archive/storage-errors.ts';
import { type LockerLink, NO_PROGRESS } from '../model/locker-link.ts';
import { type NoticeCode, noticeOf } from '../model/notices.ts';
import type { PrimaryType } from '../model/service-types.ts';
import { lockerOrigin } from './address.ts';
import { KeptRecords } from './kept-records.ts';
import { linkCredentials, removeLink, storeLink, updateCredentials, updateLink } from './link.ts';
import { type Pairing, pair, signedIn, unpair } from './pairing.ts';
import { replicate } from './replicating.ts';
import { Refusal, type Route, senderTo } from './requests.ts';

const BACK_OFF = { first: 2000, longest: 15 * 60_000, longestAsked: 60 * 60_000 };
const GOODBYE_LIMIT = 5000;

const NEEDS_THE_PERSON: NoticeCode[] = ['locker_revoked', 'locker_moved'];

export interface Surroundings extends Pick<Route, 'fetch' | 'timeLimit'> {
  /** Asks for `sync('due')` at a time, in place of any earlier such wish. */
  wakeAt(time: number): void;
}

/**
 * Why a sync is wanted. A `change` is the browser's own, `due` is a timer's, and the person's
 * own `request` is not held back by anything.
 */
export type Reason = 'change' | 'due' | 'request';

/** Keeps a browser's archive level with its locker, one pass at a time. */
export class LockerSync {
  readonly #archive: Archive;
  readonly #surroundings: Surroundings;
  readonly #inTurn: LimitFunction = pLimit(1);
  readonly #queued = new Map<Reason, Promise<void>>();
  #running = new AbortController();
  #kept: KeptRecords | undefined;

  constructor(archive: Archive, surroundings: Surroundings) {
    this.#archive = archive;
    this.#surroundings = surroundings;
  }

  /** Replaces any earlier pairing, once the person has approved the new one. */
  async connect(
    address: string,
    kept: PrimaryType[],
    pairing: Omit<Pairing, 'origin'>,
  ): Promise<void> {
    const origin = lockerOrigin(address);
    const send = senderTo({ ...this.#surroundings, origin });
    const credentials = await pair(send, { ...pairing, origin });
    await this.disconnect();
    await this.#alone(() =>
      storeLink(this.#archive.db, { ...NO_PROGRESS, origin, kept }, credentials),
    );
  }

  /** Both archives stay as they are. A locker that cannot be told keeps this browser in its list. */
  disconnect(): Promise<void> {
    return this.#alone(async (link) => {
      if (!link) return;
      const { db } = this.#archive;
      const credentials = await linkCredentials(db);
      await removeLink(db);
      const send = senderTo({
        ...this.#surroundings,
        origin: link.origin,
        timeLimit: GOODBYE_LIMIT,
      });
      await unpair(send, credentials).catch(() => {});
    });
  }

  /** A type that may leave again is sent from the start of the log. */
  keep(kept: PrimaryType[]): Promise<void> {
    return this.#alone(async (link) => {
      const isFreed = link?.kept.some((type) => !kept.includes(type));
      await updateLink(this.#archive.db, { kept, ...(isFreed && { sent: 0 }) });
    });
  }

  /** Resolves when a pass that began after the call has ended. How it ended is in the link. */
  sync(reason: Reason): Promise<void> {
    const queued =
      this.#queued.get(reason) ??
      this.#inTurn(() => {
        this.#queued.delete(reason);
        return this.#pass(reason);
      });
    this.#queued.set(reason, queued);
    return queued;
  }

  /** Stops the passes that are under way or queued, so that none undoes `work`. */
  #alone(work: (link: LockerLink | undefined) => Promise<void>): Promise<void> {
    this.#running.abort();
    this.#queued.clear();
    return this.#inTurn(async () => {
      this.#running = new AbortController();
      this.#kept = undefined;
      await work(await readSetting(this.#archive.db, 'locker'));
    });
  }

  async #pass(reason: Reason): Promise<void> {
    const archive = this.#archive;
    const { db } = archive;
    const { signal } = this.#running;
    const link = await readSetting(db, 'locker');
    if (!link || signal.aborted || !(await this.#isDue(link, reason))) return;

    const triesSkipped = reason === 'request' && Object.keys(link.skipped).length > 0;
    const progress = triesSkipped ? { ...NO_PROGRESS, seen: link.seen } : link;
    let ending: Partial<LockerLink> = {};
    try {
      await updateLink(db, { isSyncing: true });
      const send = signedIn(
        senderTo({ ...this.#surroundings, origin: link.origin, signal }),
        await linkCredentials(db),
        (refreshed) => updateCredentials(db, refreshed),
      );
      this.#kept ??= new KeptRecords(link.kept);
      const save = (change: Partial<LockerLink>): Promise<void> => updateLink(db, change);
      await replicate({ archive, send, kept: this.#kept, save }, progress);
      ending = { trouble: undefined, lastSync: new Date().toISOString() };
    } catch (error) {
      if (!signal.aborted) ending = { trouble: troubleOf(error, link.trouble?.failures ?? 0) };
    }
    if (ending.trouble?.retryAt) this.#surroundings.wakeAt(ending.trouble.retryAt);
    await updateLink(db, { ...ending, isSyncing: false });
  }

  async #isDue({ trouble, sent, isSyncing }: LockerLink, reason: Reason): Promise<boolean> {
    // A pass that is still marked as under way died with the service worker.
    if (reason === 'request' || isSyncing) return true;
    if (reason === 'change' && sent >= (await readHead(this.#archive.db)).seq) return false;
    if (!trouble) return true;
    // The change may be an erasure, which makes room.
    if (reason === 'change' && trouble.notice.code === 'locker_full') return true;
    if (trouble.retryAt === undefined) return false;
    const wait = trouble.retryAt - Date.now();
    // A longer wait than any that is ever set means that the clock was put back.
    if (wait <= 0 || wait > BACK_OFF.longestAsked) return true;
    this.#surroundings.wakeAt(trouble.retryAt);
    return false;
  }
}

function troubleOf(error: unknown, earlier: number): LockerLink['trouble'] {
  const trouble = { notice: noticeOf(explainStorageError(error)), failures: earlier + 1 };
  if (NEEDS_THE_PERSON.includes(trouble.notice.code)) return trouble;
  // At random within its last quarter, so that browsers do not all come back at once.
  const pause = Math.min(BACK_OFF.first * 2 ** earlier, BACK_OFF.longest) * (1 - Math.random() / 4);
  const asked = error instanceof Refusal ? Math.min(error.retryAfter, BACK_OFF.longestAsked) : 0;
  return { ...trouble, retryAt: Date.now() + Math.ceil(Math.max(pause, asked)) };
}
