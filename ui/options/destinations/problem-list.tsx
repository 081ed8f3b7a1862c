import type { VNode } from 'preact';
import type { Connection, SyncFailure } from '../../../src/core/model/connections.ts';
import { isPrimaryType } from '../../../src/core/model/service-types.ts';
import type { ConnectionStatus } from '../../../src/extension/client/destination-status.ts';
import { explain, formatClock, say } from '../../components/format.ts';
import { titleOf } from '../../views/record-parts/presentation.ts';
import { hrefOf } from '../../views/state/route.ts';
import type { DestinationView } from './views/destination-view.ts';

interface Props {
  view: DestinationView;
  connection: Connection;
  status: ConnectionStatus | undefined;
}

/** Why something has not been sent. */
export function ProblemList({ view, connection, status }: Props): VNode | null {
  const { trouble, isSyncing } = connection;
  const { count = 0, first = [] } = status?.leftOut ?? {};
  // Until a pass has ended well, the destination may not have said which types it takes.
  const unsupported = trouble || isSyncing ? [] : (status?.pending.unsupported ?? []);
  const types = unsupported.filter(isPrimaryType).map((type) => say(`type_${type}`));
  const sentences = [
    trouble && failureText(trouble),
    types.length > 0 && say('sync_unsupported_types', { types: types.join(', ') }),
    status?.unclaimedFiles && say('sync_unclaimed_files', { count: status.unclaimedFiles }),
    count > 0 && view.leftOutText?.(count),
  ].filter((text) => typeof text === 'string');
  if (sentences.length === 0 && count === 0) return null;
  return (
    <ul class="problems">
      {sentences.map((text) => (
        <li key={text}>{text}</li>
      ))}
      {first.map(({ record, reason }, index) => (
        <li key={record?.id ?? index}>
          {record && isPrimaryType(record.type) && (
            <>
              <a href={hrefOf({ list: record.type }, record.id)}>
                {titleOf(record) || say(`type_${record.type}`)}
              </a>
              {' — '}
            </>
          )}
          {explain(reason)}
        </li>
      ))}
      {count > first.length && (
        <li>{say('notice_more_problems', { count: count - first.length })}</li>
      )}
    </ul>
  );
}

function failureText({ notice, retryAt }: SyncFailure): string {
  const retry =
    retryAt && say('locker_retry', { time: formatClock(new Date(retryAt).toISOString()) });
  return [explain(notice), say('locker_untouched'), retry].filter(Boolean).join(' ');
}
