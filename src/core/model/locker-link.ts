import type { Head } from './log-lines.ts';
import type { Notice } from './notices.ts';
import type { PrimaryType } from './service-types.ts';

/** How far a browser and its locker have each other's logs. */
export interface Progress {
  /** The position in the browser's log up to which the locker has what it should. */
  sent: number;
  /** The position in the locker's log up to which the browser has everything. */
  received: number;
  /** The latest heads that the locker has shown. One that lacks any was restored from a backup. */
  seen: Head[];
  /** The names of files whose bytes are damaged on the side that has them, by member id. */
  skipped: Record<string, string>;
}

/** Why the last try failed, how many have in a row, and when the next one is, if there is one. */
export interface Trouble {
  notice: Notice;
  failures: number;
  retryAt?: number;
}

/** A browser's pairing with a locker, without its tokens. */
export interface LockerLink extends Progress {
  origin: string;
  /** The types that do not leave the browser. */
  kept: PrimaryType[];
  isSyncing?: boolean;
  lastSync?: string;
  /** When the locker was last found to have lost entries. */
  refilledAt?: string;
  trouble?: Trouble;
}

export const PASSPHRASE_LENGTH = { least: 10, most: 1000 };

export interface LockerQuestion {
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  path: string;
  body?: object;
}

/** A refusal comes with its status, so that a page can put it in the person's own language. */
export type LockerAnswer = { body: unknown } | { status: number; refusal: Notice };

export const NO_PROGRESS: Progress = {
  sent: 0,
  received: 0,
  seen: [],
  skipped: {},
};

/** Whether sync is held up by something that will not pass by itself. */
export function isStuck(link: LockerLink | undefined): boolean {
  const code = link?.trouble?.notice.code;
  if (code) return code !== 'locker_unreachable' && code !== 'locker_busy';
  return Object.keys(link?.skipped ?? {}).length > 0;
}
