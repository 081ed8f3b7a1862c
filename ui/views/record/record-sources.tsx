import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import {
  type CollectionRecord,
  isPresent,
  type Member,
} from '../../../src/core/collections/records.ts';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { detailOf, titleOf } from '../record-parts/presentation.ts';
import { useHost } from '../state/host.ts';
import { History } from './history.tsx';
import { OriginLink, SourceName } from './source-name.tsx';

/** Where a record came from. A merged one shows what each source said, and can be split. */
export function Sources({ record }: { record: CollectionRecord }): VNode {
  const { archive } = useHost();
  const task = useTask();
  const members = record.members.filter(isPresent);
  const split = ({ id }: Member): Promise<boolean> =>
    task.run(() => archive.edit([record.id], { do: 'split', member: id }));
  return (
    <section class="sources">
      <h3>{say('sources', { count: members.length })}</h3>
      {members.map((member) => {
        const own = { ...record, deleted: false, body: member.body };
        const said = [titleOf(own), record.type === 'message' ? member.body.tag : detailOf(own)];
        return members.length === 1 ? (
          <p key={member.id}>
            <SourceName member={member} /> <OriginLink member={member} />
          </p>
        ) : (
          <div key={member.id} class="related">
            <SourceHistory member={member} said={said.filter(Boolean).join(' · ')} />
            <OriginLink member={member} />
            {!record.deleted && (
              <button type="button" onClick={() => split(member)}>
                {say('split')}
              </button>
            )}
          </div>
        );
      })}
      {task.failure}
    </section>
  );
}

function SourceHistory({ member, said }: { member: Member; said: string }): VNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <strong>
          <SourceName member={member} />
        </strong>{' '}
        {said}
      </summary>
      {isOpen && <History of="member" id={member.id} />}
    </details>
  );
}
