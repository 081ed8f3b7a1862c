// The `garner` field of each document and file that Garner makes. With it, any browser can carry
// on where another left off.

import * as z from 'zod';
import { type CollectionRecord, editsOf } from '../../../../core/collections/records.ts';
import type { FieldHash, FieldHashes } from '../../../../core/model/connections.ts';
import type { Json, JsonObject } from '../../../../core/model/json.ts';
import type { Stores } from '../../../archive/database.ts';
import { memberById } from '../../../archive/lookups.ts';
import { fieldHashesOf, fieldOf, isSame, merge } from './three-way-merge.ts';

const hash: z.ZodType<FieldHash> = z.lazy(() =>
  z.union([z.string(), z.array(z.string()), z.record(z.string(), hash)]),
);

const markSchema = z.object({
  version: z.literal(1),
  /** The collection record that it was made for. */
  id: z.string(),
  /** `<member id> <revision>`, for each source's record and each edit that it was made from. */
  from: z.array(z.string()),
  /** What Garner last wrote. */
  prints: z.record(z.string(), hash),
});
export type SyncMarker = z.infer<typeof markSchema>;

/** Undefined for another's document, and for a newer Garner's, which is then left alone too. */
export function markerOf(fields: JsonObject | null | undefined): SyncMarker | undefined {
  return markSchema.safeParse(fields?.garner).data;
}

function revisionsOf({ members }: CollectionRecord): string[] {
  return members.flatMap(({ id, rev, edits }) => [
    `${id} ${rev}`,
    ...(edits ? [`${id} ${edits.rev}`] : []),
  ]);
}

export function newMarker(record: CollectionRecord, fields: JsonObject): SyncMarker {
  return { version: 1, id: record.id, from: revisionsOf(record), prints: fieldHashesOf(fields) };
}

/** The revisions behind a document that this archive has never had. */
export async function unseenIn(db: Stores, { from }: SyncMarker): Promise<string[]> {
  const unseen: string[] = [];
  for (const revision of from) {
    const [id = '', rev] = revision.split(' ');
    const member = await memberById(db, id);
    const history = [...(member?.history ?? []), ...(member?.edits?.history ?? [])];
    if (!history.some((known) => known.rev === rev)) unseen.push(revision);
  }
  return unseen;
}

export interface ReconcileInput {
  record: CollectionRecord;
  /** The record's fields, as Garner would write them. */
  ours: JsonObject;
  theirs: JsonObject;
  marker: SyncMarker;
  /** From this browser's receipt. */
  sentBefore: FieldHashes | undefined;
  /** A field that stays on the Cozy when `ours` lacks it. */
  isRetained(name: string): boolean;
  /** The name in `ours` of a field of the record. */
  rename?(name: string): string;
}

/** What the Cozy should hold once it has the record's changes. Undefined if it has them. */
export async function reconcile(
  db: Stores,
  { record, ours, theirs, marker, sentBefore, isRetained, rename = (name) => name }: ReconcileInput,
): Promise<{ fields: JsonObject; marker: SyncMarker } | undefined> {
  const now = fieldHashesOf(ours);
  const unseen = await unseenIn(db, marker);
  const edited = editedFields(record).map(rename);
  const differs = (prints: FieldHashes, name: string): boolean =>
    !isSame(fieldOf(now, name), fieldOf(prints, name));
  // Where another browser knows what this one does not, a mere difference is not a change.
  const isChange = (name: string): boolean => {
    if (unseen.length === 0) return true;
    if (sentBefore) return differs(sentBefore, name);
    return edited.includes(name) || !Object.hasOwn(marker.prints, name);
  };
  const changed = [...new Set([...Object.keys(now), ...Object.keys(marker.prints)])].filter(
    (name) =>
      differs(marker.prints, name) &&
      isChange(name) &&
      (Object.hasOwn(now, name) || !isRetained(name)),
  );
  if (changed.length === 0) return undefined;

  const merged = changed.map((name): [string, Json | undefined] => [
    name,
    merge(fieldOf(ours, name), fieldOf(theirs, name), fieldOf(marker.prints, name)),
  ]);
  const prints = Object.fromEntries([
    ...Object.entries(marker.prints).filter(([name]) => !changed.includes(name)),
    ...Object.entries(now).filter(([name]) => changed.includes(name)),
  ]);
  return {
    fields: { ...theirs, ...Object.fromEntries(merged) },
    marker: { ...marker, from: [...revisionsOf(record), ...unseen], prints },
  };
}

function editedFields({ members }: CollectionRecord): string[] {
  return members
    .map(editsOf)
    .flatMap(({ fields = {}, tagsAdded }) => [
      ...Object.keys(fields),
      ...(tagsAdded ? ['tag'] : []),
    ]);
}
