import type { JsonObject } from '../../core/model/json.ts';
import { noticeOf } from '../../core/model/notices.ts';
import type { Account } from '../../core/model/runs.ts';
import type { PilotModule, UserData, WorkerEvent } from '../../kit/connector.ts';
import type { RunContext } from '../../kit/launcher.ts';
import type { Manifest } from '../../kit/manifest.ts';
import { Pilot } from '../../kit/pilot.ts';
import type { Database } from '../archive/database.ts';
import type { RunEnvironment } from './environment/run-environment.ts';
import type { RunLauncher } from './launcher.ts';

export interface DriverOptions {
  db: Database;
  environment: RunEnvironment;
  launcher: RunLauncher;
  /** The account that is to be synced, if that is known before the site has said. */
  account?: Account;
  signInTimeout: number;
}

/** What a run needs of a connector, whether built in or installed. */
export interface Driver {
  open(): Promise<void>;
  /** Gets the run's tab signed in, and says as whom. */
  identify(): Promise<UserData>;
  fetch(context: RunContext): Promise<void>;
  close?(): Promise<void>;
  onWorkerEvent?(event: WorkerEvent): void;
  onWorkerRequest?(what: string, args: string | Blob): Promise<unknown>;
}

/** A connector as one site's run has it. */
export interface RunnableConnector {
  manifest: Manifest;
  /** What the person has set for the site. */
  settings?: JsonObject;
  /** Whether a new account keeps its password from the start. */
  keepsPasswords?: boolean;
  createDriver(parts: DriverOptions): Driver;
}

export function builtInDriver(
  connector: PilotModule,
  { launcher, environment }: DriverOptions,
): Driver {
  let current: RunContext | undefined;
  const pilot = new Pilot(launcher, connector, () => {
    if (!current) throw new Error('There is no account before getUserDataFromWebsite returns');
    return current;
  });
  return {
    open: () => launcher.open(),
    async identify() {
      await (connector.ensureAuthenticated?.(pilot) ?? pilot.ensureAuthenticated());
      return connector.getUserDataFromWebsite(pilot);
    },
    async fetch(context) {
      current = context;
      await connector.fetch(pilot, context);
    },
    onWorkerEvent(event) {
      Promise.try(() => connector.onWorkerEvent?.(pilot, event)).catch((error: unknown) =>
        environment.reporter.log('warn', noticeOf(error)),
      );
    },
  };
}
