import type { VNode } from 'preact';
import { type CozyLink, isCozyStuck } from '../../../src/model/cozy-link.ts';
import { type Backlog, readBacklog } from '../../../src/sync/cozy/backlog.ts';
import { explain, formatCount, say } from '../../shared/format.ts';
import { loadedValue, useLive } from '../live.tsx';
import { titleOf } from '../presentation.ts';
import { hrefOf } from '../route.ts';
import { Connection, type State } from './connection.tsx';

function stateOf(link: CozyLink, backlog: Backlog | undefined): State {
  if (link.isSyncing) return 'syncing';
  if (isCozyStuck(link)) return 'stuck';
  if (link.trouble) return 'offline';
  if (backlog?.total !== 0 || !link.lastSync) return 'waiting';
  return backlog.refusedCount > 0 ? 'stuck' : 'level';
}

export function CozyConnected({ link }: { link: CozyLink }): VNode {
  const backlog = loadedValue(useLive(readBacklog, []));
  return (
    <Connection
      target="cozy"
      link={link}
      state={stateOf(link, backlog)}
      waiting={backlog && <Waiting {...backlog} />}
      leftOut={backlog?.refusedCount ? refusals(backlog) : []}
      remark={say('cozy_one_way')}
    />
  );
}

function Waiting({ total, waiting }: Backlog): VNode {
  if (total === 0) return <>{say('locker_nothing_waiting')}</>;
  const parts = waiting.map(({ type, count }) => `${say(`type_${type}`)} ${formatCount(count)}`);
  return (
    <>
      {say('cozy_records', { count: total })} <span class="muted">({parts.join(', ')})</span>
    </>
  );
}

function refusals({ refused, refusedCount }: Backlog): VNode[] {
  const count = refusedCount - refused.length;
  return [
    <li key="all">{say('cozy_left_out', { count: refusedCount })}</li>,
    ...refused.map(({ record, type, refusal }) => (
      <li key={record.id}>
        <a href={hrefOf({ list: type }, record.id)}>{titleOf(record) || say(`type_${type}`)}</a> —{' '}
        {explain(refusal)}
      </li>
    )),
    ...(count > 0 ? [<li key="more">{say('notice_more_problems', { count })}</li>] : []),
  ];
}
