// What a job or a trigger asks for, and who may ask it.

import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { canonicalJson, type JsonObject } from '../../../core/model/json.ts';
import type { Verb } from '../../access/scope.ts';
import { catchUp } from '../../cozy-documents/projection.ts';
import { ApiError } from '../../errors/api-error.ts';
import { mailJobSchema } from '../../jobs/mail-job.ts';
import { publicFields } from '../../services/accounts.ts';
import { findCredentials } from '../../store/credentials.ts';
import type { Engine } from '../../store/engine.ts';
import { type JobRequest, WORKERS } from '../../store/jobs.ts';
import { findService } from '../../store/services.ts';
import { mayAccessAccount } from '../data/accounts.ts';
import { FileScope } from '../request/file-scope.ts';

export const TAG = 'Cozy jobs';
export const [JOBS, TRIGGERS] = ['io.cozy.jobs', 'io.cozy.triggers'];
const MAX_MESSAGE = 32_000;

/** Of Cozy's options only the time limit, in seconds, has a use here. */
export const optionsSchema = z.object({ timeout: z.number().min(0).max(1e6).optional() }).nullish();

export function parseWorker(name: string): JobRequest['worker'] {
  const worker = WORKERS.find((known) => known === name);
  if (worker) return worker;
  throw new ApiError(404, `There is no such worker. The workers are ${WORKERS.join(', ')}.`);
}

/** A scope picks jobs and triggers by their `worker`. A service sees only its own. */
export function mayAccessJob(
  { grant, serviceToken, link }: FastifyRequest,
  verb: Verb,
  doctype: string,
  { id = '', worker, message, service }: JobRequest & { id?: string },
): boolean {
  const isBarred = link || (serviceToken && service !== serviceToken.service && worker !== 'log');
  return !isBarred && grant.allowsDocument(verb, doctype, { id, body: { worker, message } });
}

export function assertMayAccessJob(...args: Parameters<typeof mayAccessJob>): void {
  if (!mayAccessJob(...args))
    throw new ApiError(403, `The token’s scope does not allow ${args[1]} on this.`);
}

/** To run something for an account gives it that account's secrets, so it needs permission to read the account. */
export async function assertMayRun(
  request: FastifyRequest,
  { service, message }: JobRequest,
): Promise<void> {
  const { tenant, grant, serviceToken } = request;
  if (service === null) return;
  if (serviceToken) throw new ApiError(403, 'A service starts no run.');
  const found = await findService(tenant, service);
  if (found?.manifest.kind === 'service' && !grant.isEverything)
    throw new ApiError(403, 'This needs the scope *.');
  const named = message.account ?? found?.account;
  if (named === undefined) return;
  const row = await findCredentials(tenant, named);
  if (!mayAccessAccount(request, 'GET', row?.id ?? '', row ? publicFields(row) : {}))
    throw new ApiError(403, 'The token’s scope does not allow GET on that account.');
  if (!row) throw new ApiError(422, 'account: there is no account with that id.');
  // Or whoever may only read accounts could have one's password sent to another konnector's site.
  if (row.id !== found?.account && !mayAccessAccount(request, 'PUT', row.id, publicFields(row)))
    throw new ApiError(403, 'To give an account to another konnector takes PUT on it.');
}

function assertFits(message: JsonObject): void {
  try {
    if (canonicalJson(message).length <= MAX_MESSAGE) return;
  } catch (error) {
    throw new ApiError(422, `The message is ${(error as Error).message}.`);
  }
  throw new ApiError(413, `A message has ${MAX_MESSAGE} characters at most.`);
}

export async function parseJobRequest(
  engine: Engine,
  request: FastifyRequest,
  doctype: string,
  { worker, message, timeout }: Omit<JobRequest, 'service'>,
): Promise<JobRequest> {
  assertFits(message);
  const name = { konnector: message.konnector, service: message.slug }[worker as string];
  const isRun = worker === 'konnector' || worker === 'service';
  const jobRequest = {
    worker,
    message,
    timeout: timeout || undefined,
    service: isRun ? (typeof name === 'string' ? name : '') : null,
  };
  assertMayAccessJob(request, 'POST', doctype, jobRequest);
  const issue = worker === 'sendmail' && mailJobSchema.safeParse(message).error?.issues[0];
  if (issue) throw new ApiError(422, `${issue.path.join('.')}: ${issue.message}`);
  if (jobRequest.service === null) return jobRequest;

  if ((await findService(request.tenant, jobRequest.service))?.manifest.kind !== worker)
    throw new ApiError(404, `No ${worker} “${jobRequest.service}” is installed.`);
  await assertMayRun(request, jobRequest);
  if (message.folder_to_save) {
    if (typeof message.folder_to_save !== 'string')
      throw new ApiError(422, 'folder_to_save: expected a folder’s id.');
    await catchUp(engine, request.instance);
    await FileScope.of(request).find(message.folder_to_save, 'POST');
  }
  return jobRequest;
}
