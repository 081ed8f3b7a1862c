import { shortDigest } from './digest.ts';
import type { JsonObject } from './json.ts';
import type { ServiceType } from './service-types.ts';

export type Action = 'create' | 'update' | 'delete';

/** One immutable change to one record. An update holds the whole new body. */
export interface Entry {
  id: string;
  rev: string;
  /** The revision that an update or a delete follows. */
  ref?: string;
  action: Action;
  type: ServiceType;
  source: string;
  timestamp: string;
  via?: string[];
  body: JsonObject;
}

export function depthOf(rev: string): number {
  return Number.parseInt(rev, 10);
}

/** Leaves out time and replica, so that the same change made twice is the same revision. */
export function revisionOf(ref: string | undefined, action: Action, canonicalBody: string): string {
  const depth = ref === undefined ? 1 : depthOf(ref) + 1;
  return `${depth}-${shortDigest(`${ref ?? ''}\n${action}\n${canonicalBody}`)}`;
}
