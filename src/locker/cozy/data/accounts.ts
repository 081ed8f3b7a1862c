// `io.cozy.accounts`. Secrets go in from any app that may write, and come out only to the process
// that runs for that account, which sees no other.

import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { ACCOUNTS } from '../../../core/doctypes/names.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import { jsonObject } from '../../../core/model/json-schema.ts';
import { parseSelector, withFields } from '../../../core/query/mango.ts';
import { compile } from '../../../core/query/matcher.ts';
import type { Verb } from '../../access/scope.ts';
import { couchError, parseDocumentFields } from '../../cozy-documents/document-fields.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import {
  decryptFields,
  publicFields,
  removeAccount,
  saveAccount,
  withStoredSecrets,
} from '../../services/accounts.ts';
import { findCredentials, listCredentials } from '../../store/credentials.ts';
import { whileLocked } from '../../store/instances.ts';
import type { CredentialsRow, Tenant } from '../../store/schema.ts';
import { type CozyContext, perDocument, route } from '../request/context.ts';
import { count } from '../request/pagination.ts';
import { conflict, flag, parseId, TAG } from './couch.ts';
import { pageLimit } from './lists.ts';
import { findSchema } from './queries.ts';

const BASE = `/data/${ACCOUNTS}`;

export function mayAccessAccount(
  { grant, serviceToken, link }: FastifyRequest,
  verb: Verb,
  id: string,
  body: JsonObject,
): boolean {
  const isBarred =
    link || (serviceToken && (serviceToken.account !== id || verb === 'POST' || verb === 'DELETE'));
  return !isBarred && grant.allowsDocument(verb, ACCOUNTS, { id, body });
}

function assertMay(...args: Parameters<typeof mayAccessAccount>): void {
  if (!mayAccessAccount(...args))
    throw new ApiError(403, `The token’s scope does not allow ${args[1]} on this account.`);
}

async function requireAccount(
  request: FastifyRequest,
  tenant: Tenant,
  verb: Verb,
  id: string,
): Promise<CredentialsRow> {
  const row = await findCredentials(tenant, parseId(id));
  assertMay(request, verb, id, row ? publicFields(row) : {});
  if (!row) throw couchError(404, 'not_found', 'missing');
  return row;
}

export function accountRoutes(
  app: App,
  {
    runtime: {
      host: { cipher },
    },
  }: CozyContext,
): void {
  const params = z.object({ id: z.string() });

  function accountJson({ serviceToken }: FastifyRequest, row: CredentialsRow): JsonObject {
    return {
      ...((serviceToken && decryptFields(cipher, row)) || publicFields(row)),
      _id: row.id,
      _rev: row.rev,
    };
  }

  function writeReply(request: FastifyRequest, row: CredentialsRow): object {
    return {
      ok: true,
      id: row.id,
      rev: row.rev,
      type: ACCOUNTS,
      data: { ...accountJson(request, row), _type: ACCOUNTS },
    };
  }

  async function listReadable(request: FastifyRequest): Promise<JsonObject[]> {
    const rows = await listCredentials(request.tenant);
    return rows
      .filter((row) => mayAccessAccount(request, 'GET', row.id, publicFields(row)))
      .map((row) => accountJson(request, row));
  }

  app.post(
    BASE,
    route(TAG, 'Creates an account', perDocument('POST', ACCOUNTS), { body: jsonObject }),
    async (request, reply) => {
      const fields = parseDocumentFields(request.body);
      assertMay(request, 'POST', '', fields);
      const row = await whileLocked(request.tenant, (tenant) =>
        saveAccount(tenant, cipher, undefined, fields),
      );
      return reply.status(201).send(writeReply(request, row));
    },
  );

  app.get(
    `${BASE}/:id`,
    route(TAG, 'Reads an account, without its secrets', perDocument('GET', ACCOUNTS), { params }),
    async (request) => ({
      ...accountJson(
        request,
        await requireAccount(request, request.tenant, 'GET', request.params.id),
      ),
      _type: ACCOUNTS,
    }),
  );

  app.put(
    `${BASE}/:id`,
    route(
      TAG,
      'Creates or updates an account. Secrets that are left out stay.',
      perDocument(['PUT', 'POST'], ACCOUNTS),
      { params, body: jsonObject },
    ),
    (request) =>
      whileLocked(request.tenant, async (tenant) => {
        const [id, given, { _rev }] = [
          parseId(request.params.id),
          parseDocumentFields(request.body),
          request.body,
        ];
        assertMay(request, _rev ? 'PUT' : 'POST', id, given);
        const row = _rev
          ? await requireAccount(request, tenant, 'PUT', id)
          : await findCredentials(tenant, id);
        if (row && row.rev !== _rev) throw conflict();
        const fields = row && !request.serviceToken ? withStoredSecrets(cipher, row, given) : given;
        return writeReply(request, await saveAccount(tenant, cipher, row ?? { id }, fields));
      }),
  );

  app.delete(
    `${BASE}/:id`,
    route(TAG, 'Deletes an account and its triggers', perDocument('DELETE', ACCOUNTS), {
      params,
      querystring: z.object({ rev: z.string().optional() }),
    }),
    (request) =>
      whileLocked(request.tenant, async (tenant) => {
        const { id, rev } = await requireAccount(request, tenant, 'DELETE', request.params.id);
        if (rev !== (request.query.rev || request.headers['if-match']?.replace(/^"|"$/g, '')))
          throw conflict();
        await removeAccount(tenant, id);
        return { ok: true, id, rev, type: ACCOUNTS, deleted: true };
      }),
  );

  const paged = z.object({
    limit: count.optional(),
    skip: count.default(0),
    bookmark: z.string().optional(),
    include_docs: flag,
  });
  /** There are few enough for a bookmark to be a count. */
  function paginate(
    docs: JsonObject[],
    {
      limit,
      skip,
      bookmark,
    }: { limit?: number | null; skip?: number | null; bookmark?: string | null },
  ): { docs: JsonObject[]; bookmark: string; next: boolean } {
    const start = Math.max(0, Number(bookmark) || skip || 0);
    const end = Math.min(docs.length, start + pageLimit(limit));
    return { docs: docs.slice(start, end), bookmark: `${end}`, next: end < docs.length };
  }

  for (const method of ['GET', 'POST'] as const)
    app.route({
      method,
      url: `${BASE}/_all_docs`,
      ...route(TAG, 'All accounts, or some by their ids', perDocument('GET', ACCOUNTS), {
        querystring: paged,
      }),
      async handler(request) {
        const [docs, { keys } = {}] = [
          await listReadable(request),
          (request.body ?? undefined) as { keys?: unknown } | undefined,
        ];
        const rowOf = (key: unknown): object => {
          const doc = docs.find(({ _id }) => _id === key);
          if (!doc) return { key, error: 'not_found' };
          return {
            id: key,
            key,
            value: { rev: doc._rev },
            ...(request.query.include_docs && { doc }),
          };
        };
        return {
          total_rows: docs.length,
          offset: 0,
          rows: (Array.isArray(keys) ? keys.slice(0, 1000) : docs.map(({ _id }) => _id)).map(rowOf),
        };
      },
    });

  app.get(
    `${BASE}/_normal_docs`,
    route(TAG, 'A page of accounts', perDocument('GET', ACCOUNTS), { querystring: paged }),
    async (request) => {
      const all = await listReadable(request);
      const { docs, bookmark } = paginate(all, request.query);
      return { rows: docs, total_rows: all.length, bookmark };
    },
  );

  app.post(
    `${BASE}/_find`,
    route(TAG, 'Finds accounts, in the order of their ids', perDocument('GET', ACCOUNTS), {
      body: findSchema,
    }),
    async (request) => {
      const { selector, fields, limit } = request.body;
      const matches = compile(parseSelector(selector));
      const page = paginate(
        (await listReadable(request)).filter((doc) => matches(doc)),
        request.body,
      );
      return {
        ...page,
        docs: page.docs.map((doc) => (fields?.length ? withFields(doc, fields) : doc)),
        limit: pageLimit(limit),
      };
    },
  );
}
