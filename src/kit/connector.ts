import type { AccountEvidence } from '../core/model/account-matching.ts';
import type { RunContext } from './launcher.ts';
import type { Pilot } from './pilot.ts';

/**
 * The half of a connector that runs in the service worker: its `pilot.ts` exports these.
 * The launcher calls `ensureAuthenticated`, `getUserDataFromWebsite` and `fetch` in that order,
 * and starts again from the first if the site asks for a sign-in half-way.
 */
export interface PilotModule<Methods = unknown> {
  /** `pilot.ensureAuthenticated()` unless given. */
  ensureAuthenticated?(pilot: Pilot<Methods>): Promise<unknown>;
  /** Runs only when the connector calls it: Garner never signs a person out by itself. */
  ensureNotAuthenticated?(pilot: Pilot<Methods>): Promise<unknown>;
  getUserDataFromWebsite(pilot: Pilot<Methods>): Promise<UserData>;
  fetch(pilot: Pilot<Methods>, context: RunContext): Promise<unknown>;
  onWorkerEvent?(pilot: Pilot<Methods>, event: WorkerEvent): unknown;
}

export interface UserData {
  /** What tells this account from others on the site, such as its email address. */
  sourceAccountIdentifier: string;
  /** Read from a second-best place. On a site that has accounts, it must then be one of them. */
  isGuess?: boolean;
  /** Picks among the site's accounts. The identifier then only names a new one. */
  evidence?: AccountEvidence;
}

export interface WorkerEvent {
  event: string;
  payload: unknown;
}
