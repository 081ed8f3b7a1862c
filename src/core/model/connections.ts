// What a browser stores about each destination that it syncs with.

import type { Notice } from './notices.ts';
import type { ListedType, PrimaryType } from './service-types.ts';

/** Why the last try failed, how many have in a row, and when the next one is, if there is one. */
export interface SyncFailure {
  notice: Notice;
  failures: number;
  retryAt?: number;
}

/** A browser's connection to one destination, without its secret. */
export interface Connection<State = unknown> {
  /** The destination's name in the registry. */
  id: string;
  /** Where it is. A server's is a URL. */
  address: string;
  /** The types that the person has ticked. No other leaves the browser. */
  types: ListedType[];
  /** The position in the log up to which the destination has dealt with what may leave. */
  cursor: number;
  /** Where in the log each file is that waits to learn whose it is, by member id. */
  unclaimedFiles: Record<string, number>;
  /** The destination's own, which the engine never reads. */
  state: State;
  isSyncing?: boolean;
  lastSync?: string;
  trouble?: SyncFailure;
}

/** What the person entered in a destination's form. */
export interface ConnectionSettings {
  address: string;
  [field: string]: unknown;
}

/** Digests in the shape of a value: one for a plain value, and one for each item of a list. */
export type FieldHash = string | string[] | FieldHashes;
export type FieldHashes = { [field: string]: FieldHash };

/** Where one collection record stands with a destination that takes records one by one. */
export interface Receipt {
  destination: string;
  id: string;
  type: ListedType;
  /**
   * What has `failed` is tried again at the next pass, and what was `refused` when the person asks.
   * An `unlinked` bill or paper has been seen to, and its file not yet sent.
   */
  state: 'waiting' | 'settled' | 'unlinked' | 'failed' | 'refused';
  /** The id of the file, or of another's document, that stands for it at the destination. */
  remote?: string;
  /** Its fields when this browser last sent it. */
  prints?: FieldHashes;
  /** Garner itself deleted the document of this id, after a merge, so a split may bring it back. */
  isWithdrawn?: boolean;
  refusal?: Notice;
}

export type CountsByType = Partial<Record<PrimaryType, number>>;

/** What has yet to be sent. */
export interface Pending {
  counts: CountsByType;
  total: number;
  /** Counting stopped at `total`. */
  hasMore?: boolean;
  /** Those of the counted types that the destination does not take yet. */
  unsupported?: PrimaryType[];
}

/** Undefined for a destination that is not reached over HTTP. */
export function httpOriginOf(address: string): string | undefined {
  return /^https?:\/\//.test(address) ? new URL(address).origin : undefined;
}
