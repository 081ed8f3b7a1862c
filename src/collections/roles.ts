import type { Entry } from '../model/entry.ts';
import { PERSON_SOURCE } from './records.ts';

export type Header = Pick<Entry, 'id' | 'type' | 'source' | 'via'>;

/** Collection entries have a bare type, and the person's edits have their own source. */
export function roleOf({ type, source }: Header): 'collection' | 'edits' | 'member' {
  if (!type.includes('/')) return 'collection';
  return source === PERSON_SOURCE ? 'edits' : 'member';
}

export function isErasure(entry: Entry): boolean {
  return roleOf(entry) === 'edits' && entry.body.erased !== undefined;
}

/** The members that an entry is about. */
export function memberIdsOf(entry: Header): string[] {
  return roleOf(entry) === 'member' ? [entry.id] : (entry.via ?? []);
}
