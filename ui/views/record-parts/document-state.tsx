import type { VNode } from 'preact';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';

/** A list's cell for a record's document, which is saved, outdated, still to come, or not offered. */
export function DocumentState({
  file,
  isPending,
  isOutdated,
}: {
  file: string | undefined;
  isPending: boolean | undefined;
  isOutdated?: boolean;
}): VNode | null {
  if (isOutdated) return <span class="pill incomplete">{say('document_outdated')}</span>;
  if (isPending) return <span class="pill incomplete">{say('document_pending')}</span>;
  if (!file) return null;
  return (
    <span class="muted">
      <Icon name="file" /> {say('document_saved')}
    </span>
  );
}
