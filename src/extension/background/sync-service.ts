import browser from 'webextension-polyfill';
import { problem } from '../../core/model/notices.ts';
import { lockerOrigin, originPattern } from '../../core/protocol/locker-address.ts';
import type { CozyApi, LockerApi } from '../api/pages-api.ts';
import type { Archive } from '../archive/archive.ts';
import { readSetting } from '../archive/database.ts';
import { askInTab } from '../platform/approval-tab.ts';
import { systemName } from '../platform/browser-info.ts';
import { fetchWithConsent } from '../platform/data-consent.ts';
import { keptAlive } from '../platform/keep-alive.ts';
import { translator } from '../platform/locale.ts';
import { CozySync } from '../sync/destinations/cozy/cozy-destination.ts';
import { LockerSync, type Surroundings } from '../sync/destinations/locker/locker-destination.ts';
import { askLocker } from '../sync/destinations/locker/locker-request.ts';
import type { SyncReason } from '../sync/engine/sync-queue.ts';
import { cozyApi } from './cozy.ts';

const ALARMS = { regular: 'locker', retry: 'locker retry' };
const EVERY_MINUTES = 2;
/** A run of commits goes together, at most this many milliseconds after its first. */
const AFTER_CHANGE = 1000;

export interface LockerService {
  api: LockerApi & CozyApi;
  /** Call after each commit. */
  noteChange(): void;
}

/** When the locker or the Cozy is synced: on waking, after a change, on an alarm, and when the person asks. */
export function startLockerSync(archive: Archive): LockerService {
  const timers: Partial<Record<'change' | 'retry', ReturnType<typeof setTimeout>>> = {};
  const surroundings: Surroundings = {
    fetch: fetchWithConsent,
    // A timer dies with the service worker, and an alarm cannot be set for a few seconds.
    wakeAt(when) {
      clearTimeout(timers.retry);
      timers.retry = setTimeout(() => start('due'), when - Date.now());
      void browser.alarms.create(ALARMS.retry, { when });
    },
  };
  const locker = new LockerSync(archive, surroundings);
  const cozy = new CozySync(archive.db, surroundings);
  // The one that is not connected does nothing.
  const sync = (reason: SyncReason): Promise<unknown> =>
    keptAlive(() => Promise.all([locker.sync(reason), cozy.sync(reason)]));
  const start = (reason: SyncReason): void =>
    void sync(reason).catch((error: unknown) => console.warn('Could not sync the locker', error));

  /** A browser may forget its alarms when it closes. */
  async function setAlarm(): Promise<void> {
    if (!(await readSetting(archive.db, 'locker')) && !(await readSetting(archive.db, 'cozy'))) {
      for (const name of Object.values(ALARMS)) await browser.alarms.clear(name);
    } else if (!(await browser.alarms.get(ALARMS.regular))) {
      await browser.alarms.create(ALARMS.regular, { periodInMinutes: EVERY_MINUTES });
    }
  }

  browser.alarms.onAlarm.addListener(({ name }) => {
    if (Object.values(ALARMS).includes(name)) start('due');
  });
  setAlarm().then(
    () => start('due'),
    () => {},
  );

  return {
    noteChange() {
      timers.change ??= setTimeout(() => {
        timers.change = undefined;
        start('change');
      }, AFTER_CHANGE);
    },
    api: {
      ...cozyApi(archive.db, cozy, { locker, setAlarm, start }),
      async connectLocker(address, kept) {
        const origin = lockerOrigin(address);
        if (!(await browser.permissions.contains({ origins: [originPattern(origin)] })))
          throw problem('no_permission', { site: new URL(origin).host });
        const system = await systemName();
        await keptAlive(() =>
          locker.connect(origin, kept, {
            name: translator.say('locker_client_name', { system }),
            ask: askInTab,
          }),
        );
        await cozy.disconnect();
        await setAlarm();
        start('due');
      },
      async disconnectLocker() {
        await locker.disconnect();
        await setAlarm();
      },
      askLocker: (question) => askLocker(archive.db, question),
      async keepFromLocker(kept) {
        await locker.keep(kept);
        start('due');
      },
      async syncLocker(reason = 'request') {
        await sync(reason);
        return readSetting(archive.db, 'locker');
      },
    },
  };
}
