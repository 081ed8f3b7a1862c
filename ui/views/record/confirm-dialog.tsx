import type { VNode } from 'preact';
import { Dialog } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';

export type ConfirmedAction = 'delete' | 'restore' | 'erase';

interface Props {
  action: ConfirmedAction;
  ids: string[];
  onClose(): void;
}

export function ConfirmDialog({ action, ids, onClose }: Props): VNode {
  const { archive } = useHost();
  const work = (): Promise<void> => archive.edit(ids, { do: action });
  return (
    <Dialog
      title={say(`${action}_title`, { count: ids.length })}
      confirm={{ label: say(action), isDangerous: action === 'erase', work }}
      onClose={onClose}
    >
      <p>{say(`${action}_body`)}</p>
    </Dialog>
  );
}
