import browser from 'webextension-polyfill';
import { httpOriginOf } from '../../core/model/connections.ts';
import { problem } from '../../core/model/notices.ts';
import { originPattern } from '../../core/protocol/server-address.ts';
import type { SyncApi } from '../api/pages-api.ts';
import type { Archive } from '../archive/archive.ts';
import { openApprovalTab } from '../platform/approval-tab.ts';
import { systemName } from '../platform/browser-info.ts';
import { hasDataConsent } from '../platform/firefox-data-consent.ts';
import { withKeepAlive } from '../platform/keep-alive.ts';
import { translator } from '../platform/locale.ts';
import { systemClock } from '../platform/timeouts.ts';
import { askLocker } from '../sync/destinations/locker/locker-request.ts';
import { DESTINATIONS } from '../sync/destinations/registry.ts';
import { SyncEngine } from '../sync/engine/sync-engine.ts';
import type { SyncEnvironment } from '../sync/engine/sync-environment.ts';

/** For every destination. Browsers hold alarms under this name already, so it stays. */
const ALARM = 'locker';
const EVERY_MINUTES = 2;

const ENVIRONMENT: SyncEnvironment = {
  fetch: (url, init) => fetch(url, init),
  hasConsent: hasDataConsent,
  keepAlive: withKeepAlive,
  setAlarm: (id, when) => void browser.alarms.create(`${ALARM} retry ${id}`, { when }),
  clock: systemClock,
};

export interface SyncService {
  api: SyncApi;
  /** Call it after each commit, and when a run ends. */
  noteChange(): void;
}

/** Runs the sync engine: on waking, after a change, on an alarm, and when the person asks. */
export function startSync(archive: Archive): SyncService {
  const engine = new SyncEngine(archive, DESTINATIONS, ENVIRONMENT);

  /** A browser may forget its alarms when it closes. */
  async function updateAlarms(): Promise<void> {
    if ((await archive.db.connections.count()) === 0) {
      for (const { name } of await browser.alarms.getAll())
        if (name.startsWith(ALARM)) await browser.alarms.clear(name);
    } else if (!(await browser.alarms.get(ALARM))) {
      await browser.alarms.create(ALARM, { periodInMinutes: EVERY_MINUTES });
    }
  }

  browser.alarms.onAlarm.addListener(({ name }) => {
    if (name.startsWith(ALARM)) engine.startAll('due');
  });
  updateAlarms().then(
    () => engine.startAll('due'),
    () => {},
  );

  return {
    noteChange: () => engine.noteChange(),
    api: {
      async connectDestination(id, settings, types) {
        const origin = httpOriginOf(DESTINATIONS[id].parseAddress(settings.address));
        if (origin && !(await browser.permissions.contains({ origins: [originPattern(origin)] })))
          throw problem('no_permission', { site: new URL(origin).host });
        const clientName = translator.say('locker_client_name', { system: await systemName() });
        await engine.connect(id, settings, types, { clientName, openApprovalTab });
        await updateAlarms();
        engine.startAll('due');
      },
      async disconnectDestination(id) {
        await engine.disconnect(id);
        await updateAlarms();
      },
      async setDestinationTypes(id, types) {
        await engine.setTypes(id, types);
        engine.startAll('due');
      },
      syncDestination: (id) => engine.sync(id, 'request'),
      syncDestinations: (reason) => engine.syncAll(reason),
      askLocker: async (request) => askLocker(await engine.session('locker'), request),
    },
  };
}
