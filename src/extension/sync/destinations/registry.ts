import type { Destination } from '../engine/destination.ts';
import { cozy } from './cozy/cozy-destination.ts';
import { locker } from './locker/locker-destination.ts';

/** In the order that the options page offers them. A name is stored, so it never changes. */
export const DESTINATIONS = { locker, cozy } satisfies Record<string, Destination>;

export type DestinationId = keyof typeof DESTINATIONS;
