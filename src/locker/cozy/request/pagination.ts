// JSON:API's pages, by cursor or by skipping.

import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { ascending } from '../../../core/model/arrays.ts';
import type { IndexPosition } from '../../cozy-documents/lookups.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { JsonApiBody, Resource } from './json-api.ts';

export const count = z.coerce.number().int().min(0).max(Number.MAX_SAFE_INTEGER);

export const pageQuery = z.object({
  'page[limit]': count.min(1).optional(),
  'page[skip]': count.optional(),
  'page[cursor]': z.string().optional(),
});

const placeSchema = z.tuple([z.string().regex(/^[ -~]*$/), z.string().regex(/^[^\0\p{Cs}]*$/u)]);

export function encodeBookmark(place: IndexPosition): string {
  return Buffer.from(JSON.stringify(place)).toString('base64url');
}

/** CouchDB's bookmark for "from the start" is `nil`. */
export function decodeBookmark(bookmark: string | null | undefined): IndexPosition | undefined {
  if (!bookmark || bookmark === 'nil') return undefined;
  try {
    return placeSchema.parse(JSON.parse(Buffer.from(bookmark, 'base64url').toString()));
  } catch {
    throw new ApiError(400, 'That is not a bookmark or a cursor from this locker.', {
      error: 'invalid_bookmark',
    });
  }
}

/** Some of a stream's items, after others that are skipped. */
export async function* slice<Item>(
  items: AsyncIterable<Item> | Iterable<Item>,
  skip: number,
  limit = Number.POSITIVE_INFINITY,
): AsyncGenerator<Item> {
  if (limit === 0) return;
  let seen = 0;
  for await (const item of items) {
    if (++seen > skip) yield item;
    if (seen >= skip + limit) return;
  }
}

export interface Page<Item> {
  items: Item[];
  /** The address of the next page, in the manner in which this one was asked for. */
  next?: string;
}

export async function readPage<Item extends { place: IndexPosition }>(
  { url, query }: Pick<FastifyRequest, 'url' | 'query'>,
  { usual, most }: { usual: number; most: number },
  from: (after: IndexPosition | undefined) => AsyncIterable<Item> | Iterable<Item>,
): Promise<Page<Item>> {
  const asked = query as z.infer<typeof pageQuery>;
  const [skip, limit] = [asked['page[skip]'], Math.min(asked['page[limit]'] ?? usual, most)];
  const items: Item[] = [];
  for await (const item of slice(from(decodeBookmark(asked['page[cursor]'])), skip ?? 0, limit + 1))
    items.push(item);
  if (items.length <= limit) return { items };

  items.pop();
  const { pathname, searchParams } = new URL(url, 'http://localhost');
  searchParams.delete('bearer_token');
  searchParams.set('page[limit]', `${limit}`);
  if (skip === undefined)
    searchParams.set('page[cursor]', encodeBookmark((items.at(-1) as Item).place));
  else searchParams.set('page[skip]', `${skip + limit}`);
  return {
    items,
    next: `${pathname}?${`${searchParams}`.replace(/page%5B(\w+)%5D/g, 'page[$1]')}`,
  };
}

/** A page of a list that is at hand, in the order of its ids, so that a cursor holds while items come and go. */
export async function pageOfResources(
  request: FastifyRequest,
  all: Resource[],
): Promise<JsonApiBody> {
  const placed = all.map((resource) => ({ resource, place: ['', resource.id] as IndexPosition }));
  const { items, next } = await readPage(request, { usual: 100, most: 1000 }, (after) =>
    placed
      .filter(({ place }) => place[1] > (after?.[1] ?? ''))
      .sort((a, b) => ascending(a.place[1], b.place[1])),
  );
  return {
    data: items.map(({ resource }) => resource),
    links: { next },
    meta: { count: all.length },
  };
}
