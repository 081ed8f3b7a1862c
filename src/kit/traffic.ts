import type { SessionRequest } from '../messaging/worker-api.ts';

/** A request whose redirects are followed one at a time, each only if `mayFollow` says so. */
export interface GuardedRequest extends SessionRequest {
  mayFollow?(url: string): boolean;
}

/** One step of a guarded request. `url` stays the address that was first asked for. */
export interface Hop extends SessionRequest {
  hop?: string;
}

/** Asks what the run's tab has itself requested. */
export interface TrafficQuery {
  as: 'traffic';
}

/** The requests that the page in the run's tab makes of its own host. */
export interface Traffic {
  isWaiting: boolean;
  /** The status of one that was refused since the last query. */
  refusal?: number;
}

/** Lists answer with these for the page after their last. */
const PAST_THE_END = [400, 404, 410, 416];

export function isRefusal(status: number): boolean {
  return status >= 400 && !PAST_THE_END.includes(status);
}
