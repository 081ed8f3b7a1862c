import type { Message } from '../mail/mailer.ts';
import type { RunLog } from '../services/run-log.ts';
import type { ServiceProcess } from '../services/service-process.ts';
import type { Supervisor } from '../services/supervisor.ts';
import type { Job } from '../store/jobs.ts';
import type { Tenant } from '../store/schema.ts';
import type { Service } from '../store/services.ts';

/** What the workers work with. */
export interface JobEnvironment {
  supervisor: Supervisor;
  processFor(service: Service): ServiceProcess;
  mail(message: Message): Promise<void>;
  wake(): void;
  report(error: unknown): void;
}

/** A job that is under way. Its worker throws a `RunError` if it fails. */
export interface RunningJob {
  job: Job;
  tenant: Tenant;
  log: RunLog;
  /** Aborts with a `RunError` when it is cancelled or out of time. */
  signal: AbortSignal;
  /** In milliseconds. */
  timeLimit: number;
  /** How many records, files and documents it has added so far. */
  created(): number;
}

/** Also where it has aborted already. Gives the function that stops listening. */
export function onAbort({ signal }: RunningJob, act: () => void): () => void {
  if (signal.aborted) act();
  signal.addEventListener('abort', act);
  return () => signal.removeEventListener('abort', act);
}
