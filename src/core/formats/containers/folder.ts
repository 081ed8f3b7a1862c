import { ascending } from '../../model/arrays.ts';
import { problem } from '../../model/notices.ts';
import type { Entry, Folder } from '../reader/input.ts';
import { MAX_ENTRIES } from './limits.ts';
import { isLitter } from './litter.ts';

/** The files that a walk of a folder finds, in order and without litter. It stops at the limit. */
export async function folderOf(found: AsyncIterable<Entry> | Iterable<Entry>): Promise<Folder> {
  const entries: Entry[] = [];
  for await (const entry of found) {
    if (isLitter(entry.name.slice(entry.name.indexOf('/') + 1))) continue;
    if (entries.push(entry) > MAX_ENTRIES)
      throw problem('too_many_entries', { limit: MAX_ENTRIES });
  }
  if (entries.length === 0) throw problem('container_is_empty', {});
  return { entries: entries.sort((a, b) => ascending(a.name, b.name)) };
}

/** Stands for a file or a folder that could not be opened, so that it is reported in its turn. */
export function failedEntry(name: string, error: unknown): Entry {
  return { name, size: 0, open: () => Promise.reject(error) };
}
