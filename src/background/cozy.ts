import browser from 'webextension-polyfill';
import { type Database, readSetting } from '../archive/database.ts';
import { wording } from '../messaging/locale.ts';
import type { CozyApi } from '../messaging/pages-api.ts';
import { problem } from '../model/notices.ts';
import { originPattern } from '../sync/address.ts';
import type { CozySync } from '../sync/cozy/cozy-sync.ts';
import { cozyOrigin } from '../sync/cozy/pairing.ts';
import type { LockerSync } from '../sync/locker-sync.ts';
import type { Reason } from '../sync/turns.ts';
import { askInTab } from './approval-tab.ts';
import { keptAlive } from './keep-alive.ts';
import { systemName } from './this-browser.ts';

/** What a Cozy shares with the locker whose place it takes. */
interface Shared {
  locker: LockerSync;
  setAlarm(): Promise<void>;
  start(reason: Reason): void;
}

export function cozyApi(
  db: Database,
  cozy: CozySync,
  { locker, setAlarm, start }: Shared,
): CozyApi {
  return {
    async connectCozy(address, kept) {
      const origin = cozyOrigin(address);
      if (!(await browser.permissions.contains({ origins: [originPattern(origin)] })))
        throw problem('no_permission', { site: new URL(origin).host });
      const name = wording.say('locker_client_name', { system: await systemName() });
      await keptAlive(() => cozy.connect(origin, kept, { name, ask: askInTab }));
      await locker.disconnect();
      await setAlarm();
      start('due');
    },
    async disconnectCozy() {
      await cozy.disconnect();
      await setAlarm();
    },
    async keepFromCozy(kept) {
      await cozy.keep(kept);
      start('due');
    },
    async syncCozy(reason = 'request') {
      await keptAlive(() => cozy.sync(reason));
      return readSetting(db, 'cozy');
    },
  };
}
