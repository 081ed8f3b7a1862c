import pLimit from 'p-limit';
import { fileHashOf, isErasure, memberIdsOf } from '../../../../core/collections/entry-roles.ts';
import type { LockerLink, Progress } from '../../../../core/model/locker-link.ts';
import type { Head, Received } from '../../../../core/model/log-lines.ts';

const FILES_AT_ONCE = 4;

/** Makes progress durable. Losing some costs only a repeat. */
export type Save = (change: Partial<LockerLink>) => Promise<void>;

/** Where a browser stands with its locker, during one pass. */
export class SyncCheckpoint {
  progress: Progress;
  readonly #save: Save;

  constructor({ sent, received, seen, skipped }: Progress, save: Save) {
    this.progress = { sent, received, seen, skipped: { ...skipped } };
    this.#save = save;
  }

  /** A head vouches for those that its request carried, and for no other that came meanwhile. */
  noteHead(head: Head, carried: Head[]): void {
    this.progress.seen = [...this.progress.seen.filter((other) => !carried.includes(other)), head];
  }

  /** A skipped file that `entries` erase is no longer waited for, and its name is forgotten. */
  advance(
    change: Pick<Partial<Progress>, 'sent' | 'received'>,
    entries: Received[],
  ): Promise<void> {
    for (const id of entries.filter(isErasure).flatMap(memberIdsOf))
      delete this.progress.skipped[id];
    return this.#save(structuredClone(Object.assign(this.progress, change)));
  }

  skips(entry: Received): boolean {
    return hasContent(entry) && (memberIdsOf(entry)[0] as string) in this.progress.skipped;
  }

  /** A file that `move` finds damaged holds back its own record, and no other. */
  async moveFiles(
    entries: Received[],
    hashes: string[],
    move: (sha256: string) => Promise<boolean>,
  ): Promise<void> {
    let failure: { error: unknown } | undefined;
    await pLimit(FILES_AT_ONCE).map(hashes, async (sha256) => {
      const owners = entries.filter((entry) => fileHashOf(entry) === sha256);
      try {
        if (failure || owners.length === 0 || (await move(sha256))) return;
        for (const { id, body } of owners) this.progress.skipped[id] = `${body.name}`;
      } catch (error) {
        failure ??= { error };
      }
    });
    if (failure) throw failure.error;
  }
}

/** Neither an erasure nor the header that goes with one. */
export function hasContent(entry: Received): boolean {
  return !entry.erased && !isErasure(entry);
}
