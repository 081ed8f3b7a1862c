import type { Lease } from './schema.ts';

/** A locker that dies holds up its services and jobs for this many milliseconds. */
export const LEASE_DURATION = 10_000;

export function leaseFor(holder: string): Lease {
  return { holder, held_until: Date.now() + LEASE_DURATION };
}

export const NO_LEASE: Lease = { holder: null, held_until: 0 };

/** One that ends further off than any is given was written before the clock was put back. */
export function isLeased({ holder, held_until }: Lease): boolean {
  return holder !== null && held_until > Date.now() && held_until < Date.now() + 6 * LEASE_DURATION;
}

/** A holder is named by its address and a random word. */
export function leaseHolderAddress(holder: string): string {
  return holder.split(' ')[0] as string;
}
