import * as z from 'zod';
import { version } from '../../../package.json' with { type: 'json' };
import { DATA_MAPS, MAX_RECORD } from '../../core/model/data-maps.ts';
import { type ListedType, PRIMARY_TYPES } from '../../core/model/service-types.ts';
import { SYNC_FORMAT } from '../../core/protocol/sync-protocol.ts';
import type { App, LockerContext } from '../http/context.ts';
import { readMeta } from '../store/meta.ts';
import { SYNC_TYPES } from './sync.ts';

const dataMap = z.object({
  type: z.enum(PRIMARY_TYPES),
  version: z.int(),
  doctype: z.string().nullable(),
  required: z.array(z.string()),
  maxLength: z.int().describe('Of a whole record, in characters of JSON'),
  fields: z.record(
    z.string(),
    z.looseObject({ required: z.boolean(), maxLength: z.int().optional() }),
  ),
});

/** Each field is its JSON Schema, with whether it is required. */
function describeDataMap(type: ListedType): z.infer<typeof dataMap> {
  const { schema, ...map } = DATA_MAPS[type];
  const { properties = {}, required = [] } = z.toJSONSchema(schema);
  const fields = Object.entries(properties).map(([name, field]) => [
    name,
    { ...(field as object), required: required.includes(name) },
  ]);
  return { type, ...map, required, maxLength: MAX_RECORD, fields: Object.fromEntries(fields) };
}

/** What is the same for everyone, and says nothing of anyone. */
export function serverInfoRoutes(app: App, { engine }: LockerContext): void {
  const config = { access: 'anywhere' } as const;
  const tags = ['Server'];

  const health = z.looseObject({
    status: z.enum(['OK', 'KO']),
    garner: z.object({
      version: z.string(),
      sync: z.array(z.int()).describe('The sync formats that it speaks'),
      types: z.array(z.string()).describe('The types that it takes in a sync'),
    }),
  });
  app.get(
    '/status',
    {
      config,
      exposeHeadRoute: true,
      schema: {
        tags,
        summary: 'Whether the locker is ready',
        response: { 200: health, 502: health },
      },
    },
    async (_, reply) => {
      const isUp = await readMeta(engine.db, 'format').catch(() => undefined);
      const status = isUp ? 'OK' : 'KO';
      // Cozy's clients look for the database under the name of Cozy's own.
      const couchdb = isUp ? 'healthy' : 'unreachable';
      return reply.status(isUp ? 200 : 502).send({
        status,
        message: status,
        couchdb,
        garner: { version, sync: [SYNC_FORMAT], types: SYNC_TYPES },
      });
    },
  );

  app.get('/openapi.json', { config, schema: { tags, summary: 'This document' } }, async () =>
    app.swagger(),
  );

  app.get(
    '/datamaps',
    {
      config,
      schema: {
        tags,
        summary: 'The data map of each primary type',
        response: { 200: z.array(dataMap) },
      },
    },
    async () => PRIMARY_TYPES.map(describeDataMap),
  );
  app.get(
    '/datamaps/:type',
    {
      config,
      schema: {
        tags,
        summary: 'One data map',
        params: z.object({ type: z.enum(PRIMARY_TYPES) }),
        response: { 200: dataMap },
      },
    },
    async ({ params }) => describeDataMap(params.type),
  );
}
