// What a destination implements, and what the engine hands it. The engine owns all that
// destinations have in common: consent, requests, secrets, ticks, queueing, retries and status.

import type { StoredRecord } from '../../../core/collections/stored-record.ts';
import type { Connection, ConnectionSettings, Pending } from '../../../core/model/connections.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import type { Notice, NoticeCode } from '../../../core/model/notices.ts';
import type { ListedType } from '../../../core/model/service-types.ts';
import type { Archive } from '../../archive/archive.ts';
import type { Stores } from '../../archive/database.ts';
import type { SendRequest } from '../http/http-client.ts';
import type { SendPolicy } from './send-policy.ts';
import type { SyncReason } from './sync-queue.ts';

export interface Destination<State = unknown, Secret extends JsonObject = JsonObject> {
  /** The types that the person can tick. */
  types: readonly ListedType[];
  /** The destinations that connecting this one disconnects. */
  replaces?: readonly string[];
  /** A failure that is not named here is tried again, and asks for the person's attention. */
  failures?: Partial<Record<NoticeCode, FailureKind>>;

  /** The address that a person typed, in the form that is stored. Throws if it will not do. */
  parseAddress(typed: string): string;
  /** Nothing is stored unless it resolves. */
  connect(settings: ConnectionSettings, setUp: SetUp): Promise<{ state: State; secret: Secret }>;
  /** Tells the other side, once the connection is gone here. A failure is ignored. */
  disconnect?(send: SendRequest, secret: Secret): Promise<void>;

  /** Whether there is a reason to sync. It is asked during a pause too, so it makes no request. */
  hasWork(pass: SyncPass<State, Secret>): Promise<boolean>;
  /** Sends what `pass.unsent()` allows. It may be cut short anywhere, and run again. */
  sync(pass: SyncPass<State, Secret>): Promise<void>;
  /** An error in this destination's own words. */
  explain?(error: unknown, address: string): Notice;

  pending(db: Stores, connection: Connection<State>): Promise<Pending>;
  /** Every page asks after each change, so it must be cheap. */
  leftOut(db: Stores, connection: Connection<State>): Promise<LeftOut>;
}

/**
 * A `transient` failure passes by itself, and a `permanent` one is not tried again until the person
 * asks. When the destination is `full`, any change ends the pause, since an erasure makes room.
 */
export type FailureKind = 'transient' | 'permanent' | 'full';

/** The records that could not be sent, and will not be until the person acts. */
export interface LeftOut {
  count: number;
  first: { reason: Notice; record?: StoredRecord }[];
}

export interface SetUp {
  send: SendRequest;
  /** How the other side's pages name this browser. */
  clientName: string;
  /** Shows the person a page. Resolves to the address under `end` that it leads to, if it does. */
  openApprovalTab(address: string, end: string): Promise<string | undefined>;
}

/** The use of a stored connection. */
export interface Session<State = unknown, Secret extends JsonObject = JsonObject> {
  /** As it is stored now. */
  readonly connection: Connection<State>;
  /** Reaches the connection's own origin and no other, and only while the person consents. */
  readonly send: SendRequest;
  loadSecret(): Promise<Secret>;
  saveSecret(secret: Secret): Promise<void>;
}

export interface SyncPass<State = unknown, Secret extends JsonObject = JsonObject>
  extends Session<State, Secret> {
  readonly archive: Archive;
  readonly reason: SyncReason;
  /** Aborts when the person disconnects or changes what is ticked. `send` heeds it by itself. */
  readonly signal: AbortSignal;
  /**
   * The part of the log that is still to be sent, if any. It moves the cursor back to a file that
   * was passed over and may now leave.
   */
  unsent(): Promise<Unsent | undefined>;
  /** What may leave, as the log is now. */
  policy(): Promise<SendPolicy>;
  /** Makes progress durable. Losing some must cost only a repeat. */
  save(progress: Partial<Pick<Connection<State>, 'cursor' | 'state'>>): Promise<void>;
}

export interface Unsent {
  after: number;
  last: number;
  policy: SendPolicy;
}
