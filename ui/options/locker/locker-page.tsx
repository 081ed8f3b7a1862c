import type { VNode } from 'preact';
import { readSetting } from '../../../src/extension/archive/database.ts';
import { say } from '../../components/format.ts';
import { Loaded, useLive } from '../../views/state/live.tsx';
import { Connect } from './connect.tsx';
import { Connected } from './connected.tsx';
import { CozyConnected } from './cozy-connected.tsx';

export function LockerPage(): VNode {
  const live = useLive(
    (db) => Promise.all([readSetting(db, 'locker'), readSetting(db, 'cozy')]),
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
