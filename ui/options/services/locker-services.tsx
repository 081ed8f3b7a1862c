// What runs on the locker, beside the accounts that this browser syncs.

import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import {
  type ServiceList,
  type ServiceView,
  serviceListSchema,
  serviceSchema,
} from '../../../src/core/model/services.ts';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import { Loaded, loadedValue } from '../../views/state/live.tsx';
import { mutate, query, useLocker } from '../locker-client/locker-requests.ts';
import { ServiceCard } from './service-card.tsx';
import { SetUpDialog } from './set-up-dialog.tsx';

/** In milliseconds: while something runs, and otherwise. */
const [POLL_WHILE_RUNNING, POLL_WHILE_IDLE] = [1000, 30_000];

export function LockerServices(): VNode | null {
  const origin = loadedValue(
    useExtension(({ destinations }) => destinations.addressOf('locker'), []),
  );
  return origin ? <ServicesSection origin={origin} /> : null;
}

function ServicesSection({ origin }: { origin: string }): VNode {
  const [polls, setPolls] = useState(0);
  const live = useLocker(
    async () => serviceListSchema.parse(await query({ path: '/services' })),
    [origin, polls],
  );
  const services = loadedValue(live)?.services ?? [];
  useEffect(() => {
    const timer = setTimeout(
      () => setPolls(polls + 1),
      services.some(({ currentRun }) => currentRun) ? POLL_WHILE_RUNNING : POLL_WHILE_IDLE,
    );
    return () => clearTimeout(timer);
  }, [live]);
  // What a run has saved comes to this browser at once.
  const ended = services.flatMap(({ lastRun }) => (lastRun?.created ? lastRun.id : [])).join();
  useEffect(() => {
    if (ended) background.syncDestination('locker').catch(() => {});
  }, [ended]);
  // Kept here, so that what is typed outlasts a poll that fails.
  const [settingUp, setSettingUp] = useState<ServiceView>();

  return (
    <section class="services" aria-labelledby="locker-services">
      <h2 id="locker-services">{say('services_title')}</h2>
      <p class="muted">{say('services_intro')}</p>
      <Loaded live={live}>{(list) => <ServiceCards list={list} onSetUp={setSettingUp} />}</Loaded>
      {settingUp && <SetUpDialog view={settingUp} onClose={() => setSettingUp(undefined)} />}
    </section>
  );
}

function ServiceCards({
  list,
  onSetUp,
}: {
  list: ServiceList;
  onSetUp(view: ServiceView): void;
}): VNode {
  const { isolation, services, shipped } = list;
  const task = useTask();
  /** One that was added and never set up will do. */
  function add(slug: string, body: object): void {
    const spare = services.find((view) => view.slug === slug && !view.isSetUp && !view.account);
    void task.run(async () =>
      onSetUp(
        spare ?? serviceSchema.parse(await mutate({ method: 'POST', path: '/services', body })),
      ),
    );
  }
  return (
    <>
      {isolation !== 'sandbox' && <p class="alert">{say(`services_${isolation}`)}</p>}
      {services.map((view) => (
        <ServiceCard
          key={view.id}
          view={view}
          isSandboxed={isolation === 'sandbox'}
          onSetUp={() => onSetUp(view)}
          onCopy={() => add(view.slug, { copyOf: view.id })}
        />
      ))}
      {task.failure}
      <div class="actions">
        {shipped.includes('imap') && (
          <button
            type="button"
            disabled={task.isBusy}
            onClick={() => add('imap', { shipped: 'imap' })}
          >
            {say('services_add_mailbox')}
          </button>
        )}
      </div>
      <p class="muted">
        {say('services_add_other')} <code>garner service add</code>
      </p>
    </>
  );
}
