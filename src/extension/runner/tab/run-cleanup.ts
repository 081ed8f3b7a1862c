import browser from 'webextension-polyfill';
import { notice } from '../../../core/model/notices.ts';
import type { Run } from '../../../core/model/runs.ts';
import { type Database, writeTo } from '../../archive/database.ts';
import { clearBundleRun } from '../../platform/bundle-apis.ts';

// Session storage outlives the service worker but not the browser, just as tab ids do.
const TAB_PREFIX = 'run-tab:';

export function rememberTab(id: number): Promise<void> {
  return browser.storage.session.set({ [TAB_PREFIX + id]: id });
}

export function forgetTab(id: number): Promise<void> {
  return browser.storage.session.remove(TAB_PREFIX + id);
}

/** Tidies up after runs that died with the service worker. Call it before any run starts. */
export async function cleanUpInterruptedRuns(db: Database): Promise<void> {
  for (const [key, id] of Object.entries(await browser.storage.session.get())) {
    if (!key.startsWith(TAB_PREFIX) || typeof id !== 'number') continue;
    await browser.tabs.remove(id).catch(() => {});
    await forgetTab(id);
  }
  await Promise.all([browser.scripting.unregisterContentScripts(), clearBundleRun()]);
  const interrupt = (run: Run): void => {
    run.status = 'incomplete';
    run.endedAt = run.log.at(-1)?.time ?? run.startedAt;
    run.step = undefined;
    run.problems.unshift(notice('interrupted', {}));
  };
  await writeTo(db, 'runs', (runs) => runs.where({ status: 'running' }).modify(interrupt));
}
