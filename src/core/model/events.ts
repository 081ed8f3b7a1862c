import type { Action, Entry } from './entry.ts';
import { difference, type JsonObject } from './json.ts';

/** What a listener hears of one change. */
export interface ChangeEvent {
  id: string;
  timestamp: string;
  action: Action;
  source: string;
  /** The whole object for a create, the difference for an update, the id for a delete. */
  data: JsonObject;
}

/** `previous` is the entry that this one follows. Undoing a delete is heard as a create. */
export function eventOf(entry: Entry, previous: Entry | undefined): ChangeEvent {
  const { id, timestamp, source, body } = entry;
  if (entry.action === 'delete') return { id, timestamp, action: 'delete', source, data: { id } };
  if (!previous || previous.action === 'delete') {
    return { id, timestamp, action: 'create', source, data: body };
  }
  return { id, timestamp, action: 'update', source, data: difference(previous.body, body) };
}
