// How the options page reads and changes what only the locker holds.

import { useEffect, useState } from 'preact/hooks';
import * as z from 'zod';
import type { LockerRequest } from '../../../src/core/model/locker-requests.ts';
import { type Notice, Problem } from '../../../src/core/model/notices.ts';
import { background } from '../../shared/background.ts';
import type { Live } from '../../views/state/live.tsx';

const changes = new EventTarget();

/** `refusals` has this page's own words for the statuses that the person can cause. */
export async function query(
  request: LockerRequest,
  refusals: Record<number, Notice> = {},
): Promise<unknown> {
  const answer = await background.askLocker(request);
  if ('refusal' in answer) throw new Problem(refusals[answer.status] ?? answer.refusal);
  return answer.body;
}

/** The same, after which all that is shown of the locker is read again. */
export function mutate(...args: Parameters<typeof query>): Promise<unknown> {
  return query(...args).finally(() => changes.dispatchEvent(new Event('change')));
}

export type Item<Attributes> = Attributes & { id: string };

function itemOf<Attributes>(attributes: z.ZodType<Attributes>): z.ZodType<Item<Attributes>> {
  return z
    .object({ id: z.string(), attributes })
    .transform((read) => ({ ...(read.attributes as Attributes), id: read.id }));
}

export function oneIn<Attributes>(
  body: unknown,
  attributes: z.ZodType<Attributes>,
): Item<Attributes> {
  return z.object({ data: itemOf(attributes) }).parse(body).data as Item<Attributes>;
}

export async function readOne<Attributes>(
  path: string,
  attributes: z.ZodType<Attributes>,
): Promise<Item<Attributes>> {
  return oneIn(await query({ path }), attributes);
}

/** Follows the pages to their end, or until there are `most`. */
export async function readAll<Attributes>(
  path: string,
  attributes: z.ZodType<Attributes>,
  most = 2000,
): Promise<Item<Attributes>[]> {
  const page = z.object({
    data: z.array(itemOf(attributes)),
    links: z.object({ next: z.string().optional() }).optional(),
  });
  const { data, links } = page.parse(await query({ path }));
  const isLast = !links?.next || data.length === 0 || data.length >= most;
  return isLast
    ? data
    : [...data, ...(await readAll(links.next as string, attributes, most - data.length))];
}

/** What was last read stays shown while it is read again. */
export function useLocker<Value>(read: () => Promise<Value>, inputs: unknown[]): Live<Value> {
  const [live, setLive] = useState<Live<Value>>();
  useEffect(() => {
    let latest = 0;
    const load = async (): Promise<void> => {
      const turn = ++latest;
      const loaded = await read().then(
        (value) => ({ value }),
        (error: unknown) => ({ error }),
      );
      if (turn === latest) setLive(loaded);
    };
    void load();
    changes.addEventListener('change', load);
    return () => {
      latest++;
      changes.removeEventListener('change', load);
    };
  }, inputs);
  return live;
}
