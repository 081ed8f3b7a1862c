import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { DATED_TYPES } from '../../../src/core/collections/stored-record.ts';
import type { View } from '../../../src/core/search/view.ts';
import { say } from '../../components/format.ts';
import { hrefOf } from '../state/route.ts';
import { type Column, columnsOf } from './columns.tsx';
import { type RecordListProps, useVirtualList } from './use-virtual-list.ts';

const ROW_HEIGHT = 42;

export function RecordTable(props: RecordListProps): VNode {
  const { view, id: openId } = props.route;
  const columns = columnsOf(view.list);
  const [body, setBody] = useState<HTMLElement | null>(null);
  const { shown, before, after } = useVirtualList(props, body, ROW_HEIGHT);
  const room = { '--before': `${before}px`, '--after': `${after}px`, '--row': `${ROW_HEIGHT}px` };
  return (
    <table
      class="card record-table"
      aria-rowcount={props.ids.length + 1}
      onKeyDown={moveBetweenRows}
    >
      <thead>
        <tr aria-rowindex={1}>
          {columns.map((column) => (
            <Heading key={column.label} column={column} view={view} />
          ))}
        </tr>
      </thead>
      <tbody ref={setBody} style={room}>
        {shown.map(({ index, id, record }) => (
          <tr key={id} aria-rowindex={index + 2}>
            {columns.map((column, place) => (
              <td key={column.label} class={column.class}>
                {place > 0 ? (
                  record && column.show(record)
                ) : (
                  <a
                    id={`open-${id}`}
                    href={hrefOf(view, id)}
                    aria-current={id === openId || undefined}
                  >
                    {record ? column.show(record) || say('untitled') : '…'}
                  </a>
                )}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Heading({
  column: { label, sort, class: style },
  view,
}: {
  column: Column;
  view: View;
}): VNode {
  const usual =
    view.list !== 'all' &&
    view.list !== 'trash' &&
    (DATED_TYPES.has(view.list) ? '-date' : 'title');
  const current = view.sort ?? usual;
  const direction =
    current === sort ? 'ascending' : current === `-${sort}` ? 'descending' : undefined;
  // Dates and amounts are most often wanted largest first.
  const descends = direction ? direction === 'ascending' : sort === 'date' || sort === 'amount';
  return (
    <th scope="col" class={style} aria-sort={direction}>
      {sort ? (
        <a href={hrefOf({ ...view, sort: descends ? `-${sort}` : sort })}>{say(label)}</a>
      ) : (
        say(label)
      )}
    </th>
  );
}

function moveBetweenRows(event: KeyboardEvent): void {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
  const row = (event.target as Element).closest('tr');
  const next = event.key === 'ArrowDown' ? row?.nextElementSibling : row?.previousElementSibling;
  next?.querySelector('a')?.focus();
  event.preventDefault();
}
