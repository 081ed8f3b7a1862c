import * as z from 'zod';
import { ascending } from '../../../model/lists.ts';
import type { JsonApiBody, Resource } from '../json-api.ts';

const PAGE = { usual: 100, most: 1000 };

export const pageSchema = z.object({
  'page[limit]': z.coerce.number().int().min(0).optional(),
  'page[skip]': z.coerce.number().int().min(0).optional(),
  'page[cursor]': z.string().optional(),
});

/** In the order of their ids, so that a cursor holds while items come and go. */
export function pageOf(
  path: string,
  all: Resource[],
  query: z.infer<typeof pageSchema>,
): JsonApiBody {
  const { 'page[skip]': skip, 'page[cursor]': cursor = '' } = query;
  const limit = Math.min(query['page[limit]'] || PAGE.usual, PAGE.most);
  const rest = all
    .filter(({ id }) => id > cursor)
    .sort((a, b) => ascending(a.id, b.id))
    .slice(skip);
  const data = rest.slice(0, limit);
  const place =
    skip === undefined || cursor ? `page[cursor]=${data.at(-1)?.id}` : `page[skip]=${skip + limit}`;
  const links = rest.length > limit ? { next: `${path}?page[limit]=${limit}&${place}` } : {};
  return { data, links, meta: { count: all.length } };
}
