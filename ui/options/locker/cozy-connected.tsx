import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { requestSending } from '../../../src/messaging/sending-consent.ts';
import { type CozyLink, isCozyStuck } from '../../../src/model/cozy-link.ts';
import type { PrimaryType } from '../../../src/model/service-types.ts';
import { type Backlog, readBacklog } from '../../../src/sync/cozy/backlog.ts';
import { explain, formatClock, formatCount, formatDate, say } from '../../shared/format.ts';
import { service } from '../../shared/service.ts';
import { Dialog, useTask } from '../dialog.tsx';
import { loadedValue, useLive } from '../live.tsx';
import { titleOf } from '../presentation.ts';
import { hrefOf } from '../route.ts';
import { connectTo } from './connect.tsx';
import { TypeChoices } from './type-choices.tsx';

const STATES = {
  stuck: { tone: 'failed', label: 'locker_state_stuck' },
  sending: { tone: 'running', label: 'cozy_state_sending' },
  offline: { tone: 'incomplete', label: 'locker_state_offline' },
  waiting: { tone: 'running', label: 'locker_state_waiting' },
  level: { tone: 'ok', label: 'locker_state_level' },
} as const;

function stateOf(link: CozyLink, backlog: Backlog | undefined): keyof typeof STATES {
  if (link.isSyncing) return 'sending';
  if (isCozyStuck(link)) return 'stuck';
  if (link.trouble) return 'offline';
  if (backlog?.total !== 0 || !link.lastSync) return 'waiting';
  return backlog.refusedCount > 0 ? 'stuck' : 'level';
}

export function CozyConnected({ link }: { link: CozyLink }): VNode {
  const { origin, trouble, lastSync } = link;
  const task = useTask();
  const [isLeaving, setLeaving] = useState(false);
  // Shown at once, while the service worker stops a sync that is under way.
  const [kept, setKept] = useState(link.kept);
  const backlog = loadedValue(useLive(readBacklog, []));
  const { tone, label } = STATES[stateOf(link, backlog)];
  const { code, params } = trouble?.notice ?? {};
  const elsewhere =
    code === 'cozy_revoked' ? origin : code === 'cozy_moved' && `${params?.address}`;

  function keep(types: PrimaryType[]): void {
    setKept(types);
    void task
      .run(() => service.keepFromCozy(types))
      .then((isSaved) => isSaved || setKept(link.kept));
  }

  async function syncNow(): Promise<void> {
    if (elsewhere) return connectTo(elsewhere, kept, 'cozy');
    // The person may have taken the host away in the browser's settings.
    await requestSending(origin);
    await service.syncCozy();
  }

  return (
    <>
      <section class="card panel">
        <h2>
          {new URL(origin).host}{' '}
          <span class={`pill ${tone}`} role="status">
            {say(label)}
          </span>
        </h2>
        <p class="muted">{say('cozy_one_way')}</p>
        <dl class="standing">
          <dt>{say('locker_last_sync')}</dt>
          <dd>{formatDate(lastSync) || say('locker_never')}</dd>
          <dt>{say('locker_waiting')}</dt>
          <dd>{backlog ? <Waiting backlog={backlog} /> : say('loading')}</dd>
        </dl>
        <Troubles link={link} backlog={backlog} />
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
            {say('cozy_open')}
          </a>
          <button type="button" onClick={() => setLeaving(true)}>
            {say('locker_disconnect')}
          </button>
        </div>
      </section>
      <section class="card panel">
        <TypeChoices target="cozy" kept={kept} onChange={keep} />
      </section>
      {isLeaving && (
        <Dialog
          title={say('cozy_disconnect_title')}
          onClose={() => setLeaving(false)}
          confirm={{ label: say('locker_disconnect'), work: () => service.disconnectCozy() }}
        >
          <p>{say('cozy_disconnect_body')}</p>
        </Dialog>
      )}
    </>
  );
}

function Waiting({ backlog: { total, waiting } }: { backlog: Backlog }): VNode {
  if (total === 0) return <>{say('locker_nothing_waiting')}</>;
  const parts = waiting.map(({ type, count }) => `${say(`type_${type}`)} ${formatCount(count)}`);
  return (
    <>
      {say('cozy_records', { count: total })} <span class="muted">({parts.join(', ')})</span>
    </>
  );
}

function Troubles({
  link: { trouble },
  backlog,
}: {
  link: CozyLink;
  backlog?: Backlog;
}): VNode | null {
  const { refused = [], refusedCount = 0 } = backlog ?? {};
  if (!trouble && refusedCount === 0) return null;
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
      {refusedCount > 0 && <li>{say('cozy_left_out', { count: refusedCount })}</li>}
      {refused.map(({ record, type, refusal }) => (
        <li key={record.id}>
          <a href={hrefOf({ list: type }, record.id)}>{titleOf(record) || say(`type_${type}`)}</a> —{' '}
          {explain(refusal)}
        </li>
      ))}
      {refusedCount > refused.length && (
        <li>{say('notice_more_problems', { count: refusedCount - refused.length })}</li>
      )}
    </ul>
  );
}
