import { fileURLToPath } from 'node:url';
import { noticeOf, Problem } from '../core/model/notices.ts';
import { type BrowserOptions, GarnerBrowser, hasDisplay } from './browser/garner-browser.ts';
import { demoCustomer } from './demo/customers.ts';
import { printBills, printJson, printProgress, printSummary, untilStopped } from './output.ts';
import { readBundle, syncWithBundle } from './sync-bundle.ts';
import { type SyncResult, syncSite } from './sync-site.ts';

const EXTENSION = fileURLToPath(new URL(/* @vite-ignore */ '../chrome', import.meta.url));
const HEADLESS_SIGN_IN = 10_000;
const VISIBLE_SIGN_IN = 300_000;

export interface SyncFlags {
  profile?: string;
  connector?: string;
  headless?: boolean;
  json?: boolean;
}

async function withBrowser<Result>(
  options: Omit<BrowserOptions, 'extension'>,
  work: (browser: GarnerBrowser) => Promise<Result>,
): Promise<Result> {
  const browser = await GarnerBrowser.launch({ ...options, extension: EXTENSION });
  const stopped = untilStopped().then(() => Promise.reject(new Error('Stopped.')));
  try {
    return await Promise.race([work(browser), stopped]);
  } finally {
    if (options.profile) await browser.keepSessions().catch(() => {});
    await browser.close();
  }
}

function reportResult({ run }: SyncResult): number {
  for (const problem of run.problems) printProgress(problem);
  return run.status === 'ok' ? 0 : 1;
}

/** `garner sync`. Resolves to the exit code. */
export async function sync(url: string, options: SyncFlags, flags: string[]): Promise<number> {
  const bundle = options.connector === undefined ? undefined : await readBundle(options.connector);
  const headless = options.headless || !hasDisplay();
  const signInTimeout = headless ? HEADLESS_SIGN_IN : VISIBLE_SIGN_IN;
  const result = await withBrowser(
    { profile: options.profile, headless, flags },
    async (browser) => {
      const request = { url, signInTimeout, onNotice: printProgress };
      const synced = await (bundle
        ? syncWithBundle(browser, bundle, request)
        : syncSite(browser, request));
      // Under cron the browser is never open long enough to read them in the background.
      if (options.profile)
        await browser.service
          .readWaitingDocuments()
          .catch((error: unknown) => printProgress(noticeOf(error)));
      // A profile that is paired sends what it saved before its browser closes.
      for (const { trouble } of await browser.service.syncDestinations('request'))
        if (trouble) printProgress(trouble.notice);
      return synced;
    },
  );
  (options.json ? printJson : printSummary)(result);
  return reportResult(result);
}

/** `garner`. Resolves to the exit code. */
export async function demo(once: boolean, flags: string[]): Promise<number> {
  const customer = demoCustomer();
  const shop = await (await import('./demo/shop.ts')).serveShop(customer);
  const locker = await (await import('./demo/locker.ts')).serveLocker();
  const headless = once || !hasDisplay();
  try {
    return await withBrowser({ headless, flags }, async (browser) => {
      await locker.pair(browser);
      const { page } = await browser.openTab();
      await page.goto(shop.url);
      await page.fill('#password', customer.password);
      if (!headless) {
        await browser.configure({ pinnedToToolbar: true });
        await browser.stopOfferingToSavePasswords();
        await browser.release();
        await page.bringToFront();
        console.error(`The demo shop is at ${shop.url}. Sign in, then click the Garner icon.`);
        console.error(
          `Its locker is at ${locker.url}, with the passphrase ${locker.passphrase}. Ask it as an app would:`,
        );
        console.error(`  curl -H 'Authorization: Bearer ${locker.token}' ${locker.url}/getBills`);
        console.error('Close the browser to end the demo. Its archive and locker are thrown away.');
        await browser.context.waitForEvent('close', { timeout: 0 });
        return 0;
      }
      await Promise.all([page.waitForURL('**/invoices'), page.press('#password', 'Enter')]);
      const request = { url: shop.url, signInTimeout: HEADLESS_SIGN_IN, onNotice: printProgress };
      const result = await syncSite(browser, request);
      printBills(result);
      printSummary(result);
      const trouble = (await browser.service.syncDestination('locker'))?.trouble;
      if (trouble) throw new Problem(trouble.notice);
      console.log(
        `locker: ${await locker.count('Bills')} bills, ${await locker.count('Files')} files`,
      );
      return reportResult(result);
    });
  } finally {
    shop.close();
    await locker.close();
  }
}
