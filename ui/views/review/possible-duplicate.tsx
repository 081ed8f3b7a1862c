import type { VNode } from 'preact';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { RelatedRecord } from '../record-parts/related-record.tsx';
import { useHost } from '../state/host.ts';
import { loadedValue, useArchive } from '../state/live.tsx';

/** The bill that this one may be a second document of, and the means to make them one. */
export function PossibleDuplicate({ id, otherId }: { id: string; otherId: string }): VNode | null {
  const { archive } = useHost();
  const other = loadedValue(useArchive(() => archive.get(otherId), [otherId]));
  const task = useTask();
  if (!other || other.deleted) return null;
  return (
    <>
      <RelatedRecord record={other} />
      <button
        type="button"
        onClick={() => task.isBusy || task.run(() => archive.edit([id, other.id], { do: 'merge' }))}
      >
        {say('review_merge')}
      </button>
      {task.failure}
    </>
  );
}
