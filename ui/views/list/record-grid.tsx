import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Composed } from '../../../src/core/collections/records.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { formatDate, say } from '../../components/format.ts';
import { useFile } from '../record/use-file.ts';
import { loadedValue } from '../state/live.tsx';
import { hrefOf } from '../state/route.ts';
import { titleOf } from '../types/presentation.ts';
import { type RecordsProps, useWindow } from './use-window.ts';

const GAP = 12;
const TILES = { contact: { width: 270, height: 92 }, photo: { width: 180, height: 190 } };

/** Contacts as cards, and photos as tiles. */
export function RecordGrid(props: RecordsProps): VNode {
  const { view, id: openId } = props.route;
  const isPhoto = view.list === 'photo';
  const { width, height } = isPhoto ? TILES.photo : TILES.contact;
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

  const { shown, before, after } = useWindow(props, list, height + GAP, perRow);
  const style = {
    padding: `${before}px 0 ${after}px`,
    gap: `${GAP}px`,
    grid: `auto-flow ${height}px / repeat(${perRow}, minmax(0, 1fr))`,
  };
  const Tile = isPhoto ? Photo : ContactCard;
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
            {record ? <Tile record={record} /> : '…'}
          </a>
        </li>
      ))}
    </ul>
  );
}

function ContactCard({ record }: { record: Composed }): VNode {
  const { email, phone } = record.body as Body<'contact'>;
  const name = titleOf(record) || say('untitled');
  const initials = name
    .match(/(?<![\p{L}\p{M}])\p{L}/gu)
    ?.slice(0, 2)
    .join('')
    .toUpperCase();
  return (
    <>
      <span class="initials" aria-hidden="true">
        {initials ?? '#'}
      </span>
      <span class="lines">
        <strong>{name}</strong>
        <span class="muted">{email?.[0]?.address}</span>
        <span class="muted">{phone?.[0]?.number}</span>
      </span>
    </>
  );
}

function Photo({ record }: { record: Composed }): VNode {
  const { file, date } = record.body as Body<'photo'>;
  const found = loadedValue(useFile(file));
  return (
    <>
      {found?.kind === 'image' ? (
        <img alt="" src={found.url} decoding="async" />
      ) : (
        <span class="blank">
          <Icon name="photo" />
        </span>
      )}
      <span class="lines">
        <strong>{titleOf(record) || say('untitled')}</strong>
        <span class="muted">{formatDate(date) || '\u00a0'}</span>
      </span>
    </>
  );
}
