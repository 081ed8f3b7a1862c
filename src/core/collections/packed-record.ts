import type { JsonObject } from '../model/json.ts';
import type { RevisionTree } from '../model/revisions.ts';
import type { ServiceType } from '../model/service-types.ts';
import type { Queryable } from '../query/query.ts';
import { type CollectionRecord, counterpartId } from './records.ts';
import type { StoredRecord } from './stored-record.ts';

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

export function toQueryable({ id, type, timestamp, body, members }: CollectionRecord): Queryable {
  return { id, type, timestamp, sources: members.map((member) => member.type), body };
}

/** All that `face` does not say of a record that is just what one source said once, as most are. */
type PlainRest = [rev: string, seq: number, source: string, memberSeq: number];

export function pack(record: StoredRecord): PackedRecord {
  const { place, keys, id, type, timestamp, members, body } = record;
  // None of these needs escaping.
  const sources = members.map((member) => `"${member.type}"`);
  const header = `"id":"${id}","type":"${type}","timestamp":"${timestamp}","sources":[${sources}]`;
  const face = `{${header},"body":${record.bodyText ?? JSON.stringify(body)}}`;
  return { place, keys, face, rest: JSON.stringify(plainRest(record) ?? fullRest(record)) };
}

function plainRest({
  id,
  rev,
  deleted,
  history,
  members,
}: CollectionRecord): PlainRest | undefined {
  const [[member], [own]] = [members, history];
  const [its, ...later] = member?.history ?? [];
  if (!member || !own || !its || members.length + history.length + later.length > 2)
    return undefined;
  const isSame = member.rev === rev && !own.ref && member.id === counterpartId(id);
  return isSame && !deleted && !member.edits ? [rev, own.seq, member.source, its.seq] : undefined;
}

function fullRest({ rev, deleted, conflicts, history, body, members }: CollectionRecord): object {
  // A member that says just what its record does holds that body once.
  const isSame = (own: JsonObject): boolean =>
    own === body || JSON.stringify(own) === JSON.stringify(body);
  const packed = members.map((member) =>
    isSame(member.body) ? { ...member, body: undefined } : member,
  );
  return { rev, deleted, conflicts, history, members: packed };
}

export function unpackQueryable({ face }: Pick<PackedRecord, 'face'>): Queryable {
  return JSON.parse(face) as Queryable;
}

/** The body's JSON, without reading it. */
export function bodyTextIn(face: string): string {
  return face.slice(face.indexOf('],"body":') + 9, -1);
}

export function unpackCollectionRecord(
  packed: Pick<PackedRecord, 'face' | 'rest'>,
): CollectionRecord {
  const { sources, ...face } = unpackQueryable(packed) as Queryable &
    Pick<CollectionRecord, 'type'>;
  const { id, body } = face;
  const rest = JSON.parse(packed.rest) as CollectionRecord | PlainRest;
  if (Array.isArray(rest)) {
    const [rev, seq, source, memberSeq] = rest;
    const tree = (at: number): RevisionTree => ({
      rev,
      deleted: false,
      body,
      history: [{ rev, seq: at }],
    });
    const member = {
      id: counterpartId(id),
      type: sources[0] as ServiceType,
      source,
      ...tree(memberSeq),
    };
    return { ...face, ...tree(seq), members: [member] };
  }
  for (const member of rest.members) member.body ??= body;
  return { ...rest, ...face };
}

export function unpack(packed: PackedRecord): StoredRecord {
  return Object.assign(unpackCollectionRecord(packed), { place: packed.place, keys: packed.keys });
}
