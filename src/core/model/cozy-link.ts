import type { Trouble } from './locker-link.ts';
import type { Notice } from './notices.ts';
import type { PrimaryType } from './service-types.ts';

/** In the order of sending. A bill goes before its file, since it may show that the Cozy has both. */
export const COZY_TYPES = ['bill', 'contact', 'identity', 'file'] as const;
export type CozyType = (typeof COZY_TYPES)[number];

export function isCozyType(type: string): type is CozyType {
  return COZY_TYPES.some((other) => other === type);
}

/** A browser's connection to a Cozy, without its tokens. */
export interface CozyLink {
  /** Of this and of the receipts. */
  version: 1;
  origin: string;
  /** The types that do not leave the browser. */
  kept: PrimaryType[];
  /** The position in the log up to which each changed record has a receipt. */
  queued: number;
  isSyncing?: boolean;
  lastSync?: string;
  trouble?: Trouble;
}

/** Digests in the shape of a value: one for a plain value, and one for each item of a list. */
export type FieldHash = string | string[] | FieldHashes;
export type FieldHashes = { [field: string]: FieldHash };

/** Where one collection record stands with the Cozy. */
export interface Receipt {
  id: string;
  type: CozyType;
  /**
   * What has `failed` is tried again at the next pass, and what was `refused` when the person asks.
   * An `unlinked` bill is on the Cozy, and its invoice is not yet.
   */
  state: 'waiting' | 'settled' | 'unlinked' | 'failed' | 'refused';
  /** The id of the file, or of another's document, that stands for it on the Cozy. */
  remote?: string;
  /** Its fields when this browser last sent it. */
  prints?: FieldHashes;
  /** Garner itself deleted the document of this id, after a merge, so a split may bring it back. */
  isWithdrawn?: boolean;
  refusal?: Notice;
}

/** Whether sending is held up by something that will not pass by itself. */
export function isCozyStuck(link: CozyLink | undefined): boolean {
  const code = link?.trouble?.notice.code;
  return code !== undefined && code !== 'locker_unreachable' && code !== 'cozy_busy';
}
