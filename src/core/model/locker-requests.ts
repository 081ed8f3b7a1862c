// How the options page reads and changes what only the locker holds.

import type { Notice } from './notices.ts';

export const PASSPHRASE_LENGTH = { least: 10, most: 1000 };

export interface LockerRequest {
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  path: string;
  body?: object;
}

/** A refusal comes with its status, so that a page can put it in the person's own language. */
export type LockerResponse = { body: unknown } | { status: number; refusal: Notice };
