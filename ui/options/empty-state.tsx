import type { VNode } from 'preact';
import { say } from '../shared/format.ts';
import { Icon, type IconName } from '../shared/icon.tsx';

export function EmptyState({ icon, title }: { icon: IconName; title: string }): VNode {
  return (
    <div class="empty card">
      <Icon name={icon} />
      <h2>{title}</h2>
      <p class="muted">{say('empty_body')}</p>
      <a href="#/welcome">{say('nav_welcome')}</a>
    </div>
  );
}
