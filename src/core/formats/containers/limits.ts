/** Files in a folder, or in a ZIP and the ZIPs inside it. */
export const MAX_ENTRIES = 100_000;

/** A ZIP in a ZIP in a ZIP. */
export const MAX_DEPTH = 3;

const GIGABYTE = 2 ** 30;
/** Twice the largest part that Google Takeout offers. */
const MAX_UNPACKED = 100 * GIGABYTE;
/** Text packs to about a tenth. Only a file made to exhaust its reader packs to a hundredth. */
const MAX_RATIO = 100;

/** How many bytes a ZIP of this size may hold, with those of the ZIPs inside it. */
export function maxUnpacked(size: number): number {
  return Math.min(MAX_UNPACKED, Math.max(GIGABYTE, size * MAX_RATIO));
}
