import type { VNode } from 'preact';
import { isStuck, type LockerLink } from '../../../src/core/model/locker-link.ts';
import { PRIMARY_TYPES } from '../../../src/core/model/service-types.ts';
import {
  MOST_COUNTED,
  type Waiting as PendingCount,
} from '../../../src/extension/sync/destinations/locker/pending-count.ts';
import { formatDate, say } from '../../components/format.ts';
import { useExtension } from '../../shared/clients.ts';
import { loadedValue } from '../../views/state/live.tsx';
import { Connection, reconnectionAt, type State } from './connection.tsx';
import { LockerAccount } from './locker-account.tsx';
import { Waiting } from './pending-count.tsx';

const FILES_NAMED = 5;

function stateOf(link: LockerLink, waiting: number | undefined): State {
  if (link.isSyncing) return 'syncing';
  if (isStuck(link)) return 'stuck';
  if (link.trouble) return 'offline';
  return waiting === 0 && link.lastSync ? 'level' : 'waiting';
}

export function Connected({ link }: { link: LockerLink }): VNode {
  const waiting = loadedValue(useExtension(({ destinations }) => destinations.pendingCount(), []));
  return (
    <>
      <Connection
        target="locker"
        link={link}
        state={stateOf(link, waiting?.total)}
        waiting={waiting && unsent(waiting)}
        leftOut={skippedFiles(link)}
        remark={link.refilledAt && say('locker_refilled', { date: formatDate(link.refilledAt) })}
      />
      {!reconnectionAt(link, 'locker') && <LockerAccount link={link} />}
    </>
  );
}

function unsent({ total, counts }: PendingCount): VNode {
  return (
    <Waiting
      all={say(total < MOST_COUNTED ? 'locker_changes' : 'locker_many_changes', { count: total })}
      byType={PRIMARY_TYPES.map((type) => ({ type, count: counts[type] ?? 0 }))}
    />
  );
}

function skippedFiles({ skipped }: LockerLink): VNode[] {
  const names = Object.entries(skipped);
  const items = names
    .slice(0, FILES_NAMED)
    .map(([id, name]) => <li key={id}>{say('locker_skipped', { name })}</li>);
  const count = names.length - items.length;
  return count > 0
    ? [...items, <li key="more">{say('notice_more_problems', { count })}</li>]
    : items;
}
