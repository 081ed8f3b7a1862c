import type { VNode } from 'preact';
import { say } from '../../components/format.ts';
import { titleOf } from '../record-parts/presentation.ts';
import type { RecordProps, TypeView } from './type-view.ts';

export const view: TypeView<'contact'> = {
  grid: { width: 270, height: 92, Tile: ContactCard },
};

function ContactCard({ record, body: { email, phone } }: RecordProps<'contact'>): VNode {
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
