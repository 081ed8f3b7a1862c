import type { FastifyReply } from 'fastify';
import { rawParameters } from '../http/parameters.ts';

const PAGE_LIMITS = { usual: 100, most: 1000, length: 16 * 2 ** 20 };

export function pageSize(limit = PAGE_LIMITS.usual): number {
  return Math.min(limit, PAGE_LIMITS.most);
}

type Parameters = Record<string, string | number | undefined>;

export interface Paging<Item> {
  size: number;
  /** As JSON. */
  print(item: Item): string;
  /** What changes in the address, for the page after one that ends with `last`. */
  next(last: Item, count: number): Parameters;
}

/** Sends the first of some items as a JSON array, with a link to the rest if there are more. */
export async function sendPage<Item>(
  reply: FastifyReply,
  batches: AsyncIterable<Item[]> | Iterable<Item[]>,
  { size, print, next }: Paging<Item>,
): Promise<never> {
  const texts: string[] = [];
  let [length, last]: [number, Item | undefined] = [0, undefined];
  const send = (): never => reply.type('application/json').send(`[${texts.join(',')}]`) as never;
  for await (const batch of batches) {
    for (const item of batch) {
      if (texts.length === size || length > PAGE_LIMITS.length) {
        if (last)
          reply.header(
            'link',
            `<${withParameters(reply.request.url, next(last, texts.length))}>; rel="next"`,
          );
        return send();
      }
      const text = print(item);
      texts.push(text);
      [length, last] = [length + text.length, item];
    }
  }
  return send();
}

/** The rest stays as it was sent, so that it reads the same again. A token is not repeated. */
function withParameters(url: string, changed: Parameters): string {
  const kept = rawParameters(url).filter(([name]) => !(name in changed) && name !== 'bearer_token');
  const added = Object.entries(changed).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${value}`,
  );
  const address = `${url.split('?', 1)[0]}?${[...kept.map(([, part]) => part), ...added].join('&')}`;
  return address.replace(
    /[^!#-;=?-~]/g,
    (character) => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}
