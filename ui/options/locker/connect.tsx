import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { PrimaryType } from '../../../src/core/model/service-types.ts';
import { lockerOrigin, USUAL_PORT } from '../../../src/core/protocol/locker-address.ts';
import { requestSending } from '../../../src/extension/platform/data-consent.ts';
import { cozyOrigin } from '../../../src/extension/sync/destinations/cozy/cozy-oauth.ts';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { service } from '../../shared/service.ts';
import { type Target, TypeChoices } from './type-choices.tsx';

/** Call it straight from a click, or the browser will not ask for the locker's host. */
export async function connectTo(
  address: string,
  kept: PrimaryType[],
  target: Target = 'locker',
): Promise<void> {
  const origin = target === 'cozy' ? cozyOrigin(address) : lockerOrigin(address);
  await requestSending(origin);
  await (target === 'cozy'
    ? service.connectCozy(origin, kept)
    : service.connectLocker(origin, kept));
}

export function Connect(): VNode {
  const task = useTask();
  const [kept, setKept] = useState<PrimaryType[]>([]);
  // A locker answers as a Cozy does too, so the address cannot tell which is meant.
  const [target, setTarget] = useState<Target>('locker');
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const address = `${new FormData(event.target as HTMLFormElement).get('address')}`;
    if (!task.isBusy) void task.run(() => connectTo(address, kept, target));
  }
  return (
    <>
      <form class="card panel" onSubmit={submit}>
        <h2>{say(`${target}_connect_title`)}</h2>
        <div class="choices" role="radiogroup" aria-label={say('locker_target')}>
          {(['locker', 'cozy'] as const).map((choice) => (
            <label key={choice}>
              <input
                type="radio"
                name="target"
                checked={target === choice}
                onChange={() => setTarget(choice)}
              />
              <span>
                {say(`${choice}_choice`)}
                <small class="muted">{say(`${choice}_choice_hint`)}</small>
              </span>
            </label>
          ))}
        </div>
        <p class="muted">{say(`${target}_connect_body`)}</p>
        <div class="field">
          <label for="address">{say(`${target}_address`)}</label>
          <input
            id="address"
            name="address"
            required
            inputMode="url"
            spellcheck={false}
            placeholder={target === 'cozy' ? 'name.mycozy.cloud' : 'locker.example'}
          />
        </div>
        <TypeChoices target={target} kept={kept} onChange={setKept} />
        {task.failure}
        <div class="actions">
          <button type="submit" class="primary" aria-disabled={task.isBusy}>
            {say(task.isBusy ? `${target}_approving` : 'locker_connect')}
          </button>
        </div>
      </form>
      {target === 'locker' && (
        <section class="card panel">
          <h2>{say('locker_none_title')}</h2>
          <p class="muted">{say('locker_none_body', { address: `127.0.0.1:${USUAL_PORT}` })}</p>
        </section>
      )}
    </>
  );
}
