import type { Body } from '../../core/model/data-maps.ts';
import { type Entry, revisionOf } from '../../core/model/entry.ts';
import { canonicalJson, type JsonObject } from '../../core/model/json.ts';
import { addRevision, type Leaf, type RevisionTree } from '../../core/model/revisions.ts';
export const DESIGN = '_design/';

/** A document as Cozy's clients know it. `body` holds its fields, without `_id` and `_rev`. */
export interface Doc<Fields extends JsonObject = JsonObject> extends RevisionTree {
  doctype: string;
  id: string;
  body: Fields;
  /** Its place in the changes, now and when it last came to be. */
  seq: number;
  born: number;
  /** The collection record that stands for it in Garner. */
  record?: string;
  /** Once it is more than a copy of that record: what the record last said. */
  composed?: JsonObject;
  /** A folder that was made for harvested files, and that no client has changed. */
  isDerived?: boolean;
}

/** One revision, as the log has it. */
export type Revision = Body<'document'> & { fields: JsonObject };

export function leavesOf(doc: Doc): Leaf[] {
  return [doc, ...(doc.conflicts ?? [])];
}

export function hasRevision(doc: Doc | undefined, rev: string): boolean {
  return doc?.history.some((known) => known.rev === rev) ?? false;
}

/** A revision, then its ancestors. */
export function ancestryOf({ history }: Doc, rev: string): string[] {
  const parents = new Map(history.map((known) => [known.rev, known.ref]));
  const line: string[] = [];
  for (let at: string | undefined = rev; at && line.length <= parents.size; at = parents.get(at))
    line.push(at);
  return line;
}

/** The revision that follows one of a document's leaves. No fields deletes it. */
export function revisionAfter(
  { doctype, id }: Pick<Doc, 'doctype' | 'id'>,
  parent: string | undefined,
  fields: JsonObject | undefined,
): Revision {
  const action = fields ? (parent ? 'update' : 'create') : 'delete';
  const rev = revisionOf(parent, action, canonicalJson(fields ?? {}));
  const revs = parent ? [rev, parent] : [rev];
  return { doctype, id, revs, fields: fields ?? {}, ...(!fields && { deleted: true }) };
}

/** Leaves out the ancestors beyond the first that is known. */
export function unknownPart(doc: Doc | undefined, revs: string[]): string[] {
  const known = new Set(doc?.history.map(({ rev }) => rev));
  const first = revs.findIndex((rev) => known.has(rev));
  return first < 0 ? revs : revs.slice(0, first + 1);
}

export function withRevision(doc: Doc | undefined, revision: Revision): Doc {
  const { doctype, id, deleted, fields } = revision;
  const revs = unknownPart(doc, revision.revs);
  let tree: RevisionTree | undefined = doc;
  for (let at = revs.length - 1; at >= 0; at--) {
    const action = at === 0 && deleted ? 'delete' : 'update';
    const entry = { rev: revs[at], ref: revs[at + 1], action, body: at === 0 ? fields : {} };
    tree = addRevision(tree, entry as Entry, 0);
  }
  const { conflicts, ...winner } = tree as RevisionTree;
  return { doctype, id, seq: 0, born: 0, ...doc, ...winner, conflicts };
}

/** With every live leaf deleted, so that no conflict takes its place, and with no leaf's fields. */
export function asTombstone(doc: Doc): Doc {
  const dead = leavesOf(doc)
    .filter(({ deleted }) => !deleted)
    .reduce<Doc>((tree, { rev }) => withRevision(tree, revisionAfter(doc, rev, undefined)), doc);
  const conflicts = dead.conflicts?.map((leaf) => ({ ...leaf, body: {} }));
  return { ...dead, body: {}, conflicts, composed: undefined };
}

/** As CouchDB prints it. */
export function toCouchJson({ id }: Pick<Doc, 'id'>, { rev, deleted, body }: Leaf): JsonObject {
  return { _id: id, _rev: rev, ...(deleted && { _deleted: true }), ...body };
}
