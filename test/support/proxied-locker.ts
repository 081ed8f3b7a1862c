import { changeInstance, chosenInstance } from '../../src/locker/admin/instances.ts';
import { tenantOf } from '../../src/locker/store/instances.ts';
import { openSession } from '../../src/locker/store/sessions.ts';
import { lockerCommands } from './command.ts';
import { scratchFolder } from './folders.ts';
import { PASSPHRASE } from './owner.ts';
import { withPassphrase } from './settings.ts';
import { allBut } from './sync-engine.ts';
import { forwardTo } from './web.ts';

let count = 0;

/**
 * A locker behind a proxy that ends TLS, on a host of its own. Set `fault` to answer
 * requests in its place: it returns false to let one through.
 */
export async function serveLocker(
  web,
  {
    smtp,
    onFinished,
    host = `locker${++count}.test`,
    garner = lockerCommands(scratchFolder(onFinished)),
  } = {},
) {
  const running = await garner.start({ smtp }, onFinished);
  await garner.output('instance', 'set', 'localhost', '--rename', host);
  const locker = {
    host,
    garner,
    port: running.port,
    engine: running.engine,
    stop: running.stop,
    app: running.as(await garner.token()),
    fault: () => false,
    asked: (pattern) =>
      web.hits.filter((hit) => hit.host === host && pattern.test(`${hit.method} ${hit.url}`)),
    url: web.serve(host, proxy),
    /** Another person on the same server. Gives the link on which they choose a passphrase. */
    addPerson(name) {
      web.serve(name, proxy);
      return garner.output('instance', 'add', name);
    },
  };
  function proxy(request, response) {
    if (locker.fault(request, response) === false) forwardTo(running.port, request, response);
  }
  return locker;
}

export async function choosePassphrase(page) {
  await page.getByLabel('Passphrase').fill(PASSPHRASE);
  await page.getByLabel('The same again').fill(PASSPHRASE);
  await page.getByRole('button', { name: 'Save and sign in' }).click();
  await page.getByRole('heading', { name: 'Your locker' }).waitFor();
}

/** Gives the locker its passphrase and the browser its owner's session, with no page. */
export async function signInOwner({ context, own }, { engine, host, url }) {
  const instance = await chosenInstance(engine.db, host);
  await changeInstance(engine, instance, await withPassphrase());
  const userAgent = await own.evaluate('navigator.userAgent');
  const value = await openSession(tenantOf(engine, instance), userAgent);
  await context.addCookies([{ name: 'cozysessid', value, url, httpOnly: true, sameSite: 'Lax' }]);
}

/** Clicks a button of the options page, and gives the locker's tab that it opens. */
export async function openLockerTab({ browser }, locker, button) {
  await browser.approve([`${locker.url}*`]);
  const opening = browser.pageAt((url) => url.startsWith(`${locker.url}auth/`));
  await button.click();
  return opening;
}

export async function signIn(page, passphrase = PASSPHRASE) {
  await page.getByLabel('Passphrase').fill(passphrase);
  await page.getByRole('button', { name: 'Sign in' }).click();
}

/** The tab closes under the click. */
export async function answer(page, name) {
  const button = page.getByRole('button', { name });
  await button.waitFor();
  await Promise.all([page.waitForEvent('close'), button.click().catch(() => {})]);
}

/** Connects with no page of Garner's, after choosing the locker's passphrase. */
export async function connect({ browser, service, open }, commands, url, kept = []) {
  const home = (await open(await commands.output('passphrase'))).page;
  await choosePassphrase(home);
  await home.close();
  const { protocol, hostname } = new URL(url);
  await browser.grant([`${protocol}//${hostname}/*`]);
  const approving = browser
    .pageAt((at) => at.includes('/auth/'))
    .then((tab) => answer(tab, 'Allow'));
  await Promise.all([
    approving,
    service.connectDestination('locker', { address: url }, allBut(kept)),
  ]);
}

/** A new locker with a passphrase, to which the extension is connected. `page` is its Locker page. */
export async function pairedLocker(web, garner, options) {
  const locker = await serveLocker(web, options);
  await signInOwner(garner, locker);
  const page = await garner.options('#/locker');
  await page.getByLabel('The locker’s address').fill(locker.host);
  const button = page.getByRole('button', { name: 'Connect', exact: true });
  await answer(await openLockerTab(garner, locker, button), 'Allow');
  await page.getByRole('status').filter({ hasText: 'Up to date' }).waitFor();
  return { locker, page };
}
