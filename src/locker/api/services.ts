// The owner's routes for installed services. Code gets onto a server only by its operator's command.

import * as z from 'zod';
import {
  serviceChangeSchema,
  serviceListSchema,
  serviceRunSchema,
  serviceSchema,
} from '../../core/model/services.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App, LockerContext } from '../http/context.ts';
import { serviceParams as params } from '../http/parameters.ts';
import { cancelRuns, runNow } from '../jobs/enqueue.ts';
import { changeService } from '../services/configure.ts';
import { shippedService, shippedSlugs } from '../services/fetch-service.ts';
import { addService, copyService, removeService } from '../services/install.ts';
import { describeRun, describeService } from '../services/service-view.ts';
import { giveCode } from '../services/two-factor.ts';
import { findJob, listJobs } from '../store/jobs.ts';
import { listServices, requireService, serviceLog } from '../store/services.ts';

function ownerRoute<Schema extends object>(
  summary: string,
  schema: Schema,
): { config: { access: 'everything' }; schema: Schema } {
  return { config: { access: 'everything' }, schema: { tags: ['Services'], summary, ...schema } };
}

export function serviceRoutes(app: App, { engine, runtime, wake }: LockerContext): void {
  const { host } = runtime;
  const { cipher } = host;
  const logged = z.object({ log: z.string() });

  app.get(
    '/services',
    ownerRoute('The installed services and konnectors', { response: { 200: serviceListSchema } }),
    async ({ tenant }) => ({
      isolation: await runtime.isolation.kind(),
      services: await Promise.all(
        (await listServices(tenant)).map((service) => describeService(tenant, cipher, service)),
      ),
      shipped: await shippedSlugs(host),
    }),
  );

  const origin = z.union(
    [z.object({ shipped: z.string() }), z.object({ copyOf: z.string() })],
    'expected shipped or copyOf',
  );
  app.post(
    '/services',
    ownerRoute(
      'Installs one that comes with Garner, or another instance of one that is installed',
      {
        body: origin,
        response: { 201: serviceSchema },
      },
    ),
    async ({ tenant, instance, body }, reply) => {
      const shipped = 'shipped' in body && (await shippedService(host, body.shipped));
      const service =
        'copyOf' in body
          ? await copyService(tenant, body.copyOf)
          : shipped && (await addService(engine, instance, shipped));
      if (!service) throw new ApiError(404, 'No service of that name comes with Garner.');
      return reply.status(201).send(await describeService(tenant, cipher, service));
    },
  );

  const one = { params, response: { 200: serviceSchema } };
  app.get(
    '/services/:service',
    ownerRoute('One service', one),
    async ({ tenant, params: { service } }) =>
      describeService(tenant, cipher, await requireService(tenant, service)),
  );
  app.put(
    '/services/:service',
    ownerRoute('Changes its fields, account, schedule or hosts', {
      ...one,
      body: serviceChangeSchema,
    }),
    async ({ tenant, params: { service }, body }) => {
      const changed = await changeService(tenant, cipher, service, body, 'owner');
      wake();
      return describeService(tenant, cipher, changed);
    },
  );
  app.delete(
    '/services/:service',
    ownerRoute('Removes it. What it has saved stays.', { params }),
    async ({ tenant, params: { service } }, reply) => {
      await removeService(engine, host, tenant, service);
      return reply.status(204).send();
    },
  );

  app.get(
    '/services/:service/runs',
    ownerRoute('Its latest runs, the newest first', {
      params,
      response: { 200: z.array(serviceRunSchema) },
    }),
    async ({ tenant, params: { service } }) =>
      (await listJobs(tenant, (await requireService(tenant, service)).id)).map(describeRun),
  );
  app.post(
    '/services/:service/runs',
    ownerRoute('Runs it now', { params, response: { 202: serviceRunSchema } }),
    async ({ tenant, params: { service } }, reply) => {
      const job = await runNow(tenant, cipher, service);
      wake();
      return reply.status(202).send(describeRun(job));
    },
  );
  app.delete(
    '/services/:service/runs',
    ownerRoute('Cancels the runs that have not ended', {
      params,
      response: { 200: z.object({ cancelled: z.int() }) },
    }),
    async ({ tenant, params: { service } }) => ({
      cancelled: await cancelRuns(tenant, (await requireService(tenant, service)).id),
    }),
  );
  app.get(
    '/services/:service/runs/:run',
    ownerRoute('A run, with its log', {
      params: params.extend({ run: z.string() }),
      response: { 200: serviceRunSchema.extend(logged.shape) },
    }),
    async ({ tenant, params: { service, run } }) => {
      const job = await findJob(tenant, run);
      if (job?.service !== service) throw new ApiError(404, 'It has no such run.');
      return { ...describeRun(job), log: job.log };
    },
  );
  app.get(
    '/services/:service/log',
    ownerRoute('Its latest output', { params, response: { 200: logged } }),
    async ({ tenant, params: { service } }) => ({
      log: await serviceLog(tenant, (await requireService(tenant, service)).id),
    }),
  );
  app.post(
    '/services/:service/code',
    ownerRoute('Gives a two-factor code to the run that waits for one', {
      params,
      body: z.object({ code: z.string().trim().min(1).max(200) }),
    }),
    async ({ tenant, params: { service }, body }, reply) => {
      await giveCode(tenant, cipher, (await requireService(tenant, service)).id, body.code);
      return reply.status(204).send();
    },
  );
}
