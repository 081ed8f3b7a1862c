// A Locker service's run: it is started, and sent `POST /sync`.

import type { IncomingMessage } from 'node:http';
import { RunError, reportedError } from '../policy/service-limits.ts';
import { jsonObjectIn } from '../services/run-log.ts';
import type { ProcessSession, ServiceProcess } from '../services/service-process.ts';
import type { Service } from '../store/services.ts';
import { type JobEnvironment, onAbort, type RunningJob } from './job-context.ts';

const NO_SUCH_ROUTE = [404, 405, 501];
const MAX_ANSWER = 65_536;

async function readBody(answer: IncomingMessage): Promise<string> {
  let text = '';
  for await (const piece of answer.setEncoding('utf8')) {
    text += piece;
    if (text.length > MAX_ANSWER) break;
  }
  return text;
}

/** False where it has no such route. */
async function sync(
  serviceProcess: ServiceProcess,
  session: ProcessSession,
  { job, log, timeLimit }: RunningJob,
): Promise<boolean> {
  const body = JSON.stringify({ ...job.message, manual: job.isManual, seconds: timeLimit / 1000 });
  const answer = await serviceProcess.request(session, {
    method: 'POST',
    path: '/sync',
    headers: { 'content-type': 'application/json' },
    body,
  });
  const [status, text] = [Number(answer.statusCode), await readBody(answer)];
  if (NO_SUCH_ROUTE.includes(status)) return false;
  const { redact } = session.process;
  const { error, message = error, problems } = jsonObjectIn(text) ?? {};
  const textIn = (value: unknown): string =>
    redact(typeof value === 'string' ? value : JSON.stringify(value));
  const missing = Array.isArray(problems) ? problems.map(textIn) : [];
  for (const line of missing) log.add(line);
  if (error) throw reportedError(textIn(error), textIn(message));
  if (status >= 300)
    throw new RunError('UNKNOWN_ERROR', `It answered ${status}. ${redact(text).slice(0, 300)}`);
  if (missing.length > 0) throw new RunError('INCOMPLETE', missing.join(' ').slice(0, 500));
  return true;
}

export async function runService(
  { processFor }: JobEnvironment,
  run: RunningJob,
  service: Service,
): Promise<void> {
  const serviceProcess = processFor(service);
  const cleanUps = [serviceProcess.use(), () => serviceProcess.logs.delete(run.log)];
  serviceProcess.logs.add(run.log);
  serviceProcess.forgetCrash();

  /** True if that was the run. */
  async function attempt(): Promise<boolean> {
    const wasRunning = serviceProcess.isRunning;
    const session = await serviceProcess.ensureStarted(service, 0);
    const { serviceToken, ended, stop } = session.process;
    const before = wasRunning ? serviceToken.created : 0;
    run.created = () => serviceToken.created - before;
    cleanUps.push(onAbort(run, () => stop(run.signal.reason)));
    try {
      if ((await sync(serviceProcess, session, run)) || !wasRunning) return true;
    } catch (error) {
      if (error instanceof RunError && error.code !== 'NOT_READY') throw error;
      // One that does its work and exits has no need to listen. Its status is the result.
      const failure = await ended;
      if (failure) throw failure;
      return true;
    }
    // Without that route, it does its work as it starts.
    await serviceProcess.end(session);
    return false;
  }

  try {
    if (!(await attempt())) await attempt();
  } finally {
    for (const cleanUp of cleanUps) cleanUp();
  }
}
