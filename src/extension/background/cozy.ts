import browser from 'webextension-polyfill';
import { problem } from '../../core/model/notices.ts';
import { originPattern } from '../../core/protocol/locker-address.ts';
import type { CozyApi } from '../api/pages-api.ts';
import { type Database, readSetting } from '../archive/database.ts';
import { askInTab } from '../platform/approval-tab.ts';
import { systemName } from '../platform/browser-info.ts';
import { keptAlive } from '../platform/keep-alive.ts';
import { translator } from '../platform/locale.ts';
import type { CozySync } from '../sync/destinations/cozy/cozy-destination.ts';
import { cozyOrigin } from '../sync/destinations/cozy/cozy-oauth.ts';
import type { LockerSync } from '../sync/destinations/locker/locker-destination.ts';
import type { SyncReason } from '../sync/engine/sync-queue.ts';

/** What a Cozy shares with the locker whose place it takes. */
interface Shared {
  locker: LockerSync;
  setAlarm(): Promise<void>;
  start(reason: SyncReason): void;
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
      const name = translator.say('locker_client_name', { system: await systemName() });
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
