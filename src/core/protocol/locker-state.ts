import type { LogHead } from '../model/log-lines.ts';

/** How far a browser and its locker have each other's logs, besides the connection's cursor. */
export interface LockerState {
  /** The position in the locker's log up to which the browser has everything of `receivedTypes`. */
  received: number;
  receivedTypes: string[];
  /** The browser has learnt new types. It has all others up to this later position already. */
  catchUp?: { types: string[]; upTo: number };
  /** The types that the locker takes, as it last said. The cursor holds only for these. */
  lockerTypes: string[];
  /** The latest heads that the locker has shown. One that lacks any was restored from a backup. */
  seen: LogHead[];
  /** The names of files whose bytes are damaged on the side that has them, by member id. */
  skipped: Record<string, string>;
  /** When the locker was last found to have lost entries. */
  refilledAt?: string;
}
