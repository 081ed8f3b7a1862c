import { problem } from '../../core/model/notices.ts';

/**
 * Chromium's storage can become corrupt when a write finds no room at all, and Chromium then
 * deletes it whole. So records stop coming well before that, and the small writes that end a run
 * or erase a record stop a little later.
 */
const RESERVES = { records: 32 * 2 ** 20, bookkeeping: 4 * 2 ** 20 };
const MEASURE_INTERVAL = 1000;

let free = 0;
let measuredAt = Number.NEGATIVE_INFINITY;

/** Refuses a write that would leave the disk nearly full. Every write asks first. */
export async function reserveDiskSpace(purpose: keyof typeof RESERVES, bytes = 0): Promise<void> {
  if (free - bytes < RESERVES.records || performance.now() - measuredAt > MEASURE_INTERVAL) {
    // With unlimited storage, the quota is what is in use plus what is free on the disk.
    const { quota = Number.POSITIVE_INFINITY, usage = 0 } =
      (await globalThis.navigator?.storage?.estimate()) ?? {};
    free = quota - usage;
    measuredAt = performance.now();
  }
  if (free - bytes < RESERVES[purpose]) throw problem('disk_full', {});
  free -= bytes;
}
