import { problem } from '../model/notices.ts';

/** A disk with no room at all can keep the browser from opening the archive, so this stays free. */
export const RESERVE = 32 * 2 ** 20;
const MEASURE_EVERY = 1000;

/** Refuses a write that would leave the disk nearly full. */
export class Headroom {
  #free = 0;
  #measuredAt = Number.NEGATIVE_INFINITY;

  async claim(bytes: number): Promise<void> {
    if (this.#free - bytes < RESERVE || performance.now() - this.#measuredAt > MEASURE_EVERY) {
      // With unlimited storage, the quota is what is in use plus what is free on the disk.
      const { quota = Number.POSITIVE_INFINITY, usage = 0 } =
        (await globalThis.navigator?.storage?.estimate()) ?? {};
      this.#free = quota - usage;
      this.#measuredAt = performance.now();
    }
    if (this.#free - bytes < RESERVE) throw problem('disk_full', {});
    this.#free -= bytes;
  }
}
