import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type ConnectionSettings, httpOriginOf } from '../../../src/core/model/connections.ts';
import { type ListedType, PRIMARY_TYPES } from '../../../src/core/model/service-types.ts';
import { type DestinationId, offerOf } from '../../../src/extension/client/destination-status.ts';
import { requestSending } from '../../../src/extension/platform/firefox-data-consent.ts';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { TypeChoices } from './type-choices.tsx';
import { viewOf } from './views/index.ts';

/** Call it straight from a click, or the browser will not ask. */
export async function requestAccess(address: string): Promise<void> {
  const origin = httpOriginOf(address);
  if (origin) await requestSending(origin);
}

/** Call it straight from a click too. */
export async function connectTo(
  id: DestinationId,
  settings: ConnectionSettings,
  types: ListedType[],
): Promise<void> {
  const address = offerOf(id).parseAddress(settings.address);
  await requestAccess(address);
  await background.connectDestination(id, { ...settings, address }, types);
}

export function ConnectForm({ choices }: { choices: [DestinationId, ...DestinationId[]] }): VNode {
  const task = useTask();
  const [types, setTypes] = useState([...PRIMARY_TYPES]);
  // A locker answers as a Cozy does too, so the address cannot tell which is meant.
  const [id, setId] = useState(choices[0]);
  // What was typed outlives a change of mind about which it is.
  const [address, setAddress] = useState('');
  const { Fields, Help } = viewOf(id);

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(event.target as HTMLFormElement));
    if (!task.isBusy) void task.run(() => connectTo(id, { ...fields, address }, types));
  }
  return (
    <>
      <form class="card panel" onSubmit={submit}>
        <h2>{say(`${id}_connect_title`)}</h2>
        <div class="choices" role="radiogroup" aria-label={say('locker_target')}>
          {choices.map((choice) => (
            <label key={choice}>
              <input
                type="radio"
                name="destination"
                checked={id === choice}
                onChange={() => setId(choice)}
              />
              <span>
                {say(`${choice}_choice`)}
                <small class="muted">{say(`${choice}_choice_hint`)}</small>
              </span>
            </label>
          ))}
        </div>
        <p class="muted">{say(`${id}_connect_body`)}</p>
        <Fields value={address} onChange={setAddress} />
        <TypeChoices id={id} ticked={types} onChange={setTypes} />
        {task.failure}
        <div class="actions">
          <button type="submit" class="primary" aria-disabled={task.isBusy}>
            {say(task.isBusy ? `${id}_approving` : 'locker_connect')}
          </button>
        </div>
      </form>
      {Help && <Help />}
    </>
  );
}
