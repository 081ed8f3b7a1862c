// Connectors' notes, which must not outlive their account or the record that they tell of.

import { isErased } from '../../core/collections/records.ts';
import type { Mark, StoredNote, Stores } from './database.ts';
import { memberById } from './lookups.ts';

/** Without `json`, it deletes the note. */
export type NoteChange = Omit<StoredNote, 'json'> & { json?: string };

export function readNotes(db: Stores, source: string): Promise<StoredNote[]> {
  return db.notes.where({ source }).toArray();
}

/** Use it inside a transaction, so that no removal or erasure comes between look and write. */
export async function writeNotes(db: Stores, changes: NoteChange[]): Promise<void> {
  const allowed = await Promise.all(changes.map((change) => mayKeep(db, change)));
  await Promise.all(
    changes.map(({ json, ...note }, index) =>
      json !== undefined && allowed[index]
        ? db.notes.put({ ...note, json })
        : db.notes.delete([note.source, note.name]),
    ),
  );
}

export async function dropNotesAbout(db: Stores, ids: Iterable<string>): Promise<void> {
  await db.notes
    .where('about')
    .anyOf([...ids])
    .delete();
}

/** A new copy of an erased record is refused and leaves no trace, so a mark has to block its notes. */
export async function blockNotesAbout(
  db: Stores,
  refused: { id: string; source: string }[],
): Promise<void> {
  await db.marks.bulkPut(refused.map(({ source, id }) => refusalMark(source, id)));
  await dropNotesAbout(
    db,
    refused.map(({ id }) => id),
  );
}

async function mayKeep(db: Stores, { source, about }: NoteChange): Promise<boolean> {
  if (!(await db.accounts.get(source))) return false;
  if (about === undefined) return true;
  const [member, refusal] = await Promise.all([
    memberById(db, about),
    db.marks.get([source, refusalMark(source, about).key]),
  ]);
  return !refusal && !(member && isErased(member));
}

function refusalMark(source: string, id: string): Mark {
  return { source, key: `refused ${id}`, fingerprint: '', filesMissing: false };
}
