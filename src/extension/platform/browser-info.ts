import browser from 'webextension-polyfill';
import { problem } from '../../core/model/notices.ts';
import type { BrowserAccess } from '../../kit/launcher.ts';
import type { Manifest } from '../../kit/manifest.ts';
import { type Database, inTransaction, readSetting, writeSetting } from '../archive/database.ts';

const SYSTEMS: Record<string, string> = {
  mac: 'macOS',
  win: 'Windows',
  cros: 'ChromeOS',
  linux: 'Linux',
};

export async function systemName(): Promise<string> {
  const { os } = await browser.runtime.getPlatformInfo();
  return SYSTEMS[os] ?? os;
}

/** What a connector may read of the browser itself, if its manifest asks. */
export function browserAccess(db: Database, { permission, name }: Manifest): BrowserAccess {
  return {
    async name() {
      const fresh = `${await systemName()} ${crypto.randomUUID().slice(0, 8)}`;
      return inTransaction(db, 'rw', ['settings'], async (stores) => {
        const held = await readSetting(stores, 'browserName');
        if (!held) await writeSetting(stores, 'browserName', fresh);
        return held ?? fresh;
      });
    },
    async bookmarks() {
      if (permission !== 'bookmarks') throw problem('no_permission', { site: name });
      return browser.bookmarks.getTree();
    },
  };
}
