import { type LockerLink, NO_PROGRESS } from '../../../../core/model/locker-link.ts';
import type { PrimaryType } from '../../../../core/model/service-types.ts';
import { lockerOrigin } from '../../../../core/protocol/locker-address.ts';
import type { Archive } from '../../../archive/archive.ts';
import { readHead, readSetting } from '../../../archive/database.ts';
import { isPauseOver, troubleOf } from '../../engine/back-off.ts';
import {
  linkCredentials,
  removeLink,
  storeLink,
  updateCredentials,
  updateLink,
} from '../../engine/connections.ts';
import { SyncQueue, type SyncReason } from '../../engine/sync-queue.ts';
import { KeptRecords } from '../../engine/type-filter.ts';
import { type HttpOptions, httpClient } from '../../http/http-client.ts';
import { type Pairing, pair, signedIn, unpair } from '../../http/oauth.ts';
import { replicate } from './replicate.ts';

export const GOODBYE_LIMIT = 5000;

export interface Surroundings extends Pick<HttpOptions, 'fetch' | 'timeLimit'> {
  /** Asks for `sync('due')` at a time, in place of any earlier such wish. */
  wakeAt(time: number): void;
}

/** Keeps a browser's archive level with its locker, one pass at a time. */
export class LockerSync {
  readonly #archive: Archive;
  readonly #surroundings: Surroundings;
  readonly #turns = new SyncQueue();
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
    const send = httpClient({ ...this.#surroundings, origin });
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
      const send = httpClient({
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
  sync(reason: SyncReason): Promise<void> {
    return this.#turns.take(reason, (signal) => this.#pass(reason, signal));
  }

  #alone(work: (link: LockerLink | undefined) => Promise<void>): Promise<void> {
    return this.#turns.alone(async () => {
      this.#kept = undefined;
      await work(await readSetting(this.#archive.db, 'locker'));
    });
  }

  async #pass(reason: SyncReason, signal: AbortSignal): Promise<void> {
    const archive = this.#archive;
    const { db } = archive;
    const link = await readSetting(db, 'locker');
    if (!link || signal.aborted || !(await this.#isDue(link, reason))) return;

    const triesSkipped = reason === 'request' && Object.keys(link.skipped).length > 0;
    const progress = triesSkipped ? { ...NO_PROGRESS, seen: link.seen } : link;
    let ending: Partial<LockerLink> = {};
    try {
      await updateLink(db, { isSyncing: true });
      const send = signedIn(
        httpClient({ ...this.#surroundings, origin: link.origin, signal }),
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

  async #isDue({ trouble, sent, isSyncing }: LockerLink, reason: SyncReason): Promise<boolean> {
    // A pass that is still marked as under way died with the service worker.
    if (reason === 'request' || isSyncing) return true;
    if (reason === 'change' && sent >= (await readHead(this.#archive.db)).seq) return false;
    if (!trouble) return true;
    // The change may be an erasure, which makes room.
    if (reason === 'change' && trouble.notice.code === 'locker_full') return true;
    return isPauseOver(trouble, this.#surroundings.wakeAt);
  }
}
