import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { EditOperation } from '../../../src/core/collections/edit-operations.ts';
import { fileIdsOf } from '../../../src/core/collections/file-references.ts';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { RecordPicker } from '../record-parts/record-picker.tsx';
import { useHost } from '../state/host.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';
import { EditDialog } from './edit-dialog.tsx';

export function RecordActions({ record }: { record: CollectionRecord }): VNode {
  const { id, type, deleted } = record;
  const { archive, ShareButton } = useHost();
  const [open, setOpen] = useState<'edit' | 'merge' | 'erase'>();
  const close = (): void => setOpen(undefined);
  const task = useTask();
  const apply = (operation: EditOperation): Promise<boolean> =>
    task.run(() => archive.edit([id], operation));
  return (
    <>
      {deleted && (
        <p class="alert" role="status">
          {say('record_deleted')}
        </p>
      )}
      <div class="actions">
        {!deleted && (
          <button type="button" onClick={() => setOpen('edit')}>
            {say('edit')}
          </button>
        )}
        {!deleted && type !== 'file' && (
          <button type="button" onClick={() => setOpen('merge')}>
            {say('merge')}
          </button>
        )}
        {ShareButton && !deleted && (type === 'file' || fileIdsOf(record.body).length > 0) && (
          <ShareButton ids={[id]} />
        )}
        <button
          key="trash"
          type="button"
          onClick={() => apply({ do: deleted ? 'restore' : 'delete' })}
        >
          {say(deleted ? 'restore' : 'delete')}
        </button>
        {deleted && (
          <button type="button" class="danger" onClick={() => setOpen('erase')}>
            {say('erase_ask')}
          </button>
        )}
      </div>
      {task.failure}
      {open === 'edit' && <EditDialog record={record} onClose={close} />}
      {open === 'erase' && <ConfirmDialog action="erase" ids={[id]} onClose={close} />}
      {open === 'merge' && (
        <RecordPicker
          title={say('merge_title')}
          confirm={say('merge_confirm')}
          view={{ list: type }}
          except={[id]}
          onChoose={(other) => archive.edit([id, other.id], { do: 'merge' })}
          onClose={close}
        />
      )}
    </>
  );
}
