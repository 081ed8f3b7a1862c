import type { VNode } from 'preact';
import { type CozyLink, isCozyStuck } from '../../../src/core/model/cozy-link.ts';
import type { Backlog } from '../../../src/extension/sync/destinations/cozy/backlog.ts';
import { explain, say } from '../../components/format.ts';
import { useExtension } from '../../shared/clients.ts';
import { titleOf } from '../../views/record-parts/presentation.ts';
import { loadedValue } from '../../views/state/live.tsx';
import { hrefOf } from '../../views/state/route.ts';
import { Connection, type State } from './connection.tsx';
import { Waiting } from './pending-count.tsx';

function stateOf(link: CozyLink, backlog: Backlog | undefined): State {
  if (link.isSyncing) return 'syncing';
  if (isCozyStuck(link)) return 'stuck';
  if (link.trouble) return 'offline';
  if (backlog?.total !== 0 || !link.lastSync) return 'waiting';
  return backlog.refusedCount > 0 ? 'stuck' : 'level';
}

export function CozyConnected({ link }: { link: CozyLink }): VNode {
  const backlog = loadedValue(useExtension(({ destinations }) => destinations.cozyBacklog(), []));
  return (
    <Connection
      target="cozy"
      link={link}
      state={stateOf(link, backlog)}
      waiting={
        backlog && (
          <Waiting all={say('cozy_records', { count: backlog.total })} byType={backlog.waiting} />
        )
      }
      leftOut={backlog?.refusedCount ? refusals(backlog) : []}
      remark={say('cozy_one_way')}
    />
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
