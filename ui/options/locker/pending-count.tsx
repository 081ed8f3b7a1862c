import type { VNode } from 'preact';
import type { PrimaryType } from '../../../src/core/model/service-types.ts';
import { formatCount, say } from '../../components/format.ts';

interface Props {
  /** The total, in words. */
  all: string;
  byType: { type: PrimaryType; count: number }[];
}

/** What has yet to be sent. */
export function Waiting({ all, byType }: Props): VNode {
  const parts = byType
    .filter(({ count }) => count > 0)
    .map(({ type, count }) => `${say(`type_${type}`)} ${formatCount(count)}`);
  if (parts.length === 0) return <>{say('locker_nothing_waiting')}</>;
  return (
    <>
      {all} <span class="muted">({parts.join(', ')})</span>
    </>
  );
}
