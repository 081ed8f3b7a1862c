import { depthOf, type Entry } from './entry.ts';
import type { JsonObject } from './json.ts';

/** A revision that no other follows. */
export interface Leaf {
  rev: string;
  deleted: boolean;
  body: JsonObject;
}

/** Where a revision stands in its record's tree and in this replica's log. */
export interface Revision {
  rev: string;
  ref?: string;
  seq: number;
}

/** The winning leaf, the leaves that lost to it, and every revision in order of arrival. */
export interface RevisionTree extends Leaf {
  conflicts?: Leaf[];
  history: Revision[];
}

/** CouchDB's rule: live beats deleted, then the deeper wins, then the greater hash. */
function byPrecedence(a: Leaf, b: Leaf): number {
  return (
    Number(a.deleted) - Number(b.deleted) ||
    depthOf(b.rev) - depthOf(a.rev) ||
    (a.rev < b.rev ? 1 : -1)
  );
}

/** Adds an entry to a tree. The winner does not depend on the order in which entries come. */
export function addRevision(
  tree: RevisionTree | undefined,
  entry: Entry,
  seq: number,
): RevisionTree {
  const { rev, ref, body } = entry;
  const [deleted, revision] = [
    entry.action === 'delete',
    ref === undefined ? { rev, seq } : { rev, ref, seq },
  ];
  if (!tree) return { rev, deleted, body, history: [revision] };
  const known = tree.history;
  if (known.some((other) => other.rev === rev)) return tree;

  const earlier = [
    { rev: tree.rev, deleted: tree.deleted, body: tree.body },
    ...(tree.conflicts ?? []),
  ];
  const leaves = earlier.filter((leaf) => leaf.rev !== ref);
  if (!known.some((other) => other.ref === rev)) leaves.push({ rev, deleted, body });
  const [winner, ...conflicts] = leaves.sort(byPrecedence);
  if (!winner) throw new Error(`Revision ${rev} of ${entry.id} closes a loop`);
  return {
    ...winner,
    ...(conflicts.length > 0 && { conflicts }),
    history: [...known, revision],
  };
}
