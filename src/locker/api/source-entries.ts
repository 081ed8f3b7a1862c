import type { FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import { isDeleted } from '../../core/collections/compose.ts';
import { headerSchema } from '../../core/collections/entry-validation.ts';
import type { Member } from '../../core/collections/records.ts';
import { ID } from '../../core/model/ids.ts';
import { type LogLine, readLine } from '../../core/model/log-lines.ts';
import {
  isServiceType,
  matchesServiceType,
  primaryOf,
  type ServiceType,
} from '../../core/model/service-types.ts';
import { compileTest } from '../../core/query/matcher.ts';
import { parseQuery } from '../../core/query/parameters.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App } from '../http/context.ts';
import { integer, serviceParams } from '../http/parameters.ts';
import { storedServiceTypes } from '../store/instances.ts';
import { logRows, serviceOf } from '../store/log.ts';
import { readerOf } from '../store/records.ts';
import { findService } from '../store/services.ts';
import { forbidden, readableTypes } from './authorisation.ts';
import { serviceRecord } from './events.ts';
import { pageSize, sendPage } from './pagination.ts';

const paged = z.object({
  type: z.string().optional().describe('Only this type, such as `bill`'),
  limit: integer.optional().describe('100 unless given, and 1000 at most'),
  offset: integer.default(0),
  after: integer
    .default(0)
    .describe('Only entries with a greater `seq`. The `Link` header uses it.'),
});
const entries = {
  200: z.array(headerSchema.extend({ seq: z.int(), body: z.looseObject({}).nullable() })),
};

type Request = FastifyRequest<{ Params: z.infer<typeof serviceParams> }>;

function entryJson({ chain: _, erased, ...entry }: LogLine): object {
  return erased ? { ...entry, body: null } : entry;
}

/** The service's types that are asked for and may be read. */
async function requestedTypes(
  { grant, instance, tenant, params }: Request,
  reply: FastifyReply,
  only?: string,
): Promise<ServiceType[]> {
  const stored = storedServiceTypes(instance, params.service);
  if (stored.length === 0 && !(await findService(tenant, params.service)))
    throw new ApiError(404, `No connector named “${params.service}” has saved anything here.`);
  if (only && !isServiceType(only))
    throw new ApiError(412, 'type: expected a service type such as bill.');
  const asked = stored.filter(
    (type) => !only || only === type || matchesServiceType(`${only}/*`, type),
  );
  const readable = readableTypes(grant, asked, reply);
  if (asked.length > 0 && readable.length === 0) throw forbidden(['GET'], asked.join(', '));
  return readable;
}

/** By its id here, or by the key that an outside program gave it. */
async function findMember(
  { tenant, params }: Request,
  types: ServiceType[],
  name: string,
): Promise<Member> {
  const ids = [
    ...(ID.test(name) ? [name] : []),
    ...types.map((type) => serviceRecord(params.service, type, name).id),
  ];
  for (const id of ids) {
    const member = await readerOf(tenant).member(id);
    if (member && types.includes(member.type) && serviceOf(member) === params.service)
      return member;
  }
  throw new ApiError(404, 'This connector has no record with that id that the token may read.');
}

function sendEntries(
  request: Request & { query: z.infer<typeof paged> },
  reply: FastifyReply,
  types: ServiceType[],
  isWanted: (line: LogLine) => boolean | Promise<boolean> = () => true,
): Promise<never> {
  const { tenant, instance, params, query } = request;
  async function* lines(): AsyncGenerator<LogLine[]> {
    let skipped = 0;
    for await (const row of logRows(tenant, {
      after: query.after,
      last: instance.head_seq,
      service: params.service,
      types,
    })) {
      const line = readLine(row.line);
      if ((await isWanted(line)) && skipped++ >= query.offset) yield [line];
    }
  }
  return sendPage(reply, lines(), {
    size: pageSize(query.limit),
    print: (line) => JSON.stringify(entryJson(line)),
    next: ({ seq }) => ({ after: seq, offset: undefined }),
  });
}

/** What each source said, as it said it. */
export function sourceEntryRoutes(app: App): void {
  const config = { access: ['GET'] } as const;
  const shared = { tags: ['Connectors'], params: serviceParams, response: entries };

  app.get(
    '/Me/:service/getTypes',
    {
      config,
      schema: {
        ...shared,
        summary: 'The service types that a connector has saved',
        response: { 200: z.array(z.string()) },
      },
    },
    async (request, reply) => requestedTypes(request, reply),
  );

  app.get(
    '/Me/:service/getAll',
    {
      config,
      schema: {
        ...shared,
        summary: 'Every entry, in the order that the locker logged them',
        querystring: paged,
      },
    },
    async (request, reply) =>
      sendEntries(request, reply, await requestedTypes(request, reply, request.query.type)),
  );

  app.get(
    '/Me/:service/getCurrent',
    {
      config,
      schema: {
        ...shared,
        summary: 'The latest entry of each record that is not deleted',
        querystring: paged,
      },
    },
    async (request, reply) =>
      sendEntries(
        request,
        reply,
        await requestedTypes(request, reply, request.query.type),
        async ({ id, rev }) => {
          const member = await readerOf(request.tenant).member(id);
          return member?.rev === rev && !isDeleted([member]);
        },
      ),
  );

  const since = paged.extend({
    timestamp: z
      .string()
      .optional()
      .describe('From this time on: an ISO date, or seconds or milliseconds since 1970'),
    id: z.string().optional().describe('After this record’s first entry'),
  });
  app.get(
    '/Me/:service/getSince',
    {
      config,
      schema: { ...shared, summary: 'The entries since a time or a record', querystring: since },
    },
    async (request, reply) => {
      const { query } = request;
      const { time } = parseQuery({ time: query.timestamp });
      if (!time && query.id === undefined) throw new ApiError(412, 'Give timestamp or id.');
      const types = await requestedTypes(request, reply, query.type);
      if (query.id !== undefined) {
        const { history } = await findMember(
          request,
          await requestedTypes(request, reply),
          query.id,
        );
        query.after = Math.max(query.after, history[0]?.seq ?? 0);
      }
      const isInTime = time && compileTest(time);
      return sendEntries(request, reply, types, ({ timestamp }) => isInTime?.(timestamp) ?? true);
    },
  );

  // Locker's documents spell it both ways.
  for (const name of ['getID', 'getId'])
    app.get(
      `/Me/:service/${name}`,
      {
        config,
        schema: {
          ...shared,
          summary: 'One record’s entries, and the person’s edits to it',
          querystring: z.object({ id: z.string() }),
        },
      },
      async (request, reply) => {
        const member = await findMember(
          request,
          await requestedTypes(request, reply),
          request.query.id,
        );
        const mayReadEdits =
          member.edits && request.grant.covers(['GET'], `${primaryOf(member.type)}/edits`);
        const reader = readerOf(request.tenant);
        const lines = [
          ...(await reader.history(member)),
          ...(mayReadEdits && member.edits ? await reader.history(member.edits) : []),
        ];
        return lines.sort((a, b) => a.seq - b.seq).map(entryJson) as never;
      },
    );
}
