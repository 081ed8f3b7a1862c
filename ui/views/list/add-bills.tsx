import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Tallies } from '../../../src/core/collections/stored-record.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';
import { FindBillsDialog } from './find-bills-dialog.tsx';

/** The ways to a bill that no site lists. */
export function AddBills({ tallies: { lists } }: { tallies: Tallies }): VNode {
  const [isFinding, setFinding] = useState(false);
  return (
    <div class="add-bills">
      {Boolean(lists.file || lists.message) && (
        <button type="button" onClick={() => setFinding(true)}>
          {say('find_bills')}
        </button>
      )}
      <a class="button" href="#/new">
        <Icon name="add" />
        {say('nav_new')}
      </a>
      {isFinding && <FindBillsDialog onClose={() => setFinding(false)} />}
    </div>
  );
}
