import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { LockerLink, Trouble } from '../../../src/core/model/locker-link.ts';
import type { PrimaryType } from '../../../src/core/model/service-types.ts';
import { requestSending } from '../../../src/extension/platform/data-consent.ts';
import { Dialog, useTask } from '../../components/dialog.tsx';
import { explain, formatClock, formatDate, say } from '../../components/format.ts';
import { service } from '../../shared/service.ts';
import { connectTo } from './connect.tsx';
import { TypeChoices } from './type-choices.tsx';

const TONES = {
  stuck: 'failed',
  syncing: 'running',
  offline: 'incomplete',
  waiting: 'running',
  level: 'ok',
};

export type State = keyof typeof TONES;
type Target = 'locker' | 'cozy';
type Link = Pick<LockerLink, 'origin' | 'kept' | 'trouble' | 'lastSync'>;

const CALLS = {
  locker: { keep: 'keepFromLocker', sync: 'syncLocker', disconnect: 'disconnectLocker' },
  cozy: { keep: 'keepFromCozy', sync: 'syncCozy', disconnect: 'disconnectCozy' },
} as const;

/** Where the person has to connect again, if they were revoked or the server has moved. */
export function reconnectionAt({ origin, trouble }: Link, target: Target): string | undefined {
  const { code, params } = trouble?.notice ?? {};
  if (code === `${target}_revoked`) return origin;
  return code === `${target}_moved` ? `${params?.address}` : undefined;
}

interface Props {
  target: Target;
  link: Link;
  state: State;
  /** What has not been sent yet. */
  waiting: ComponentChildren;
  /** What was left out, as the items of a list. */
  leftOut: VNode[];
  remark?: string;
}

/** How things stand with a locker or a Cozy, and what is sent there. */
export function Connection({ target, link, state, waiting, leftOut, remark }: Props): VNode {
  const { origin, trouble, lastSync } = link;
  const task = useTask();
  const [isLeaving, setLeaving] = useState(false);
  // Shown at once, while the service worker stops a sync that is under way.
  const [kept, setKept] = useState(link.kept);
  const [calls, elsewhere] = [CALLS[target], reconnectionAt(link, target)];

  function keep(types: PrimaryType[]): void {
    setKept(types);
    void task
      .run(() => service[calls.keep](types))
      .then((isSaved) => isSaved || setKept(link.kept));
  }

  async function syncNow(): Promise<void> {
    if (elsewhere) return connectTo(elsewhere, kept, target);
    // The person may have taken the host away in the browser's settings.
    await requestSending(origin);
    await service[calls.sync]();
  }

  return (
    <>
      <section class="card panel">
        <h2>
          {new URL(origin).host}{' '}
          <span class={`pill ${TONES[state]}`} role="status">
            {say(
              target === 'cozy' && state === 'syncing'
                ? 'cozy_state_sending'
                : `locker_state_${state}`,
            )}
          </span>
        </h2>
        <dl class="standing">
          <dt>{say('locker_last_sync')}</dt>
          <dd>{formatDate(lastSync) || say('locker_never')}</dd>
          <dt>{say('locker_waiting')}</dt>
          <dd>{waiting ?? say('loading')}</dd>
        </dl>
        {(trouble || leftOut.length > 0) && (
          <ul class="problems">
            {trouble && <li>{troubleText(trouble)}</li>}
            {leftOut}
          </ul>
        )}
        {remark && <p class="muted">{remark}</p>}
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
            {say(`${target}_open`)}
          </a>
          <button type="button" onClick={() => setLeaving(true)}>
            {say('locker_disconnect')}
          </button>
        </div>
      </section>
      <section class="card panel">
        <TypeChoices target={target} kept={kept} onChange={keep} />
      </section>
      {isLeaving && (
        <Dialog
          title={say(`${target}_disconnect_title`)}
          onClose={() => setLeaving(false)}
          confirm={{ label: say('locker_disconnect'), work: () => service[calls.disconnect]() }}
        >
          <p>{say(`${target}_disconnect_body`)}</p>
        </Dialog>
      )}
    </>
  );
}

function troubleText({ notice, retryAt }: Trouble): string {
  const retry =
    retryAt && say('locker_retry', { time: formatClock(new Date(retryAt).toISOString()) });
  return [explain(notice), say('locker_untouched'), retry].filter(Boolean).join(' ');
}
