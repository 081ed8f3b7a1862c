import type { VNode } from 'preact';
import type { Connection } from '../../../src/core/model/connections.ts';
import { DESTINATION_IDS, offerOf } from '../../../src/extension/client/destination-status.ts';
import { say } from '../../components/format.ts';
import { useExtension } from '../../shared/clients.ts';
import { Loaded } from '../../views/state/live.tsx';
import { ConnectForm } from './connect-form.tsx';
import { ConnectionCard } from './connection-card.tsx';

export function DestinationsPage(): VNode {
  const live = useExtension(({ destinations }) => destinations.connections(), []);
  return (
    <div class="page locker">
      <header class="page-heading">
        <h1>{say('nav_locker')}</h1>
      </header>
      <Loaded live={live}>{(connections) => <Destinations connections={connections} />}</Loaded>
    </div>
  );
}

function Destinations({ connections }: { connections: Connection[] }): VNode {
  const connectionTo = (id: string): Connection | undefined =>
    connections.find((connection) => connection.id === id);
  const [first, ...others] = DESTINATION_IDS.filter(
    (id) => !connectionTo(id) && !offerOf(id).replaces?.some(connectionTo),
  );
  return (
    <>
      {DESTINATION_IDS.map((id) => {
        const connection = connectionTo(id);
        return connection && <ConnectionCard key={id} id={id} connection={connection} />;
      })}
      {first && <ConnectForm key={`${first} ${others}`} choices={[first, ...others]} />}
    </>
  );
}
