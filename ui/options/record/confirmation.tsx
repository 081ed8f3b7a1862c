import type { VNode } from 'preact';
import { say } from '../../shared/format.ts';
import { service } from '../../shared/service.ts';
import { Dialog } from '../dialog.tsx';

export type Confirmed = 'delete' | 'restore' | 'erase';

interface Props {
  action: Confirmed;
  ids: string[];
  onClose(): void;
}

export function Confirmation({ action, ids, onClose }: Props): VNode {
  const work = (): Promise<void> => service.curate(ids, { do: action });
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
