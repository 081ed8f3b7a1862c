import type { JsonObject } from '../core/model/json.ts';
import type { Notice } from '../core/model/notices.ts';
import type { Coverage, DayRange, LogLevel } from '../core/model/runs.ts';
import type { Interception, SessionRequest } from '../messaging/worker-api.ts';
import type { BillEntry, Harvest, RecordType } from './harvest.ts';
import type { Manifest } from './manifest.ts';
import type { Notes } from './notes.ts';
import type { Traffic } from './traffic.ts';

/** What the launcher knows when `fetch` begins, under CliSK's names. */
export interface RunContext {
  manifest: Manifest;
  sourceAccountIdentifier: string;
  flags: Record<string, boolean>;
  trigger: {
    current_state: {
      /** The last run that ended `ok`, with this version of the connector. */
      last_execution?: string;
      last_full_sync?: string;
      /** `errored` if a run has fallen short since. */
      status: 'done' | 'errored';
    };
  };
}

/** An item of a site's list: `key` names it, and `fingerprint` changes when it does. */
export interface ListedItem {
  key: string;
  fingerprint: string;
}

/** `changed` is held under another fingerprint. `stale` is as held, but is to be read again. */
export type Holding = 'whole' | 'files-missing' | 'stale' | 'changed' | 'none';

/** `mayFollow` is a connector's own check of each redirect, on top of the check of its host. */
export interface ConnectorRequest extends SessionRequest {
  mayFollow?(url: string): boolean;
}

export interface BookmarkNode {
  id: string;
  title: string;
  url?: string;
  dateAdded?: number;
  children?: BookmarkNode[];
}

export interface BrowserAccess {
  /** Tells this browser from the person's others. */
  name(): Promise<string>;
  bookmarks(): Promise<BookmarkNode[]>;
}

/** What a pilot can ask of whatever runs it. Every call rejects once the run has stopped. */
export interface Launcher {
  readonly home: string;
  readonly store: JsonObject;
  /** What the person has set for this site. */
  readonly settings: JsonObject;
  readonly browser: BrowserAccess;
  /** The days that the person wants. `save` leaves out what lies outside. */
  readonly range: DayRange;
  /** Aborts when the run is cancelled or out of time. */
  readonly signal: AbortSignal;
  /** Throws until the account is known. */
  readonly notes: Notes;

  callWorker(method: string, args: unknown[]): Promise<unknown>;
  /** Goes on across navigations. Gives false at the timeout. */
  callWorkerUntilTrue(method: string, args: unknown[], timeout: number): Promise<unknown>;
  evaluate(fn: (...args: never[]) => unknown, args: unknown[]): Promise<unknown>;
  navigate(url: string): Promise<void>;
  setVisible(visible: boolean): Promise<void>;
  setBlocked(blocked: boolean): Promise<void>;
  /** Resolves when the run's tab is signed in, after asking the person if it has to. */
  signIn(): Promise<void>;
  /** An error that makes the launcher ask for a sign-in, and start the connector again. */
  signInNeeded(): Error;
  nextInterception(identifier: string, timeout: number): Promise<Interception>;
  request(request: ConnectorRequest): Promise<unknown>;
  /** Rejects unless the manifest has `hearsTraffic`. */
  traffic(): Promise<Traffic>;

  sleep(milliseconds: number): Promise<void>;

  /** `listed` is noted in the same commit. `partial` keeps held fields that are not named. */
  save(harvest: Harvest, options?: { listed?: ListedItem; partial?: boolean }): Promise<string[]>;
  /** Deletes the account's other records of a type. */
  keepOnly(type: RecordType, keys: string[]): Promise<void>;
  /** Gives each bill its key, and tells look-alikes apart by their order here. */
  keyBills(bills: BillEntry[]): Promise<BillEntry[]>;
  holdings(items: ListedItem[]): Promise<Holding[]>;
  fileReference(key: string): string;
  getCredentials(): Promise<JsonObject | null>;
  saveCredentials(credentials: JsonObject): Promise<void>;

  /** Something is missing, so the run cannot end `ok`. */
  report(problem: Notice): void;
  log(level: LogLevel, notice: Notice): void;
  /** Says what the run is doing, until it next makes progress. */
  step(notice: Notice): void;
  cover(coverage: Coverage): void;
  /** From now on the run's log blanks this text. */
  conceal(secret: string): void;
  progress(change: { done?: number; expected?: number }): void;
}
