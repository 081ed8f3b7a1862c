import type { VNode } from 'preact';
import type { CountsByType } from '../../../src/core/model/connections.ts';
import { PRIMARY_TYPES } from '../../../src/core/model/service-types.ts';
import { formatCount, say } from '../../components/format.ts';

/** What has yet to be sent. `total` is in words. */
export function PendingCount({ total, counts }: { total: string; counts: CountsByType }): VNode {
  const parts = PRIMARY_TYPES.flatMap((type) =>
    counts[type] ? `${say(`type_${type}`)} ${formatCount(counts[type])}` : [],
  );
  if (parts.length === 0) return <>{say('locker_nothing_waiting')}</>;
  return (
    <>
      {total} <span class="muted">({parts.join(', ')})</span>
    </>
  );
}
