import type { Stores } from './database.ts';

/** Reading one key in a scan costs about this share of looking one up. */
const SCAN_COST = 0.25;

/**
 * Every id and key in the archive, so that a large import need not ask the disk about each new
 * record. It may hold keys that are gone, never lack one that is there: only one writer exists.
 */
export class KnownKeys {
  #keys: Set<string> | undefined;
  #lookUps = 0;

  /** Reads them all once single look-ups have cost as much as that would. */
  async loadIfCheaper(db: Stores, lookUps: number, entries: number): Promise<void> {
    this.#lookUps += lookUps;
    if (this.#keys || this.#lookUps < entries * SCAN_COST) return;
    this.#keys = new Set((await db.records.orderBy('keys').keys()) as string[]);
  }

  mayExist(key: string): boolean {
    return this.#keys?.has(key) ?? true;
  }

  add(key: string): void {
    this.#keys?.add(key);
  }

  /** For when records were written some other way. */
  clear(): void {
    this.#keys = undefined;
    this.#lookUps = 0;
  }
}
