import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { PrimaryType } from '../../../src/core/model/service-types.ts';
import { hrefOf } from '../state/route.ts';
import type { TypeView } from '../types/type-view.ts';
import { type RecordListProps, useVirtualList } from './use-virtual-list.ts';

const GAP = 12;

/** A list as tiles, for a type whose view asks for that. */
export function RecordGrid(
  props: RecordListProps & Required<Pick<TypeView<PrimaryType>, 'grid'>>,
): VNode {
  const { view, id: openId } = props.route;
  const { width, height, Tile } = props.grid;
  const [list, setList] = useState<HTMLElement | null>(null);
  const [perRow, setPerRow] = useState(1);
  useLayoutEffect(() => {
    if (!list) return;
    const measure = (): void => setPerRow(Math.max(1, Math.floor(list.clientWidth / width)));
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(list);
    return () => observer.disconnect();
  }, [list]);

  const { shown, before, after } = useVirtualList(props, list, height + GAP, perRow);
  const style = {
    padding: `${before}px 0 ${after}px`,
    gap: `${GAP}px`,
    grid: `auto-flow ${height}px / repeat(${perRow}, minmax(0, 1fr))`,
  };
  return (
    <ul class="record-grid" ref={setList} style={style}>
      {shown.map(({ index, id, record }) => (
        <li key={id} aria-setsize={props.ids.length} aria-posinset={index + 1}>
          <a
            id={`open-${id}`}
            class={`card ${view.list}`}
            href={hrefOf(view, id)}
            aria-current={id === openId || undefined}
          >
            {record ? <Tile record={record} body={record.body} /> : '…'}
          </a>
        </li>
      ))}
    </ul>
  );
}
