import type { VNode } from 'preact';
import { say } from '../../components/format.ts';

export function ReviewPill(): VNode {
  return <span class="pill incomplete">{say('review_pill')}</span>;
}
