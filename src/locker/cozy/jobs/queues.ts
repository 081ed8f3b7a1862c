import * as z from 'zod';
import { isPlainObject, type Json, type JsonObject } from '../../../core/model/json.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App, LockerContext } from '../../http/context.ts';
import { whileLocked } from '../../store/instances.ts';
import { addJob, findJob, hasEnded, type Job, listJobs } from '../../store/jobs.ts';
import { perDocument, route } from '../request/context.ts';
import { type Resource, sendJsonApi } from '../request/json-api.ts';
import {
  assertMayAccessJob,
  JOBS,
  mayAccessJob,
  optionsSchema,
  parseJobRequest,
  parseWorker,
  TAG,
} from './job-requests.ts';

/** As Cozy's clients look for it: a code if there is one. */
export function errorText({ error }: Job): string | undefined {
  return error?.code === 'UNKNOWN_ERROR' ? error.message : error?.code;
}

export function jobResource(job: Job): Resource {
  const { id, worker, message, state, timeout } = job;
  return {
    type: JOBS,
    id,
    attributes: {
      ...{ worker, message, state, options: { timeout }, error: errorText(job) },
      trigger_id: job.trigger ?? undefined,
      manual_execution: job.isManual,
      queued_at: job.queuedAt,
      started_at: job.startedAt,
      finished_at: job.finishedAt,
    },
    meta: { rev: `${['queued', 'running'].indexOf(state) + 1 || 3}-${id}` },
    links: { self: `/jobs/${id}` },
  };
}

/** The `log` worker takes any value. */
export const messageSchema = z.unknown().transform((given): JsonObject => {
  if (isPlainObject(given)) return given as JsonObject;
  return given === undefined || given === null ? {} : { value: given as Json };
});

export function jobRoutes(app: App, { engine, wake }: LockerContext): void {
  const params = z.object({ worker: z.string() });

  app.get(
    '/jobs/queue/:worker',
    route(TAG, 'A worker’s jobs that have not ended', perDocument('GET', JOBS), { params }),
    async (request, reply) => {
      const worker = parseWorker(request.params.worker);
      const open = (await listJobs(request.tenant)).filter(
        (job) => job.worker === worker && !hasEnded(job) && mayAccessJob(request, 'GET', JOBS, job),
      );
      return sendJsonApi(reply, {
        data: open.reverse().map(jobResource),
        meta: { count: open.length },
      });
    },
  );

  const attributes = z.object({
    arguments: messageSchema.prefault({}),
    options: optionsSchema,
    manual: z.boolean().nullish(),
  });
  app.post(
    '/jobs/queue/:worker',
    route(TAG, 'Queues a job', perDocument('POST', JOBS), {
      params,
      body: z.object({ data: z.object({ attributes }) }),
    }),
    async (request, reply) => {
      const { arguments: message, options, manual } = request.body.data.attributes;
      const jobRequest = await parseJobRequest(engine, request, JOBS, {
        worker: parseWorker(request.params.worker),
        message,
        timeout: options?.timeout,
      });
      const job = await whileLocked(request.tenant, (tenant) =>
        addJob(tenant, jobRequest, { trigger: null, isManual: manual ?? false }),
      );
      wake();
      return sendJsonApi(reply, { data: jobResource(job) }, 202);
    },
  );

  app.get(
    '/jobs/:id',
    route(TAG, 'A job', perDocument('GET', JOBS), { params: z.object({ id: z.string() }) }),
    async (request, reply) => {
      const job = await findJob(request.tenant, request.params.id);
      if (!job) throw new ApiError(404, 'There is no such job.');
      assertMayAccessJob(request, 'GET', JOBS, job);
      return sendJsonApi(reply, { data: jobResource(job) });
    },
  );
}
