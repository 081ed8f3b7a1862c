import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { requestSending } from '../../../src/messaging/sending-consent.ts';
import { isStuck, type LockerLink } from '../../../src/model/locker-link.ts';
import { PRIMARY_TYPES, type PrimaryType } from '../../../src/model/service-types.ts';
import { countWaiting, MOST_COUNTED } from '../../../src/sync/waiting.ts';
import { explain, formatClock, formatCount, formatDate, say } from '../../shared/format.ts';
import { service } from '../../shared/service.ts';
import { Dialog, useTask } from '../dialog.tsx';
import { loadedValue, useLive } from '../live.tsx';
import { connectTo } from './connect.tsx';
import { LockerAccount } from './locker-account.tsx';
import { TypeChoices } from './type-choices.tsx';

const FILES_NAMED = 5;
const TONES = {
  stuck: 'failed',
  syncing: 'running',
  offline: 'incomplete',
  waiting: 'running',
  level: 'ok',
};

function stateOf(link: LockerLink, waiting: number | undefined): keyof typeof TONES {
  if (link.isSyncing) return 'syncing';
  if (isStuck(link)) return 'stuck';
  if (link.trouble) return 'offline';
  return waiting === 0 && link.lastSync ? 'level' : 'waiting';
}

export function Connected({ link }: { link: LockerLink }): VNode {
  const { origin, trouble, lastSync, refilledAt } = link;
  const task = useTask();
  const [isLeaving, setLeaving] = useState(false);
  // Shown at once, while the service worker stops a sync that is under way.
  const [kept, setKept] = useState(link.kept);
  const waiting = loadedValue(useLive(countWaiting, []));
  const state = stateOf(link, waiting?.total);
  const { code, params } = trouble?.notice ?? {};
  const elsewhere =
    code === 'locker_revoked' ? origin : code === 'locker_moved' && `${params?.address}`;

  function keep(types: PrimaryType[]): void {
    setKept(types);
    void task
      .run(() => service.keepFromLocker(types))
      .then((isSaved) => isSaved || setKept(link.kept));
  }

  async function syncNow(): Promise<void> {
    if (elsewhere) return connectTo(elsewhere, kept);
    // The person may have taken the host away in the browser's settings.
    await requestSending(origin);
    await service.syncLocker();
  }

  return (
    <>
      <section class="card panel">
        <h2>
          {new URL(origin).host}{' '}
          <span class={`pill ${TONES[state]}`} role="status">
            {say(`locker_state_${state}`)}
          </span>
        </h2>
        <dl class="standing">
          <dt>{say('locker_last_sync')}</dt>
          <dd>{formatDate(lastSync) || say('locker_never')}</dd>
          <dt>{say('locker_waiting')}</dt>
          <dd>
            {!waiting && say('loading')}
            {waiting?.total === 0 && say('locker_nothing_waiting')}
            {waiting && waiting.total > 0 && (
              <>
                {say(waiting.total < MOST_COUNTED ? 'locker_changes' : 'locker_many_changes', {
                  count: waiting.total,
                })}{' '}
                <span class="muted">
                  (
                  {PRIMARY_TYPES.flatMap((type) =>
                    waiting.counts[type]
                      ? `${say(`type_${type}`)} ${formatCount(waiting.counts[type])}`
                      : [],
                  ).join(', ')}
                  )
                </span>
              </>
            )}
          </dd>
        </dl>
        <Troubles link={link} />
        {refilledAt && (
          <p class="muted">{say('locker_refilled', { date: formatDate(refilledAt) })}</p>
        )}
        {task.failure}
        <div class="actions">
          <button
            type="button"
            class="primary"
            aria-disabled={task.isBusy}
            onClick={() => task.isBusy || task.run(syncNow)}
          >
            {say(elsewhere ? 'locker_reconnect' : 'locker_sync_now')}
          </button>
          <a class="button" href={origin} target="_blank" rel="noreferrer">
            {say('locker_open')}
          </a>
          <button type="button" onClick={() => setLeaving(true)}>
            {say('locker_disconnect')}
          </button>
        </div>
      </section>
      <section class="card panel">
        <TypeChoices kept={kept} onChange={keep} />
      </section>
      {!elsewhere && <LockerAccount link={link} />}
      {isLeaving && (
        <Dialog
          title={say('locker_disconnect_title')}
          onClose={() => setLeaving(false)}
          confirm={{ label: say('locker_disconnect'), work: () => service.disconnectLocker() }}
        >
          <p>{say('locker_disconnect_body')}</p>
        </Dialog>
      )}
    </>
  );
}

function Troubles({ link: { trouble, skipped } }: { link: LockerLink }): VNode | null {
  const names = Object.entries(skipped);
  if (!trouble && names.length === 0) return null;
  const retry =
    trouble?.retryAt &&
    say('locker_retry', { time: formatClock(new Date(trouble.retryAt).toISOString()) });
  return (
    <ul class="problems">
      {trouble && (
        <li>
          {[explain(trouble.notice), say('locker_untouched'), retry].filter(Boolean).join(' ')}
        </li>
      )}
      {names.slice(0, FILES_NAMED).map(([id, name]) => (
        <li key={id}>{say('locker_skipped', { name })}</li>
      ))}
      {names.length > FILES_NAMED && (
        <li>{say('notice_more_problems', { count: names.length - FILES_NAMED })}</li>
      )}
    </ul>
  );
}
