import { setImmediate as yieldTurn } from 'node:timers/promises';
import { sql } from 'kysely';
import { roleOf } from '../../core/collections/entry-roles.ts';
import type { Entry } from '../../core/model/entry.ts';
import { type LogHead, type LogLine, readLine, splitLines } from '../../core/model/log-lines.ts';
import { problem } from '../../core/model/notices.ts';
import type { ServiceType } from '../../core/model/service-types.ts';
import type { InstanceRow, SegmentRow, Tenant } from './schema.ts';

const AT_ONCE = { segments: 500, bytes: 2 ** 20 };

export const SERVICE_SCHEME = 'service://';

/** The slug that an entry is listed under: the outside program's, or else its subtype. */
export function serviceOf(entry: Pick<Entry, 'id' | 'type' | 'source'>): string | null {
  const { type, source } = entry;
  if (roleOf(entry) === 'collection') return null;
  return source.startsWith(SERVICE_SCHEME)
    ? (source.split('/')[2] as string)
    : type.slice(type.indexOf('/') + 1);
}

export interface LogRange {
  after: number;
  last: number;
  service?: string;
  types?: ServiceType[];
}

export interface LogRow extends Pick<SegmentRow, 'type' | 'service'> {
  seq: number;
  line: string;
}

/** Lines of the log in order, read a bounded number of bytes at a time. */
export async function* logRows({ db, id }: Tenant, range: LogRange): AsyncGenerator<LogRow> {
  const { after, last, service, types } = range;
  if (types?.length === 0) return;
  let segments = db.selectFrom('log').where('instance', '=', id).orderBy('last');
  if (service) segments = segments.where('service', '=', service);
  if (types) segments = segments.where('type', 'in', types);

  for (let seq = after; seq < last; await yieldTurn()) {
    const later = segments.where('last', '>', seq);
    const sizes = await later
      .select(['last', sql<number>`octet_length(lines)`.as('size')])
      .limit(AT_ONCE.segments)
      .execute();
    const end = withinBytes(sizes).at(-1)?.last;
    if (end === undefined) return;
    for (const { first, lines, ...segment } of await later
      .selectAll()
      .where('last', '<=', end)
      .execute()) {
      for (const [index, line] of splitLines(lines).entries()) {
        if (first + index > last) return;
        if (first + index > seq)
          yield { seq: first + index, type: segment.type, service: segment.service, line };
      }
    }
    seq = end;
  }
}

/** The first of some rows that fit in memory together, and always at least one. */
function withinBytes<Row extends { size: number }>(rows: Row[]): Row[] {
  let bytes = 0;
  const over = rows.findIndex(({ size }) => {
    bytes += size;
    return bytes > AT_ONCE.bytes;
  });
  return over < 0 ? rows : rows.slice(0, over + 1);
}

export async function* readLogLines(tenant: Tenant, range: LogRange): AsyncGenerator<string> {
  for await (const { line } of logRows(tenant, range)) yield line;
}

export function wholeLog(tenant: Tenant, { head_seq }: InstanceRow): AsyncGenerator<string> {
  return readLogLines(tenant, { after: 0, last: head_seq });
}

export function segmentAt({ db, id }: Tenant, seq: number): Promise<SegmentRow | undefined> {
  return db
    .selectFrom('log')
    .selectAll()
    .where('instance', '=', id)
    .where('last', '>=', seq)
    .orderBy('last')
    .limit(1)
    .executeTakeFirst();
}

export async function lineAt(tenant: Tenant, seq: number): Promise<LogLine> {
  const segment = await segmentAt(tenant, seq);
  const text = segment && splitLines(segment.lines)[seq - segment.first];
  if (text === undefined) throw problem('log_damaged', { position: seq });
  return readLine(text);
}

/** Whether the log once ended there. It did not if the locker has since been restored. */
export async function hasHead(
  tenant: Tenant,
  now: LogHead,
  { seq, chain }: LogHead,
): Promise<boolean> {
  if (seq === 0 || seq > now.seq) return seq === 0;
  return chain === (seq === now.seq ? now : await lineAt(tenant, seq)).chain;
}
