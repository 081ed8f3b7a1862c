import browser from 'webextension-polyfill';
import { describeResult } from '../../core/model/run-result.ts';
import type { Run } from '../../core/model/runs.ts';
import type { Database } from '../archive/database.ts';
import { translator } from '../platform/locale.ts';

const SIGN_IN = 'sign-in ';
const NEWS = 'news ';

/** Tells of a run that nobody watched, if it brought something new or needs a sign-in. */
export async function notifyOfRun(run: Run): Promise<void> {
  const { source, site, status, created, problems } = run;
  const needsSignIn = status === 'signed-out' || problems[0]?.code === 'wrong_account';
  if (
    !(needsSignIn || created > 0) ||
    !(await browser.permissions.contains({ permissions: ['notifications'] }))
  )
    return;
  await browser.notifications.create(`${needsSignIn ? SIGN_IN : NEWS}${source}`, {
    type: 'basic',
    iconUrl: browser.runtime.getURL('icons/128.png'),
    title: site,
    message: needsSignIn ? translator.say('notify_sign_in') : describeResult(translator, run),
  });
}

/** A click on a notification shows what is new, or starts a sync that may ask for the sign-in. */
export function handleNotificationClicks(
  db: Database,
  sync: (source: string) => Promise<unknown>,
): void {
  async function onClicked(id: string): Promise<void> {
    await browser.notifications.clear(id);
    const source = id.slice(id.indexOf(' ') + 1);
    if (!(await db.accounts.get(source))) return;
    const url = browser.runtime.getURL(
      `ui/options.html#/all?${new URLSearchParams({ account: source })}`,
    );
    await (id.startsWith(SIGN_IN) ? sync(source) : browser.tabs.create({ url }));
  }
  // The API is absent until the person has allowed it.
  const listen = (): void => {
    if (browser.notifications?.onClicked.hasListener(onClicked) === false)
      browser.notifications.onClicked.addListener(onClicked);
  };
  listen();
  browser.permissions.onAdded.addListener(listen);
}
