import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { withChanges } from '../../core/collections/compose.ts';
import type { EditOperation } from '../../core/collections/edit-operations.ts';
import { planEdits } from '../../core/collections/plan-edits.ts';
import type { RecordReader } from '../../core/collections/record-reader.ts';
import { type CollectionRecord, counterpartId } from '../../core/collections/records.ts';
import { canonicalBody } from '../../core/model/data-maps.ts';
import { ID } from '../../core/model/ids.ts';
import { jsonObject } from '../../core/model/json-schema.ts';
import type { PrimaryType } from '../../core/model/service-types.ts';
import { parseQuery } from '../../core/query/parameters.ts';
import { project } from '../../core/query/projection.ts';
import type { Query, Queryable } from '../../core/query/query.ts';
import { filterOf } from '../../core/query/run-query.ts';
import type { Verb } from '../access/scope.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App, LockerContext } from '../http/context.ts';
import { parseTypeName } from '../http/parameters.ts';
import { commit } from '../records/commit.ts';
import { storedServiceTypes, summaryOf } from '../store/instances.ts';
import { countRecords, Match, queryRecords, type RecordSearch } from '../store/query-records.ts';
import { readerOf } from '../store/records.ts';
import { authorise, authoriseQuery, forbidden } from './authorisation.ts';
import { pageSize, sendPage } from './pagination.ts';

// Serves, edits and deletes collection records: `/getBills`, `/editBill`, `/deleteBill`.

/** Routes of collections are at the root, and also where Locker had them. */
export const PREFIXES = ['', '/query'];
/** A sorted query holds every record before its page in memory. */
const MAX_SORTED_OFFSET = 100_000;
const EDIT_VERBS: Verb[] = ['PUT', 'PATCH'];

export const recordJsonSchema = z
  .looseObject({ id: z.string() })
  .describe('A record’s body, with its id');

export function recordJson({ id, body }: Pick<Queryable, 'id' | 'body'>): { id: string } {
  return { ...body, id };
}

/** The stored text goes out as it is, unless it may have an `id` of its own to be replaced. */
function printMatch(match: Match, fields: Query['fields']): string {
  const text = match.bodyText;
  if (fields || text === '{}' || text.includes('"id":'))
    return JSON.stringify(recordJson(project(match.record, fields)));
  return `{"id":"${match.id}",${text.slice(1)}`;
}

/** The third stage of the Locker API: which records a query has to meet. */
function buildSearch(
  { grant, instance }: FastifyRequest,
  type: PrimaryType,
  query: Query,
  after?: string,
): RecordSearch {
  const total = summaryOf(instance).tallies.lists[type] ?? 0;
  const view = grant.covers(['GET'], type) ? undefined : grant.visibleRecords.bind(grant);
  return { type, query, total, after, view };
}

/** By its own id, which stays good after a merge, or by that of a source's record in it. */
async function findRecordByAnyId(
  reader: RecordReader,
  id = '',
): Promise<CollectionRecord | undefined> {
  return ID.test(id) ? ((await reader.record(id)) ?? reader.recordOfMember(id)) : undefined;
}

async function recordsById(
  { grant, tenant }: FastifyRequest,
  type: PrimaryType,
  { id = '', ...query }: Query,
): Promise<Queryable[]> {
  const record = await findRecordByAnyId(readerOf(tenant), id);
  if (record?.type !== type) return [];
  const seen = grant.visibleRecords(record).filter(filterOf(query));
  // The id of a source that is hidden must not lead to one that is not.
  return grant.allows(['GET'], type, record)
    ? seen
    : seen.filter((part) => [id, counterpartId(id)].includes(part.id));
}

export function collectionRoutes(app: App, { engine, wake }: LockerContext): void {
  const tags = ['Collections'];
  const params = z.object({ type: z.string().describe('Such as `Bill` or `Bills`') });
  const text = (description: string): z.ZodOptional<z.ZodString> =>
    z.string().optional().describe(description);
  const querystring = z.object({
    terms: text('Such as `[vendor:EDF,amount:100+]`, or `[COUNT(…)]`'),
    id: text('That record only'),
    time: text('Last changed since one time, or between two'),
    subtypes: text('From any of these sources'),
    sort: text('Such as `[-date,vendor]`'),
    fields: text('Only these fields'),
    limit: text('100 unless given, and 1000 at most'),
    offset: text('How many matches to pass over'),
    after: z.string().regex(ID).optional().describe('Only greater ids. The `Link` header uses it.'),
  });
  const answer = z.union([z.array(recordJsonSchema), z.object({ count: z.int() })]);
  const target = z.object({ id: z.string().regex(ID, 'expected a record’s id') });
  const changed = target.extend({ rev: z.string() });

  async function editRecord(
    { grant, tenant, params: named }: FastifyRequest<{ Params: { type: string } }>,
    verbs: Verb[],
    id: string,
    operation: EditOperation,
  ): Promise<z.infer<typeof changed>> {
    const type = parseTypeName(named.type);
    authorise(grant, verbs, type);
    await commit(engine, tenant.id, async (locked) => {
      const reader = readerOf(locked);
      const record = await findRecordByAnyId(reader, id);
      const exists = record?.type === type && (!record.deleted || operation.do === 'delete');
      if (!grant.covers(verbs, type) && !(exists && grant.allows(verbs, type, record)))
        throw forbidden(verbs, `that ${type}`);
      if (!exists) throw new ApiError(404, `There is no ${type} with that id.`);
      const repeats =
        operation.do === 'edit' &&
        canonicalBody(withChanges(record.body, operation.fields)) === canonicalBody(record.body);
      return repeats ? {} : { edits: await planEdits(reader, [record.id], operation) };
    });
    wake();
    const record = await findRecordByAnyId(readerOf(tenant), id);
    return { id: record?.id ?? id, rev: record?.rev ?? '' };
  }

  for (const prefix of PREFIXES) {
    app.get(
      `${prefix}/get:type`,
      {
        config: { access: ['GET'] },
        schema: {
          tags,
          summary: 'Queries a collection',
          params,
          querystring,
          response: { 200: answer },
        },
      },
      async (request, reply) => {
        const { grant, instance, tenant } = request;
        const type = parseTypeName(request.params.type);
        const query = parseQuery(request.query);
        const isSorted = query.sort.length > 0;
        if (isSorted && query.offset > MAX_SORTED_OFFSET)
          throw new ApiError(
            412,
            `offset: ${MAX_SORTED_OFFSET} at most with sort. Narrow the terms.`,
          );
        authoriseQuery(
          grant,
          { type, subtypes: query.subtypes, held: storedServiceTypes(instance) },
          reply,
        );

        const search = buildSearch(request, type, query, request.query.after);
        const one = query.id === undefined ? undefined : await recordsById(request, type, query);
        if (query.count) return { count: one?.length ?? (await countRecords(tenant, search)) };
        const size = pageSize(query.limit);
        return sendPage(
          reply,
          one
            ? [one.slice(query.offset).map((record) => new Match(record))]
            : queryRecords(tenant, search, size + 1),
          {
            size,
            print: (match) => printMatch(match, query.fields),
            next: ({ id }, count) =>
              isSorted ? { offset: query.offset + count } : { after: id, offset: undefined },
          },
        );
      },
    );

    const body = target.extend({ fields: jsonObject.describe('Null takes a field away') });
    app.post(
      `${prefix}/edit:type`,
      {
        config: { access: EDIT_VERBS },
        schema: {
          tags,
          summary: 'Changes fields, as the person’s own edit does',
          params,
          body,
          response: { 200: changed },
        },
      },
      (request) =>
        editRecord(request, EDIT_VERBS, request.body.id, {
          do: 'edit',
          fields: request.body.fields,
        }),
    );

    app.post(
      `${prefix}/delete:type`,
      {
        config: { access: ['DELETE'] },
        schema: {
          tags,
          summary: 'Moves a record to the trash',
          params,
          body: target,
          response: { 200: changed },
        },
      },
      (request) => editRecord(request, ['DELETE'], request.body.id, { do: 'delete' }),
    );
  }
}
