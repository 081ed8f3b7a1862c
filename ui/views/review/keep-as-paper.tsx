import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withChanges } from '../../../src/core/collections/compose.ts';
import type { JsonObject } from '../../../src/core/model/json.ts';
import { say } from '../../components/format.ts';
import { FieldsDialog } from '../record/fields-dialog.tsx';
import { useHost } from '../state/host.ts';

interface Props {
  /** The paper's file, and what is known of it. */
  paper: JsonObject;
  onKept(title: string): void;
}

/** Makes a paper of a document that the person has just said is no bill. */
export function KeepAsPaper({ paper, onKept }: Props): VNode {
  const { archive } = useHost();
  const [isOpen, setOpen] = useState(false);

  async function save(changes: JsonObject): Promise<void> {
    const fields = withChanges(paper, changes);
    await archive.addRecord('paper', fields);
    onKept(`${fields.title}`);
  }

  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        {say('review_keep_paper')}
      </button>
      {isOpen && (
        <FieldsDialog
          title={say('review_keep_paper')}
          hint={say('review_keep_paper_hint')}
          type="paper"
          body={paper}
          onSave={save}
          onClose={() => setOpen(false)}
        />
      )}
    </>
  );
}
