import swagger from '@fastify/swagger';
import type { FastifySchema, RouteOptions } from 'fastify';
import { jsonSchemaTransform } from 'fastify-type-provider-zod';
import * as z from 'zod';
import { version } from '../../../package.json' with { type: 'json' };
import type { App } from './context.ts';

const refusal = z
  .looseObject({ error: z.string(), code: z.string().optional() })
  .describe('A refusal. `error` says why in a sentence.');

/** What every route shares, from who may use it. */
function withAccess(schema: FastifySchema = {}, { config }: RouteOptions): FastifySchema {
  const isOpen = ['anywhere', 'anyone', 'page'].includes(`${config?.access}`);
  return {
    ...schema,
    security: isOpen ? [] : [{ bearer: [] }, { oauth: [] }],
    response: { ...(schema.response as object), default: refusal },
  };
}

/** Call before any route is added. */
export async function describeRoutes(app: App): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Garner locker', version },
      components: {
        securitySchemes: {
          bearer: { type: 'http', scheme: 'bearer' },
          oauth: {
            type: 'oauth2',
            flows: {
              authorizationCode: {
                authorizationUrl: '/auth/authorize',
                tokenUrl: '/auth/access_token',
                scopes: {
                  '*': 'Everything',
                  'bill:GET': 'Read bills. Any doctype or service type, with any verbs.',
                },
              },
            },
          },
        },
      },
    },
    transform: (route) =>
      jsonSchemaTransform({ ...route, schema: withAccess(route.schema, route.route) }),
  });
}
