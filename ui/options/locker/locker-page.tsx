import type { VNode } from 'preact';
import { say } from '../../components/format.ts';
import { useExtension } from '../../shared/clients.ts';
import { Loaded } from '../../views/state/live.tsx';
import { Connect } from './connect.tsx';
import { Connected } from './connected.tsx';
import { CozyConnected } from './cozy-connected.tsx';

export function LockerPage(): VNode {
  const live = useExtension(
    ({ destinations }) => Promise.all([destinations.locker(), destinations.cozy()]),
    [],
  );
  return (
    <div class="page locker">
      <header class="page-heading">
        <h1>{say('nav_locker')}</h1>
      </header>
      <Loaded live={live}>
        {([link, cozy]) => {
          if (link) return <Connected link={link} />;
          return cozy ? <CozyConnected link={cozy} /> : <Connect />;
        }}
      </Loaded>
    </div>
  );
}
