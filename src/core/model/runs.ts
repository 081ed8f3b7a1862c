import { hostsOnTheWayFrom } from './hosted-invoices.ts';
import { isPublicName } from './hosts.ts';
import { type Notice, problem } from './notices.ts';
import type { Schedule } from './schedules.ts';
import type { PrimaryType } from './service-types.ts';

export type RunStatus = 'running' | 'ok' | 'incomplete' | 'signed-out' | 'failed';
export type LogLevel = 'debug' | 'info' | 'warn' | 'error';

export interface RunLogLine {
  time: string;
  level: LogLevel;
  notice: Notice;
}

/** New records are counted by type, with PDFs apart from other files. */
export type CountedKind = PrimaryType | 'pdf';
export type Counts = Partial<Record<CountedKind, number>>;

/** One sync of one site, while it runs and afterwards. */
export interface Run {
  id: string;
  connector: string;
  site: string;
  /** The account's source and name, once the site has said who is signed in. */
  source?: string;
  account?: string;
  status: RunStatus;
  full?: boolean;
  startedAt: string;
  endedAt?: string;
  /** What the run is doing now. */
  step?: Notice;
  /** How many items of the site's lists have been dealt with. */
  done: number;
  /** How many items the site says it has, where it says. */
  expected: number | null;
  created: number;
  updated: number;
  unchanged: number;
  /** Deleted, because a source that is mirrored no longer has them. */
  removed?: number;
  createdByKind: Counts;
  coverage?: Coverage;
  problems: Notice[];
  /** A built-in connector could not read the site's pages, so the next click offers the general one. */
  isUnrecognised?: boolean;
  log: RunLogLine[];
}

/** What a sync has found on the site, whether new or already held. */
export interface Coverage {
  /** 0 where the site does not tell contracts apart. */
  contracts: number;
  /** The oldest document's day, and the last day that was asked for if that is not today. */
  from?: string;
  to?: string;
  bills: number;
  papers: number;
}

/** The real software, pages saved from it, or only a mock, which is shown as experimental. */
export type CheckedOn = 'software' | 'pages' | 'mock';

/** Calendar days, both included. */
export interface DayRange {
  from?: string;
  to?: string;
}

export function assertRange({ from, to }: DayRange = {}): void {
  const isDay = (day: string | undefined): boolean =>
    day === undefined || /^\d{4}-\d\d-\d\d$/.test(day);
  if (!isDay(from) || !isDay(to) || (from && to && from > to)) throw problem('bad_range', {});
}

/** The host that a bundle is waiting for, or else those on which a run found files that it may not fetch. */
export function refusedHosts({ step, problems }: Run): string[] {
  if (step?.code === 'wants_host') return [`${step.params.host}`];
  const causes = problems.flatMap(({ code, cause }) =>
    code === 'file_missing' && cause?.code === 'host_refused' ? `${cause.params.host}` : [],
  );
  return [...new Set(causes.flatMap(hostsOnTheWayFrom))].filter(isPublicName);
}

/** What a site has shown of who is signed in. */
export interface AccountClues {
  email?: string;
  /** A customer's number. */
  number?: string;
  name?: string;
}

/** One person on one site. */
export interface Account {
  source: string;
  connector: string;
  site: string;
  identifier: string;
  /** Kept where the connector goes by evidence, and not by one identifier. */
  clues?: AccountClues;
  /** Where a sync of this account starts. */
  home: string;
  remembersCredentials: boolean;
  /** Where the first sync's range began. Later syncs leave out what is older, too. */
  since?: string;
  /** Absent for an account that is synced by hand. */
  schedule?: Schedule;
  nextSync?: string;
  /** The start of the last run that ended `ok`. */
  lastSuccess?: string;
  /** The same for full syncs, with the connector's version at the time. */
  lastFullSuccess?: string;
  syncedVersion?: number;
  /** Set when a run starts and cleared when it ends `ok`, so a killed run leaves it set. */
  unfinished: boolean;
}

/** An account keeps its identifier for good, which is the site if nobody was named at first. */
export function accountName({ site, identifier, clues = {} }: Account): string {
  return identifier === site ? (clues.email ?? clues.name ?? clues.number ?? site) : identifier;
}

export type PortableAccount = Pick<
  Account,
  'source' | 'connector' | 'site' | 'identifier' | 'home'
>;

/** What of an account may leave the browser. */
export function portableAccount(account: PortableAccount): PortableAccount {
  const { source, connector, site, identifier, home } = account;
  return { source, connector, site, identifier, home };
}
