import type { Entry } from '../model/entry.ts';
import type { JsonObject } from '../model/json.ts';
import { addRevision } from '../model/revisions.ts';
import { primaryOf } from '../model/service-types.ts';
import { fold } from '../model/text.ts';
import type { Database, StoredRecord } from './database.ts';

/** Current state after one more entry. Writing and rebuilding both go through here. */
export function applyEntry(
  record: StoredRecord | undefined,
  entry: Entry,
  seq: number,
): StoredRecord {
  const tree = addRevision(record, entry, seq);
  return {
    ...tree,
    id: entry.id,
    type: entry.type,
    source: entry.source,
    ...(!tree.deleted && { list: primaryOf(entry.type) }),
    order: orderOf(tree.body),
  };
}

/** Dated records sort by date, and the others by name. */
function orderOf(body: JsonObject): string {
  if ('date' in body) return typeof body.date === 'string' ? body.date : '';
  const name = [body.fullname, body.name, body.identifier].find((text) => typeof text === 'string');
  return fold(name ?? '').slice(0, 64);
}

export async function loadRecords(db: Database, ids: string[]): Promise<Map<string, StoredRecord>> {
  const found = await db.records.bulkGet([...new Set(ids)]);
  return new Map(found.flatMap((record) => (record ? [[record.id, record]] : [])));
}
