import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import type { Verb } from '../../access/scope.ts';
import { randomSecret } from '../../access/secrets.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App, LockerContext } from '../../http/context.ts';
import { nextTime } from '../../policy/trigger-schedule.ts';
import { whileLocked } from '../../store/instances.ts';
import { addJob, type Job, listJobs } from '../../store/jobs.ts';
import type { Tenant } from '../../store/schema.ts';
import {
  dropTrigger,
  findTrigger,
  listTriggers,
  type Trigger,
  writeTrigger,
} from '../../store/triggers.ts';
import { perDocument, route } from '../request/context.ts';
import { type Resource, sendJsonApi } from '../request/json-api.ts';
import { count } from '../request/pagination.ts';
import {
  assertMayAccessJob,
  assertMayRun,
  mayAccessJob,
  optionsSchema,
  parseJobRequest,
  parseWorker,
  TAG,
  TRIGGERS,
} from './job-requests.ts';
import { errorText, jobResource, messageSchema } from './queues.ts';

const MAX_TRIGGERS = 300;

/** The newest first. */
async function listTriggerJobs(tenant: Tenant, { id, service }: Trigger): Promise<Job[]> {
  return (await listJobs(tenant, service)).filter((job) => job.trigger === id);
}

async function triggerState(tenant: Tenant, trigger: Trigger): Promise<object> {
  const jobs = await listTriggerJobs(tenant, trigger);
  const [last] = jobs;
  const success = jobs.find(({ state }) => state === 'done');
  const failure = jobs.find(({ state }) => state === 'errored');
  const manual = jobs.find(({ isManual }) => isManual);
  const timeOf = (job?: Job): string | undefined => job?.startedAt ?? job?.queuedAt;
  return {
    trigger_id: trigger.id,
    status: last?.state ?? 'done',
    ...{ last_execution: timeOf(last), last_executed_job_id: last?.id },
    ...{ last_success: timeOf(success), last_successful_job_id: success?.id },
    ...{
      last_failure: timeOf(failure),
      last_failed_job_id: failure?.id,
      last_error: failure && errorText(failure),
    },
    ...{ last_manual_execution: timeOf(manual), last_manual_job_id: manual?.id },
  };
}

async function triggerResource(tenant: Tenant, trigger: Trigger): Promise<Resource> {
  const { id, type, worker, message, timeout } = trigger;
  const attributes = {
    _id: id,
    type,
    worker,
    arguments: trigger.arguments,
    message,
    options: { timeout },
    current_state: await triggerState(tenant, trigger),
  };
  return { type: TRIGGERS, id, attributes, links: { self: `/jobs/triggers/${id}` } };
}

async function requireTrigger(
  request: FastifyRequest,
  verb: Verb,
  tenant = request.tenant,
): Promise<Trigger> {
  const trigger = await findTrigger(tenant, (request.params as { id: string }).id);
  if (!trigger) throw new ApiError(404, 'There is no such trigger.');
  assertMayAccessJob(request, verb, TRIGGERS, trigger);
  return trigger;
}

export function triggerRoutes(app: App, { engine, wake }: LockerContext): void {
  const [base, params] = ['/jobs/triggers', z.object({ id: z.string() })];
  const bodyOf = <Attributes extends z.ZodType>(attributes: Attributes) =>
    z.object({ data: z.object({ attributes }) });
  const timing = z.string().max(200);

  const filters = z.object({ Worker: z.string(), Type: z.string() }).partial();
  app.get(
    base,
    route(TAG, 'The triggers', perDocument('GET', TRIGGERS), { querystring: filters }),
    async (request, reply) => {
      const { tenant, query } = request;
      const isAmong = (list: string | undefined, name: string): boolean =>
        !list || list.split(',').includes(name);
      const data: Resource[] = [];
      for (const trigger of await listTriggers(tenant))
        if (
          isAmong(query.Worker, trigger.worker) &&
          isAmong(query.Type, trigger.type) &&
          mayAccessJob(request, 'GET', TRIGGERS, trigger)
        )
          data.push(await triggerResource(tenant, trigger));
      return sendJsonApi(reply, { data, meta: { count: data.length } });
    },
  );

  const made = z.object({
    type: timing,
    arguments: timing.default(''),
    worker: z.string(),
    message: messageSchema.optional(),
    // Cozy's older name for it.
    worker_arguments: messageSchema.optional(),
    options: optionsSchema,
  });
  app.post(
    base,
    route(TAG, 'Creates a trigger', perDocument('POST', TRIGGERS), { body: bodyOf(made) }),
    async (request, reply) => {
      const {
        type,
        arguments: given,
        worker,
        worker_arguments = {},
        message = worker_arguments,
        options,
      } = request.body.data.attributes;
      const jobRequest = await parseJobRequest(engine, request, TRIGGERS, {
        worker: parseWorker(worker),
        message,
        timeout: options?.timeout,
      });
      const when = { type, arguments: given };
      const trigger = {
        instance: request.tenant.id,
        id: randomSecret(16),
        ...jobRequest,
        ...when,
        next_at: nextTime(when, Date.now()),
      };
      await whileLocked(request.tenant, async (tenant) => {
        if ((await listTriggers(tenant)).length >= MAX_TRIGGERS)
          throw new ApiError(409, `A locker has ${MAX_TRIGGERS} triggers at most.`);
        await writeTrigger(tenant.db, trigger);
      });
      return sendJsonApi(reply, { data: await triggerResource(request.tenant, trigger) }, 201);
    },
  );

  app.get(
    `${base}/:id`,
    route(TAG, 'A trigger', perDocument('GET', TRIGGERS), { params }),
    async (request, reply) =>
      sendJsonApi(reply, {
        data: await triggerResource(request.tenant, await requireTrigger(request, 'GET')),
      }),
  );

  app.get(
    `${base}/:id/state`,
    route(TAG, 'How a trigger’s jobs have gone', perDocument('GET', TRIGGERS), { params }),
    async (request, reply) => {
      const attributes = await triggerState(request.tenant, await requireTrigger(request, 'GET'));
      return sendJsonApi(reply, {
        data: { type: `${TRIGGERS}.state`, id: request.params.id, attributes },
      });
    },
  );

  const limited = { params, querystring: z.object({ Limit: count.optional() }) };
  app.get(
    `${base}/:id/jobs`,
    route(TAG, 'A trigger’s jobs, the newest first', perDocument('GET', TRIGGERS), limited),
    async (request, reply) => {
      const jobs = await listTriggerJobs(request.tenant, await requireTrigger(request, 'GET'));
      return sendJsonApi(reply, { data: jobs.slice(0, request.query.Limit).map(jobResource) });
    },
  );

  const changed = {
    params,
    body: bodyOf(z.object({ arguments: timing.optional(), message: messageSchema.optional() })),
  };
  app.patch(
    `${base}/:id`,
    route(TAG, 'Changes a trigger’s times or message', perDocument('PATCH', TRIGGERS), changed),
    async (request, reply) => {
      const before = await requireTrigger(request, 'PATCH');
      const { arguments: given, message } = request.body.data.attributes;
      const jobRequest =
        message && (await parseJobRequest(engine, request, TRIGGERS, { ...before, message }));
      const trigger = await whileLocked(request.tenant, async (tenant) => {
        const after = { ...(await requireTrigger(request, 'PATCH', tenant)), ...jobRequest };
        if (given !== undefined)
          Object.assign(after, {
            arguments: given,
            next_at: nextTime({ ...after, arguments: given }, Date.now()),
          });
        await writeTrigger(tenant.db, after);
        return after;
      });
      return sendJsonApi(reply, { data: await triggerResource(request.tenant, trigger) });
    },
  );

  app.post(
    `${base}/:id/launch`,
    route(TAG, 'Runs a trigger’s job now', perDocument('POST', TRIGGERS), { params }),
    async (request, reply) => {
      const trigger = await requireTrigger(request, 'POST');
      await assertMayRun(request, trigger);
      const job = await whileLocked(request.tenant, (tenant) =>
        addJob(tenant, trigger, { trigger: trigger.id, isManual: true }),
      );
      wake();
      return sendJsonApi(reply, { data: jobResource(job) }, 201);
    },
  );

  app.delete(
    `${base}/:id`,
    route(TAG, 'Deletes a trigger', perDocument('DELETE', TRIGGERS), { params }),
    async (request, reply) => {
      await whileLocked(request.tenant, async (tenant) =>
        dropTrigger(tenant, (await requireTrigger(request, 'DELETE', tenant)).id),
      );
      return reply.status(204).send();
    },
  );
}
