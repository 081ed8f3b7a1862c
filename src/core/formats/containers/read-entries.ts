import { type Notice, notice, noticeOf } from '../../model/notices.ts';
import type { Entry } from '../reader/input.ts';
import type { ReadItem } from '../reader/reader.ts';

/**
 * The items of each entry in turn, named after it. An entry that cannot be read costs only itself,
 * and a record that several entries hold is given once.
 */
export async function* readEntries(
  entries: Entry[],
  read: (entry: Entry) => AsyncIterable<ReadItem>,
): AsyncGenerator<ReadItem> {
  const seen = new Set<string>();
  for (const entry of entries) {
    try {
      for await (const item of read(entry)) {
        if ('skipped' in item) {
          yield { skipped: inEntry(entry.name, item.skipped) };
          continue;
        }
        const records = item.records.filter(({ type, key }) => !seen.has(`${type} ${key}`));
        for (const { type, key } of records) seen.add(`${type} ${key}`);
        yield { entry: entry.name, ...item, records };
      }
    } catch (error) {
      yield { skipped: inEntry(entry.name, noticeOf(error)) };
    }
  }
}

/** A notice from a ZIP further in has the whole path already. */
export function inEntry(name: string, cause: Notice): Notice {
  return cause.code === 'in_entry' ? cause : notice('in_entry', { name }, cause);
}
