import type { Json } from '../core/model/json.ts';
import type { ListedType } from '../core/model/service-types.ts';

/** For each account. `length` is that of a note's name and its JSON together. */
export const NOTE_LIMITS = { count: 50_000, length: 1000 } as const;

/** One of the account's records, by the key that it is saved under. It need not be saved yet. */
export interface NoteSubject {
  type: ListedType;
  key: string;
}

/**
 * What a connector remembers of an account from one sync to the next, in this browser.
 * A note that tells of a record must either say so with `about`, or hold only digests.
 */
export interface Notes {
  get(name: string): Promise<Json | undefined>;
  /** The notes whose names start with `prefix`, by name. */
  all(prefix?: string): Promise<Map<string, Json>>;
  /** A note `about` a record goes when that is erased, and is never stored again. */
  set(name: string, value: Json, options?: { about?: NoteSubject }): Promise<void>;
  delete(name: string): Promise<void>;
}
