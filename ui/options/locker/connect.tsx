import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { problem } from '../../../src/model/notices.ts';
import type { PrimaryType } from '../../../src/model/service-types.ts';
import { lockerOrigin, originPattern, USUAL_PORT } from '../../../src/sync/address.ts';
import { say } from '../../shared/format.ts';
import { service } from '../../shared/service.ts';
import { useTask } from '../dialog.tsx';
import { TypeChoices } from './type-choices.tsx';

/** Call it straight from a click, or the browser will not ask for the locker's host. */
export async function connectTo(address: string, kept: PrimaryType[]): Promise<void> {
  const origin = lockerOrigin(address);
  if (!(await browser.permissions.request({ origins: [originPattern(origin)] })))
    throw problem('no_permission', { site: new URL(origin).host });
  await service.connectLocker(origin, kept);
}

export function Connect(): VNode {
  const task = useTask();
  const [kept, setKept] = useState<PrimaryType[]>([]);
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const address = `${new FormData(event.target as HTMLFormElement).get('address')}`;
    if (!task.isBusy) void task.run(() => connectTo(address, kept));
  }
  return (
    <>
      <form class="card panel" onSubmit={submit}>
        <h2>{say('locker_connect_title')}</h2>
        <p class="muted">{say('locker_connect_body')}</p>
        <div class="field">
          <label for="address">{say('locker_address')}</label>
          <input
            id="address"
            name="address"
            required
            inputMode="url"
            spellcheck={false}
            placeholder="locker.example"
          />
        </div>
        <TypeChoices kept={kept} onChange={setKept} />
        {task.failure}
        <div class="actions">
          <button type="submit" class="primary" aria-disabled={task.isBusy}>
            {say(task.isBusy ? 'locker_approving' : 'locker_connect')}
          </button>
        </div>
      </form>
      <section class="card panel">
        <h2>{say('locker_none_title')}</h2>
        <p class="muted">{say('locker_none_body', { address: `127.0.0.1:${USUAL_PORT}` })}</p>
      </section>
    </>
  );
}
