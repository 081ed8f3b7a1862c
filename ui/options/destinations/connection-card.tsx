import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Connection, httpOriginOf } from '../../../src/core/model/connections.ts';
import type { ListedType } from '../../../src/core/model/service-types.ts';
import type {
  ConnectionStatus,
  DestinationId,
} from '../../../src/extension/client/destination-status.ts';
import { Dialog, useTask } from '../../components/dialog.tsx';
import { formatDate, say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import { loadedValue } from '../../views/state/live.tsx';
import { connectTo, requestAccess } from './connect-form.tsx';
import { PendingCount } from './pending-count.tsx';
import { ProblemList } from './problem-list.tsx';
import { TypeChoices } from './type-choices.tsx';
import { viewOf } from './views/index.ts';

const TONES: Record<ConnectionStatus['state'], string> = {
  stuck: 'failed',
  syncing: 'running',
  retrying: 'incomplete',
  held: 'incomplete',
  waiting: 'running',
  synced: 'ok',
};

/** Where the person has to connect again, if they were revoked or the server has moved. */
function reconnectAddress({ id, address, trouble }: Connection): string | undefined {
  const { code, params } = trouble?.notice ?? {};
  if (code === `${id}_revoked`) return address;
  return code === `${id}_moved` ? `${params?.address}` : undefined;
}

/** How things stand with a destination, and what is sent there. */
export function ConnectionCard({
  id,
  connection,
}: {
  id: DestinationId;
  connection: Connection;
}): VNode {
  const { address, lastSync } = connection;
  const status = loadedValue(useExtension(({ destinations }) => destinations.statusOf(id), [id]));
  const task = useTask();
  const [isLeaving, setLeaving] = useState(false);
  // Shown at once, while the service worker stops a sync that is under way.
  const [types, setTypes] = useState(connection.types);
  const [view, reconnectAt, origin] = [
    viewOf(id),
    reconnectAddress(connection),
    httpOriginOf(address),
  ];
  const [state, remark] = [status?.state ?? 'waiting', view.remark?.(connection)];

  function tick(ticked: ListedType[]): void {
    setTypes(ticked);
    void task
      .run(() => background.setDestinationTypes(id, ticked))
      .then((isSaved) => isSaved || setTypes(connection.types));
  }

  async function syncNow(): Promise<void> {
    if (reconnectAt) return connectTo(id, { address: reconnectAt }, types);
    // The person may have taken the host away in the browser's settings.
    await requestAccess(address);
    await background.syncDestination(id);
  }

  return (
    <>
      <section class="card panel">
        <h2>
          {origin ? new URL(origin).host : address}{' '}
          <span class={`pill ${TONES[state]}`} role="status">
            {say((state === 'syncing' && view.busyLabel) || `sync_state_${state}`)}
          </span>
        </h2>
        <dl class="sync-facts">
          <dt>{say('locker_last_sync')}</dt>
          <dd>{formatDate(lastSync) || say('locker_never')}</dd>
          <dt>{say('locker_waiting')}</dt>
          <dd>
            {status ? (
              <PendingCount
                total={view.pendingText(status.pending)}
                types={connection.types}
                counts={status.pending.counts}
              />
            ) : (
              say('loading')
            )}
          </dd>
        </dl>
        <ProblemList view={view} connection={connection} status={status} />
        {remark && <p class="muted">{remark}</p>}
        {task.failure}
        <div class="actions">
          <button
            type="button"
            class="primary"
            aria-disabled={task.isBusy}
            onClick={() => task.isBusy || task.run(syncNow)}
          >
            {say(reconnectAt ? 'locker_reconnect' : 'locker_sync_now')}
          </button>
          {origin && (
            <a class="button" href={address} target="_blank" rel="noreferrer">
              {say(`${id}_open`)}
            </a>
          )}
          <button type="button" onClick={() => setLeaving(true)}>
            {say('locker_disconnect')}
          </button>
        </div>
      </section>
      <section class="card panel">
        <TypeChoices id={id} ticked={types} onChange={tick} />
      </section>
      {view.Details && !reconnectAt && <view.Details connection={connection} />}
      {isLeaving && (
        <Dialog
          title={say(`${id}_disconnect_title`)}
          onClose={() => setLeaving(false)}
          confirm={{
            label: say('locker_disconnect'),
            work: () => background.disconnectDestination(id),
          }}
        >
          <p>{say(`${id}_disconnect_body`)}</p>
        </Dialog>
      )}
    </>
  );
}
