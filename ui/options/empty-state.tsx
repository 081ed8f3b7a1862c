import type { VNode } from 'preact';
import { say } from '../shared/format.ts';
import { Icon, type IconName } from '../shared/icon.tsx';

interface Props {
  icon: IconName;
  kind: 'list' | 'match' | 'trash' | 'pending' | 'accounts';
}

export function EmptyState({ icon, kind }: Props): VNode {
  return (
    <div class="empty card">
      <Icon name={icon} />
      <h2>{say(`empty_${kind}_title`)}</h2>
      <p class="muted">{say(`empty_${kind}_body`)}</p>
      {kind === 'list' && <a href="#/import">{say('import_choose')}</a>}
    </div>
  );
}
