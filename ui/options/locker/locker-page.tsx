import type { VNode } from 'preact';
import { readSetting } from '../../../src/archive/database.ts';
import { say } from '../../shared/format.ts';
import { Loaded, useLive } from '../live.tsx';
import { Connect } from './connect.tsx';
import { Connected } from './connected.tsx';

export function LockerPage(): VNode {
  const live = useLive((db) => readSetting(db, 'locker'), []);
  return (
    <div class="page locker">
      <header class="page-heading">
        <h1>{say('nav_locker')}</h1>
      </header>
      <Loaded live={live}>{(link) => (link ? <Connected link={link} /> : <Connect />)}</Loaded>
    </div>
  );
}
