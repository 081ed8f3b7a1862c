import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { countRecords } from '../../src/archive/reading.ts';
import { PRIMARY_TYPES, type PrimaryType } from '../../src/model/service-types.ts';
import { formatCount, say } from '../shared/format.ts';
import { Icon, type IconName } from '../shared/icon.tsx';
import { service } from '../shared/service.ts';
import { Accounts } from './accounts.tsx';
import { Loaded, loadedValue, useLive } from './live.tsx';
import { RecordList } from './record-list.tsx';
import { type Route, recordsHref, useRoute } from './route.ts';
import { Welcome } from './welcome.tsx';

type Counts = Record<PrimaryType, number>;

/** The other types appear once they have a record. */
const ALWAYS_LISTED: PrimaryType[] = ['bill', 'message', 'contact', 'file'];

export function App(): VNode {
  const live = useLive((db) => countRecords(db), []);
  const counts = loadedValue(live);
  const route = resolve(useRoute(), counts);
  const main = useRef<HTMLElement>(null);

  const title = titleOf(route);
  useEffect(() => {
    document.title = `${title} · Garner`;
  }, [title]);
  useEffect(() => {
    const markSeen = (): void => {
      if (!document.hidden) service.markSeen().catch(() => {});
    };
    markSeen();
    document.addEventListener('visibilitychange', markSeen);
    return () => document.removeEventListener('visibilitychange', markSeen);
  }, []);

  const current = route.view === 'records' ? route.type : route.view;
  const types = PRIMARY_TYPES.filter(
    (type) => ALWAYS_LISTED.includes(type) || counts?.[type] || type === current,
  );
  return (
    <div class="app">
      <nav class="sidebar" aria-label={say('navigation')}>
        <button type="button" class="skip" onClick={() => main.current?.focus()}>
          {say('skip_to_content')}
        </button>
        <p class="brand">
          <img src="/icons/garner.svg" alt="" width="28" height="28" />
          Garner
        </p>
        <ul>
          {types.map((type) => (
            <NavItem
              key={type}
              href={recordsHref(type)}
              icon={type}
              isCurrent={current === type}
              count={counts?.[type]}
              label={say(`type_${type}`)}
            />
          ))}
        </ul>
        <ul>
          <NavItem
            href="#/accounts"
            icon="accounts"
            isCurrent={current === 'accounts'}
            label={say('nav_accounts')}
          />
          <NavItem
            href="#/welcome"
            icon="help"
            isCurrent={current === 'welcome'}
            label={say('nav_welcome')}
          />
        </ul>
      </nav>
      <main ref={main} tabIndex={-1}>
        <Loaded live={live}>
          {(loaded) => {
            if (route.view === 'records')
              return <RecordList route={route} total={loaded[route.type]} />;
            return route.view === 'accounts' ? <Accounts /> : <Welcome />;
          }}
        </Loaded>
      </main>
    </div>
  );
}

/** With no view in the address: the first type that has records, or else the welcome. */
function resolve(route: Route, counts: Counts | undefined): Route {
  if (route.view !== 'start' || !counts) return route;
  const type = PRIMARY_TYPES.find((candidate) => counts[candidate] > 0);
  return type ? { view: 'records', type, page: 1 } : { view: 'welcome' };
}

function titleOf(route: Route): string {
  if (route.view === 'records') return say(`type_${route.type}`);
  return say(route.view === 'start' ? 'navigation' : `nav_${route.view}`);
}

interface NavItemProps {
  href: string;
  icon: IconName;
  label: string;
  isCurrent: boolean;
  count?: number;
}

function NavItem({ href, icon, label, isCurrent, count }: NavItemProps): VNode {
  return (
    <li>
      <a href={href} aria-current={isCurrent ? 'page' : undefined}>
        <Icon name={icon} />
        {label}
        {count ? <span class="count">{formatCount(count)}</span> : null}
      </a>
    </li>
  );
}
