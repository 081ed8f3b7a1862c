import type { CozyLink } from '../../../../core/model/cozy-link.ts';
import type { PrimaryType } from '../../../../core/model/service-types.ts';
import { type Database, readSetting } from '../../../archive/database.ts';
import { isPauseOver, troubleOf } from '../../engine/back-off.ts';
import { SyncQueue, type SyncReason } from '../../engine/sync-queue.ts';
import type { KeptRecords } from '../../engine/type-filter.ts';
import { type Credentials, type Pairing, signedIn, unpair } from '../../http/oauth.ts';
import { GOODBYE_LIMIT, type Surroundings } from '../locker/locker-destination.ts';
import { cozyNotice } from './cozy-errors.ts';
import { cozyOrigin, cozySender, pairWithCozy } from './cozy-oauth.ts';
import { CozyPush } from './cozy-push.ts';
import { linkCredentials, removeLink, storeLink, updateCredentials, updateLink } from './link.ts';
import { enqueue, keptFromCozy, receiptsIn, requeue } from './receipts.ts';

/** Sends a browser's bills, files, contacts and identities to a Cozy, one pass at a time. */
export class CozySync {
  readonly #db: Database;
  readonly #surroundings: Surroundings;
  readonly #turns = new SyncQueue();
  #kept: KeptRecords | undefined;

  constructor(db: Database, surroundings: Surroundings) {
    this.#db = db;
    this.#surroundings = surroundings;
  }

  /** Replaces any earlier Cozy, once the person has approved the new one. */
  async connect(
    address: string,
    kept: PrimaryType[],
    pairing: Omit<Pairing, 'origin'>,
  ): Promise<void> {
    const origin = cozyOrigin(address);
    const send = cozySender({ ...this.#surroundings, origin });
    const credentials = await pairWithCozy(send, { ...pairing, origin });
    await this.#alone(async (earlier) => {
      const replaced = earlier && (await linkCredentials(this.#db));
      await storeLink(this.#db, { version: 1, origin, kept, queued: 0 }, credentials);
      if (earlier && replaced) await this.#sayGoodbye(earlier, replaced);
    });
  }

  /** The Cozy keeps what it was sent. One that cannot be told keeps this browser in its list. */
  disconnect(): Promise<void> {
    return this.#alone(async (link) => {
      if (!link) return;
      const credentials = await linkCredentials(this.#db);
      await removeLink(this.#db);
      await this.#sayGoodbye(link, credentials);
    });
  }

  /** The log is read again from its start, to queue what may now leave and drop what may not. */
  keep(kept: PrimaryType[]): Promise<void> {
    return this.#alone(() => updateLink(this.#db, { kept, queued: 0 }));
  }

  /** Resolves when a pass that began after the call has ended. How it ended is in the link. */
  sync(reason: SyncReason): Promise<void> {
    return this.#turns.take(reason, (signal) => this.#pass(reason, signal));
  }

  #alone(work: (link: CozyLink | undefined) => Promise<void>): Promise<void> {
    return this.#turns.alone(async () => {
      this.#kept = undefined;
      await work(await readSetting(this.#db, 'cozy'));
    });
  }

  #sayGoodbye({ origin }: CozyLink, credentials: Credentials): Promise<void> {
    const send = cozySender({ ...this.#surroundings, origin, timeLimit: GOODBYE_LIMIT });
    return unpair(send, credentials).catch(() => {});
  }

  async #pass(reason: SyncReason, signal: AbortSignal): Promise<void> {
    const db = this.#db;
    const link = await readSetting(db, 'cozy');
    if (!link || signal.aborted) return;
    const { origin } = link;
    this.#kept ??= keptFromCozy(link.kept);
    let ending: Partial<CozyLink> = {};
    try {
      // Even during a pause, so that the page can say how many wait.
      await enqueue(db, link, this.#kept);
      if (!(await this.#isDue(link, reason))) return;
      await updateLink(db, { isSyncing: true });
      await requeue(db, reason === 'request' ? ['failed', 'refused'] : ['failed']);
      const send = signedIn(
        cozySender({ ...this.#surroundings, origin, signal }),
        await linkCredentials(db),
        (refreshed) => updateCredentials(db, refreshed),
      );
      await new CozyPush({ db, origin, send, kept: this.#kept }).run();
      ending = { trouble: undefined, lastSync: new Date().toISOString() };
    } catch (error) {
      const failures = link.trouble?.failures ?? 0;
      if (!signal.aborted)
        ending = { trouble: troubleOf(error, failures, (cause) => cozyNotice(cause, origin)) };
    }
    if (ending.trouble?.retryAt) this.#surroundings.wakeAt(ending.trouble.retryAt);
    await updateLink(db, { ...ending, isSyncing: false });
  }

  async #isDue({ trouble, isSyncing, lastSync }: CozyLink, reason: SyncReason): Promise<boolean> {
    // A pass that is still marked as under way died with the service worker.
    if (reason === 'request' || isSyncing) return true;
    if (trouble) return isPauseOver(trouble, this.#surroundings.wakeAt);
    // Nothing comes back from a Cozy, so it is not asked while nothing waits.
    return !lastSync || (await receiptsIn(this.#db, 'waiting').count()) > 0;
  }
}
