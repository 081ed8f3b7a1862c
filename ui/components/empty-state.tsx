import type { VNode } from 'preact';
import { Icon, type IconName } from '../../src/theme/icon.tsx';
import { say } from './format.ts';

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
      {kind === 'accounts' && <a href="#/add">{say('nav_add')}</a>}
    </div>
  );
}
