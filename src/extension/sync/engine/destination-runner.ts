import type {
  Connection,
  ConnectionSettings,
  SyncFailure,
} from '../../../core/model/connections.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import { noticeOf } from '../../../core/model/notices.ts';
import type { ListedType } from '../../../core/model/service-types.ts';
import type { Archive } from '../../archive/archive.ts';
import { explainStorageError } from '../../archive/storage-errors.ts';
import { isPauseOver, pauseAfter } from './back-off.ts';
import {
  loadSecret,
  removeConnection,
  storeConnection,
  updateConnection,
} from './connection-store.ts';
import type { Destination, SetUp, SyncPass } from './destination.ts';
import { SendPolicy } from './send-policy.ts';
import { consentedClient, type SyncEnvironment } from './sync-environment.ts';
import { openPass, openSession } from './sync-pass.ts';
import { SyncQueue, type SyncReason } from './sync-queue.ts';

const DISCONNECT_TIME_LIMIT = 5000;

/** Runs one destination, one pass at a time. Each has its own queue, so none holds up another. */
export class DestinationRunner {
  readonly #id: string;
  readonly #destination: Destination;
  readonly #archive: Archive;
  readonly #environment: SyncEnvironment;
  readonly #queue = new SyncQueue();
  /** Kept between passes, so that each reads only what the log has gained. */
  #policy: SendPolicy | undefined;
  #retry = new AbortController();

  constructor(
    id: string,
    destination: Destination,
    archive: Archive,
    environment: SyncEnvironment,
  ) {
    this.#id = id;
    this.#destination = destination;
    this.#archive = archive;
    this.#environment = environment;
  }

  /** Replaces any earlier connection, once the new one has been made. */
  async connect(
    settings: ConnectionSettings,
    types: ListedType[],
    setUp: Omit<SetUp, 'send'>,
  ): Promise<void> {
    const [{ db }, id] = [this.#archive, this.#id];
    const address = this.#destination.parseAddress(settings.address);
    const send = consentedClient(this.#environment, address);
    const { state, secret } = await this.#destination.connect(
      { ...settings, address },
      { ...setUp, send },
    );
    await this.#interrupt(async (earlier) => {
      const earlierSecret = earlier && (await loadSecret(db, id));
      const fresh = { id, address, state, cursor: 0, unclaimedFiles: {} };
      await storeConnection(db, { ...fresh, types: this.#offered(types) }, secret);
      if (earlier && earlierSecret) await this.#tellOfDisconnect(earlier, earlierSecret);
    });
  }

  /** Both sides keep their records. One that cannot be told keeps this browser in its list. */
  disconnect(): Promise<void> {
    return this.#interrupt(async (connection) => {
      if (!connection) return;
      const secret = await loadSecret(this.#archive.db, this.#id);
      await removeConnection(this.#archive.db, this.#id);
      await this.#tellOfDisconnect(connection, secret);
    });
  }

  /** A type that is newly ticked is sent from the start of the log. */
  setTypes(wanted: ListedType[]): Promise<void> {
    const types = this.#offered(wanted);
    return this.#interrupt(async (connection) => {
      const hasGrown = types.some((type) => !connection?.types.includes(type));
      await updateConnection(this.#archive.db, this.#id, { types, ...(hasGrown && { cursor: 0 }) });
    });
  }

  /** Resolves when a pass that began after the call has ended. How it ended is in the connection. */
  sync(reason: SyncReason): Promise<void> {
    return this.#environment.keepAlive(() =>
      this.#queue.add(reason, (signal) => this.#runPass(reason, signal)),
    );
  }

  /** For a caller that does not wait. A pass rejects only if it could not store how it ended. */
  start(reason: SyncReason): void {
    this.sync(reason).catch((error: unknown) => console.warn(`Could not sync ${this.#id}`, error));
  }

  #offered(types: ListedType[]): ListedType[] {
    return this.#destination.types.filter((type) => types.includes(type));
  }

  #interrupt(work: (connection: Connection | undefined) => Promise<void>): Promise<void> {
    return this.#queue.interrupt(async () => {
      this.#policy = undefined;
      await work(await this.#archive.db.connections.get(this.#id));
    });
  }

  async #tellOfDisconnect({ address }: Connection, secret: JsonObject): Promise<void> {
    const send = consentedClient(this.#environment, address, { timeLimit: DISCONNECT_TIME_LIMIT });
    await this.#destination.disconnect?.(send, secret).catch(() => {});
  }

  async #runPass(reason: SyncReason, signal: AbortSignal): Promise<void> {
    const [archive, id] = [this.#archive, this.#id];
    const { db } = archive;
    const connection = await db.connections.get(id);
    if (!connection || signal.aborted) return;
    this.#policy ??= new SendPolicy(connection.types);
    const send = consentedClient(this.#environment, connection.address, { signal });
    const session = openSession(db, connection, send);
    const pass = openPass(session, { archive, reason, signal, policy: this.#policy });

    let ending: Partial<Connection> = {};
    try {
      if (!(await this.#isDue(pass))) return;
      await updateConnection(db, id, { isSyncing: true });
      await this.#destination.sync(pass);
      const lastSync = new Date(this.#environment.clock.now()).toISOString();
      ending = { trouble: undefined, lastSync };
    } catch (error) {
      if (!signal.aborted) ending = { trouble: this.#failureOf(error, connection) };
    }
    this.#retryAt(ending.trouble?.retryAt);
    await updateConnection(db, id, { ...ending, isSyncing: false });
  }

  async #isDue(pass: SyncPass): Promise<boolean> {
    const { reason, connection } = pass;
    const { trouble, isSyncing, lastSync } = connection;
    const hasWork = await this.#destination.hasWork(pass);
    // A pass that is still marked as under way died with the service worker.
    if (reason === 'request' || isSyncing) return true;
    if (!trouble) return hasWork || !lastSync;
    if (reason === 'change') {
      if (!hasWork) return false;
      if (this.#destination.failures?.[trouble.notice.code] === 'full') return true;
    }
    if (isPauseOver(trouble, this.#environment.clock.now())) return true;
    this.#retryAt(trouble.retryAt);
    return false;
  }

  #failureOf(error: unknown, { address, trouble }: Connection): SyncFailure {
    const cause = explainStorageError(error);
    const notice = this.#destination.explain?.(cause, address) ?? noticeOf(cause);
    const earlier = trouble?.failures ?? 0;
    const failure = { notice, failures: earlier + 1 };
    if (this.#destination.failures?.[notice.code] === 'permanent') return failure;
    return { ...failure, retryAt: this.#environment.clock.now() + pauseAfter(error, earlier) };
  }

  /** A timer dies with the service worker, and an alarm cannot be set for a few seconds. */
  #retryAt(time: number | undefined): void {
    const { clock } = this.#environment;
    this.#retry.abort();
    if (time === undefined) return;
    this.#retry = new AbortController();
    clock.sleep(time - clock.now(), this.#retry.signal).then(
      () => this.start('due'),
      () => {},
    );
    this.#environment.setAlarm(this.#id, time);
  }
}
