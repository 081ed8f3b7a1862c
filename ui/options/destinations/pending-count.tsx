import type { VNode } from 'preact';
import type { CountsByType } from '../../../src/core/model/connections.ts';
import type { ListedType } from '../../../src/core/model/service-types.ts';
import { formatCount, say } from '../../components/format.ts';

interface Props {
  /** In words. */
  total: string;
  /** In the order of sending. */
  types: ListedType[];
  counts: CountsByType;
}

/** What has yet to be sent. */
export function PendingCount({ total, types, counts }: Props): VNode {
  const parts = types.flatMap((type) =>
    counts[type] ? `${say(`type_${type}`)} ${formatCount(counts[type])}` : [],
  );
  if (parts.length === 0) return <>{say('locker_nothing_waiting')}</>;
  return (
    <>
      {total} <span class="muted">({parts.join(', ')})</span>
    </>
  );
}
