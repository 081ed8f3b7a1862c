import type { Connection, ConnectionSettings } from '../../../core/model/connections.ts';
import type { ListedType } from '../../../core/model/service-types.ts';
import type { Archive } from '../../archive/archive.ts';
import type { Destination, Session, SetUp } from './destination.ts';
import { DestinationRunner } from './destination-runner.ts';
import { consentedClient, type SyncEnvironment } from './sync-environment.ts';
import { openSession } from './sync-pass.ts';
import type { SyncReason } from './sync-queue.ts';

/** A run of commits goes together, at most this many milliseconds after its first. */
const AFTER_CHANGE = 1000;

/** Keeps any number of destinations up to date with the archive. */
export class SyncEngine<Id extends string = string> {
  readonly #archive: Archive;
  readonly #destinations: Record<Id, Destination>;
  readonly #environment: SyncEnvironment;
  readonly #runners = new Map<string, DestinationRunner>();
  #hasChanged = false;

  constructor(
    archive: Archive,
    destinations: Record<Id, Destination>,
    environment: SyncEnvironment,
  ) {
    this.#archive = archive;
    this.#destinations = destinations;
    this.#environment = environment;
    for (const [id, destination] of Object.entries<Destination>(destinations))
      this.#runners.set(id, new DestinationRunner(id, destination, archive, environment));
  }

  async connect(
    id: Id,
    settings: ConnectionSettings,
    types: ListedType[],
    setUp: Omit<SetUp, 'send'>,
  ): Promise<void> {
    await this.#environment.keepAlive(() => this.#runner(id).connect(settings, types, setUp));
    for (const other of this.#destinations[id].replaces ?? [])
      await this.#runners.get(other)?.disconnect();
  }

  disconnect(id: Id): Promise<void> {
    return this.#runner(id).disconnect();
  }

  setTypes(id: Id, types: ListedType[]): Promise<void> {
    return this.#runner(id).setTypes(types);
  }

  /** Resolves when a pass that began after the call has ended, to the connection as it left it. */
  async sync(id: Id, reason: SyncReason): Promise<Connection | undefined> {
    await this.#runner(id).sync(reason);
    return this.#archive.db.connections.get(id);
  }

  async syncAll(reason: SyncReason): Promise<Connection[]> {
    await Promise.all([...this.#runners.values()].map((runner) => runner.sync(reason)));
    return this.#archive.db.connections.toArray();
  }

  /** As `syncAll`, for a caller that does not wait. */
  startAll(reason: SyncReason): void {
    for (const runner of this.#runners.values()) runner.start(reason);
  }

  /** Call it after each commit, and whenever else more may have become free to leave. */
  noteChange(): void {
    if (this.#hasChanged) return;
    this.#hasChanged = true;
    void this.#environment.clock.sleep(AFTER_CHANGE, new AbortController().signal).then(() => {
      this.#hasChanged = false;
      this.startAll('change');
    });
  }

  /** For requests outside a pass. Undefined if the destination is not connected. */
  async session(id: Id): Promise<Session | undefined> {
    const { db } = this.#archive;
    const connection = await db.connections.get(id);
    if (!connection) return undefined;
    return openSession(db, connection, consentedClient(this.#environment, connection.address));
  }

  #runner(id: Id): DestinationRunner {
    const runner = this.#runners.get(id);
    if (!runner) throw new Error(`There is no destination ${id}`);
    return runner;
  }
}
