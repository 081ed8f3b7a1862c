import type { JsonObject } from '../model/json.ts';
import type { Queryable } from '../query/query.ts';
import type { Composed } from './records.ts';
import type { StoredRecord } from './rows.ts';

/**
 * A record on disk. Two strings cross to and from the database faster than a tree of objects,
 * and a query has to parse only the first.
 */
export interface PackedRecord {
  place: string;
  keys: string[];
  face: string;
  rest: string;
}

export function queryable({ id, type, timestamp, body, members }: Composed): Queryable {
  return { id, type, timestamp, sources: members.map((member) => member.type), body };
}

export function pack(record: StoredRecord): PackedRecord {
  const { place, keys, rev, deleted, conflicts, history, body } = record;
  // A record that is just what its one source said holds that body once.
  const isSame = (own: JsonObject): boolean =>
    own === body || JSON.stringify(own) === JSON.stringify(body);
  const members = record.members.map((member) =>
    isSame(member.body) ? { ...member, body: undefined } : member,
  );
  const rest = JSON.stringify({ rev, deleted, conflicts, history, members });
  return { place, keys, face: JSON.stringify(queryable(record)), rest };
}

export function faceOf({ face }: Pick<PackedRecord, 'face'>): Queryable {
  return JSON.parse(face) as Queryable;
}

export function composedOf(packed: Pick<PackedRecord, 'face' | 'rest'>): Composed {
  const { id, type, timestamp, body } = faceOf(packed);
  const rest = JSON.parse(packed.rest) as Composed;
  for (const member of rest.members) member.body ??= body;
  return { ...rest, id, type: type as Composed['type'], timestamp, body };
}

export function unpack(packed: PackedRecord): StoredRecord {
  return Object.assign(composedOf(packed), { place: packed.place, keys: packed.keys });
}
