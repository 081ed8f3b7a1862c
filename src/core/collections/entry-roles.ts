import type { Entry } from '../model/entry.ts';
import { isCollectionType } from '../model/service-types.ts';
import { PERSON_SOURCE } from './records.ts';

export type EntryHeader = Pick<Entry, 'id' | 'type' | 'source' | 'via'>;

/** Collection entries have a bare type, and the person's edits have their own source. */
export function roleOf({ type, source }: EntryHeader): 'collection' | 'edits' | 'member' {
  if (isCollectionType(type)) return 'collection';
  return source === PERSON_SOURCE ? 'edits' : 'member';
}

export function isErasure(entry: Entry): boolean {
  return roleOf(entry) === 'edits' && entry.body.erased !== undefined;
}

/** The members that an entry is about. */
export function memberIdsOf(entry: EntryHeader): string[] {
  return roleOf(entry) === 'member' ? [entry.id] : (entry.via ?? []);
}

/** Whether erasing these members takes an entry's body away. */
export function isBodyErasedWith(entry: Entry, erased: ReadonlySet<string>): boolean {
  const isAboutThem = memberIdsOf(entry).some((id) => erased.has(id));
  return isAboutThem && !isErasure(entry) && entry.action !== 'delete';
}

/** The SHA-256 of the bytes that a source's entry needs, if it is a file's. */
export function fileHashOf({ type, body }: Pick<Entry, 'type' | 'body'>): string | undefined {
  const isFile = type.startsWith('file/') && type !== 'file/edits';
  return isFile && typeof body.sha256 === 'string' ? body.sha256 : undefined;
}
