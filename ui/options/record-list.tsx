import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { StoredRecord } from '../../src/archive/database.ts';
import { listRecords } from '../../src/archive/reading.ts';
import { say } from '../shared/format.ts';
import { EmptyState } from './empty-state.tsx';
import { Loaded, useLive } from './live.tsx';
import { presentationOf } from './presentation.tsx';
import { RecordView } from './record-view.tsx';
import { type RecordsRoute, recordsHref } from './route.ts';

const PAGE_SIZE = 200;

export function RecordList({ route, total }: { route: RecordsRoute; total: number }): VNode {
  const { type, id } = route;
  const lastPage = Math.max(1, Math.ceil(total / PAGE_SIZE));
  const page = Math.min(route.page, lastPage);
  const offset = (page - 1) * PAGE_SIZE;
  const live = useLive((db) => listRecords(db, type, offset, PAGE_SIZE), [type, offset]);

  // Closing a record returns the keyboard to its row.
  const opened = useRef(id);
  useEffect(() => {
    if (!id && opened.current) document.getElementById(`open-${opened.current}`)?.focus();
    opened.current = id;
  }, [id]);

  const range = { from: offset + 1, to: Math.min(total, offset + PAGE_SIZE), total };
  return (
    <div class={id ? 'records with-record' : 'records'}>
      <div class="list">
        <header class="page-heading">
          <h1>{say(`type_${type}`)}</h1>
          {lastPage > 1 && (
            <nav class="pager" aria-label={say('pager_label')}>
              <span class="muted">{say('pager_range', range)}</span>
              {page > 1 && (
                <a class="button" href={recordsHref(type, page - 1)}>
                  {say('pager_previous')}
                </a>
              )}
              {page < lastPage && (
                <a class="button" href={recordsHref(type, page + 1)}>
                  {say('pager_next')}
                </a>
              )}
            </nav>
          )}
        </header>
        {total === 0 ? (
          <EmptyState icon={type} title={say('empty_title')} />
        ) : (
          <Loaded live={live}>
            {(records) => <Table route={{ ...route, page }} records={records} />}
          </Loaded>
        )}
      </div>
      {id && <RecordView key={id} id={id} closeHref={recordsHref(type, page)} />}
    </div>
  );
}

function Table({ route, records }: { route: RecordsRoute; records: StoredRecord[] }): VNode {
  const { columns } = presentationOf(route.type);
  return (
    <table class="card record-table" onKeyDown={moveBetweenRows}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column.label} scope="col" class={column.class}>
              {say(column.label)}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {records.map(({ id, body }) => (
          <tr key={id}>
            {columns.map((column, index) => (
              <td key={column.label} class={column.class}>
                {index > 0 ? (
                  column.show(body)
                ) : (
                  <a
                    id={`open-${id}`}
                    href={recordsHref(route.type, route.page, id)}
                    aria-current={id === route.id || undefined}
                  >
                    {column.show(body) || say('untitled')}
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

function moveBetweenRows(event: KeyboardEvent): void {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
  const row = (event.target as Element).closest('tr');
  const next = event.key === 'ArrowDown' ? row?.nextElementSibling : row?.previousElementSibling;
  next?.querySelector('a')?.focus();
  event.preventDefault();
}
