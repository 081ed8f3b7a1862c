import type { VNode } from 'preact';
import { editAndLearn } from '../../../src/core/client/bill-review.ts';
import { type CollectionRecord, editsOf } from '../../../src/core/collections/records.ts';
import type { JsonObject } from '../../../src/core/model/json.ts';
import { knownFields } from '../../../src/core/record-types/bill-review.ts';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';
import { FieldsDialog } from './fields-dialog.tsx';

/** Saves only the fields that the person changes, so that the others still follow their source. */
export function EditDialog({
  record,
  onClose,
}: {
  record: CollectionRecord;
  onClose(): void;
}): VNode {
  const { id, type, members } = record;
  const { archive } = useHost();
  const reverting = useTask();

  async function save(changes: JsonObject): Promise<void> {
    if (Object.keys(changes).length > 0) await editAndLearn(archive, record, changes);
  }

  async function revert(): Promise<void> {
    if (await reverting.run(() => archive.edit([id], { do: 'revert' }))) onClose();
  }

  return (
    <FieldsDialog
      title={say('edit')}
      hint={say('edit_hint')}
      type={type}
      body={knownFields(record.body) as JsonObject}
      onSave={save}
      onClose={onClose}
    >
      {members.some((member) => editsOf(member).fields) && (
        <button type="button" onClick={revert}>
          {say('edit_revert')}
        </button>
      )}
      {reverting.failure}
    </FieldsDialog>
  );
}
