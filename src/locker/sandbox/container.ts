import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Duplex } from 'node:stream';
import type { HostRules, Target } from '../policy/host-rules.ts';
import type { Limits, RunError } from '../policy/service-limits.ts';

/** Where things are, as the process sees them. */
export interface ContainerPaths {
  /** For it to listen on. */
  port: number;
  workingDirectory: string;
  lockerUrl: string;
}

/** What to start, and all that it may touch. */
export interface ContainerSpec {
  command: string[];
  env(paths: ContainerPaths): Record<string, string>;
  /** The folder of its code, and the one that it may write to. */
  code: string;
  state: string;
  /** The locker's folder, which it must not see wherever that is. */
  data: string;
  limits: Limits;
  hosts: HostRules;
  /** Takes a connection that it has made to the locker's API. */
  serveApi(connection: Duplex): void;
  /** `isUnapproved` where no rule names the host. */
  onRefusal(target: Target, reason: string, isUnapproved: boolean): void;
  onLimitExceeded(error: RunError): void;
}

export interface Container {
  child: ChildProcessWithoutNullStreams;
  paths: ContainerPaths;
  /** To a port that it listens on. */
  connect(port: number): Promise<Duplex>;
  /** Ends it and all that it started. */
  kill(): void;
}

export type StartContainer = (spec: ContainerSpec) => Promise<Container>;
