import type { VNode } from 'preact';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';

/** A list's cell for a record's document, which is saved, still to come, or not offered. */
export function DocumentState({
  file,
  isPending,
}: {
  file: string | undefined;
  isPending: boolean | undefined;
}): VNode | null {
  if (isPending) return <span class="pill incomplete">{say('document_pending')}</span>;
  if (!file) return null;
  return (
    <span class="muted">
      <Icon name="file" /> {say('document_saved')}
    </span>
  );
}
