import * as z from 'zod';
import { ID } from '../../core/model/ids.ts';
import { isServiceType, PRIMARY_TYPES, primaryOf } from '../../core/model/service-types.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App } from '../http/context.ts';
import { parseTypeName } from '../http/parameters.ts';
import { indexedFields } from '../store/indexes.ts';
import { storedServiceTypes } from '../store/instances.ts';
import { readerOf } from '../store/records.ts';
import { authorise, forbidden, readableTypes } from './authorisation.ts';
import { PREFIXES, recordJson, recordJsonSchema } from './records.ts';

/** What there is to ask about: types, their indexed fields, and what was made of a record. */
export function discoveryRoutes(app: App): void {
  const config = { access: ['GET'] } as const;
  const tags = ['Collections'];
  const names = { 200: z.array(z.string()) };

  for (const prefix of PREFIXES) {
    app.get(
      `${prefix}/list`,
      {
        config,
        schema: {
          tags,
          summary: 'A type’s subtypes, a subtype’s types, or with neither all service types',
          querystring: z.object({ type: z.string(), subtype: z.string().toLowerCase() }).partial(),
          response: names,
        },
      },
      async ({ grant, instance, query }, reply) => {
        if (query.type && query.subtype) throw new ApiError(412, 'Give type or subtype, not both.');
        const type = query.type && parseTypeName(query.type);
        if (type) authorise(grant, ['GET'], type);
        const asked = storedServiceTypes(instance).filter((held) => {
          const [primary, subtype] = held.split('/');
          return (type || primary) === primary && (query.subtype ?? subtype) === subtype;
        });
        const readable = readableTypes(grant, asked, reply);
        if (type) return readable.map((held) => held.slice(type.length + 1));
        if (query.subtype) return readable.map(primaryOf);
        return [
          ...PRIMARY_TYPES.filter((primary) => grant.allowsAny(['GET'], primary)),
          ...readable,
        ];
      },
    );

    app.get(
      `${prefix}/fields`,
      {
        config,
        schema: {
          tags,
          summary: 'The fields of a type that have an index. Any field can be queried.',
          querystring: z.looseObject({
            type: z.string().optional().describe('Such as `bill` or `bill/amazon`'),
          }),
          response: names,
        },
      },
      async ({ grant, query, url }) => {
        // Locker's design also has the bare form, `/fields?contact/google`.
        const name = query.type ?? decodeURI(/\?([\w./-]+)$/.exec(url)?.[1] ?? '');
        if (!name) throw new ApiError(412, 'type: give one, such as bill or bill/amazon.');
        const type = isServiceType(name) ? primaryOf(name) : parseTypeName(name);
        authorise(grant, ['GET'], type);
        return ['id', ...indexedFields(type).keys()];
      },
    );

    app.get(
      `${prefix}/via`,
      {
        config,
        schema: {
          tags,
          summary: 'The collection records that were composed from a source’s record',
          querystring: z.object({ id: z.string() }),
          response: { 200: z.array(recordJsonSchema) },
        },
      },
      async ({ grant, tenant, query: { id } }) => {
        const reader = readerOf(tenant);
        const record = ID.test(id) ? await reader.recordOfMember(id) : undefined;
        const member = record?.members.find((held) => held.id === id);
        if (!record || !member) {
          // Nothing is composed from a collection's record.
          if (ID.test(id) && (await reader.record(id))) return [];
          throw new ApiError(404, 'There is no record with that id.');
        }
        if (
          !grant.allows(['GET'], record.type, record) &&
          !grant.allows(['GET'], member.type, member)
        )
          throw forbidden(['GET'], 'that record');
        return grant.visibleRecords(record).map(recordJson);
      },
    );
  }
}
