import { useRef } from 'preact/hooks';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import { loadedValue, useArchive } from '../state/live.tsx';
import type { ListRoute } from '../state/route.ts';
import { useVirtualRows } from './use-virtual-rows.ts';

/** What a table or a grid of records is given. */
export interface RecordListProps {
  route: ListRoute;
  ids: string[];
  /** Records that have been read already. */
  preloaded: CollectionRecord[] | undefined;
  scroller: HTMLElement | null;
}

export interface VisibleRecord {
  index: number;
  id: string;
  /** Undefined for the moment that it takes to read. */
  record: CollectionRecord | undefined;
}

/**
 * The records in and near the viewport, and the room that those before and after them take.
 * `list` is the element that they are drawn in, `perRow` to a row of `rowHeight` pixels.
 */
export function useVirtualList(
  { ids, preloaded, scroller }: RecordListProps,
  list: HTMLElement | null,
  rowHeight: number,
  perRow = 1,
): { shown: VisibleRecord[]; before: number; after: number } {
  const count = Math.ceil(ids.length / perRow);
  const { first, end, before, after } = useVirtualRows(count, rowHeight, list, scroller);
  const wanted = ids.slice(first * perRow, end * perRow);
  const read = loadedValue(useArchive((archive) => archive.getMany(wanted), [wanted]));

  // Rows that stay in view while the next ones are read keep their contents.
  const lastRead = useRef<CollectionRecord[]>([]);
  if (read) lastRead.current = read;
  const records = new Map(
    [...(preloaded ?? []), ...lastRead.current].map((record) => [record.id, record]),
  );
  return {
    shown: wanted.map((id, offset) => ({
      index: first * perRow + offset,
      id,
      record: records.get(id),
    })),
    before,
    after,
  };
}
