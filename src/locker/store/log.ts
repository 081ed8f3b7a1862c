import { setImmediate as yieldTurn } from 'node:timers/promises';
import { sql } from 'kysely';
import { roleOf } from '../../collections/roles.ts';
import { type Head, type LogLine, readLine } from '../../model/chain.ts';
import type { Entry } from '../../model/entry.ts';
import { problem } from '../../model/notices.ts';
import type { ServiceType } from '../../model/service-types.ts';
import type { LogRow, Tenant } from './schema.ts';

const AT_ONCE = { rows: 1000, bytes: 4 * 2 ** 20 };

export const SERVICE_SCHEME = 'service://';

/** The slug that an entry is listed under: the outside program's, or else its subtype. */
export function serviceOf(entry: Pick<Entry, 'id' | 'type' | 'source'>): string | null {
  const { type, source } = entry;
  if (roleOf(entry) === 'collection') return null;
  return (source.startsWith(SERVICE_SCHEME) ? source.split('/')[2] : type.split('/')[1]) as string;
}

export interface LogRange {
  after: number;
  last: number;
  service?: string;
  types?: ServiceType[];
}

/** Rows of the log in order, a bounded number of bytes at a time. */
export async function* logRows(
  { db, id }: Tenant,
  { after, last, service, types }: LogRange,
): AsyncGenerator<LogRow> {
  if (types?.length === 0) return;
  let rows = db.selectFrom('log').where('instance', '=', id).orderBy('seq');
  if (service) rows = rows.where('service', '=', service);
  if (types) rows = rows.where('type', 'in', types);

  for (let seq = after; seq < last; await yieldTurn()) {
    const sizes = await rows
      .select(['seq', sql<number>`octet_length(line)`.as('size')])
      .where('seq', '>', seq)
      .where('seq', '<=', last)
      .limit(AT_ONCE.rows)
      .execute();
    const end = withinBytes(sizes).at(-1)?.seq;
    if (end === undefined) return;
    yield* await rows.selectAll().where('seq', '>', seq).where('seq', '<=', end).execute();
    seq = end;
  }
}

/** The first of some rows that fit in memory together, and always at least one. */
export function withinBytes<Row extends { size: number }>(rows: Row[]): Row[] {
  let bytes = 0;
  const over = rows.findIndex(({ size }) => {
    bytes += size;
    return bytes > AT_ONCE.bytes;
  });
  return over < 0 ? rows : rows.slice(0, over + 1);
}

export async function* logTexts(tenant: Tenant, range: LogRange): AsyncGenerator<string> {
  for await (const { line } of logRows(tenant, range)) yield line;
}

export async function textAt({ db, id }: Tenant, seq: number): Promise<string | undefined> {
  const row = await db
    .selectFrom('log')
    .select('line')
    .where('instance', '=', id)
    .where('seq', '=', seq)
    .executeTakeFirst();
  return row?.line;
}

export async function lineAt(tenant: Tenant, seq: number): Promise<LogLine> {
  const text = await textAt(tenant, seq);
  if (text === undefined) throw problem('log_damaged', { position: seq });
  return readLine(text);
}

/** Whether the log once ended there. It did not if the locker has since been restored. */
export async function hasHead(tenant: Tenant, now: Head, { seq, chain }: Head): Promise<boolean> {
  if (seq === 0 || seq > now.seq) return seq === 0;
  return chain === (seq === now.seq ? now : await lineAt(tenant, seq)).chain;
}

/** Whether a source or the person wrote anything in that part of the log. */
export async function hasSourceEntries(
  { db, id }: Tenant,
  { after, last }: LogRange,
): Promise<boolean> {
  const row = await db
    .selectFrom('log')
    .select('seq')
    .where('instance', '=', id)
    .where('seq', '>', after)
    .where('seq', '<=', last)
    .where('type', 'like', '%/%')
    .limit(1)
    .executeTakeFirst();
  return row !== undefined;
}
