import { once } from 'node:events';
import { createServer } from 'node:http';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { ensureBrowser } from '../../src/cli/browser/find-browser.js';
import { openLocker } from '../support/locker.ts';
import { checkLooks } from '../support/looks.ts';
import { PASSPHRASE } from '../support/owner.ts';
import { garner, registerApp, settled, signedIn } from '../support/settings.ts';

test('the owner gets through the hint, the code, the terms and the limit, and a neighbour gets nothing', async () => {
  const locker = await openLocker();
  const neighbour = createServer((_, reply) => reply.end('Next door'));
  await once(neighbour.listen(0, '127.0.0.1'), 'listening');
  const browser = await chromium.launch({
    executablePath: ensureBrowser(),
    args: ['--host-resolver-rules=MAP * 127.0.0.1'],
  });
  onTestFinished(async () => {
    await browser.close();
    neighbour.close();
    await locker.remove();
  });

  const person = await settled(locker);
  await person.turnOnTwoFactor();
  for (const client_name of ['Budget', 'Garner in Firefox'])
    await (await registerApp(person, { client_name })).approveBy(await signedIn(person));
  const { question } = await registerApp(person, { client_name: 'One more' });
  const host = 'ann.home.localhost';
  const origin = `http://${host}:${locker.port}`;
  await garner(locker, 'instance', 'set', person.host, '--max-clients', '1', '--rename', host);
  const terms = ['--url', 'https://host.test/terms', '--deadline', '2020-01-01'];
  await garner(locker, 'instance', 'terms', host, '2', ...terms);

  const page = await browser.newPage({ viewport: { width: 800, height: 640 } });
  const press = (name) => page.getByRole('button', { name }).first().click();
  async function arriveAt(name, looks) {
    await page.getByRole('heading', { name, level: 1 }).waitFor();
    await page.waitForLoadState();
    if (looks) await checkLooks(page, `locker-${looks}`);
  }
  await page.goto(origin);
  await arriveAt('Sign in', 'sign-in-hint');
  expect(await page.evaluate('getComputedStyle(document.forms[0]).display')).toBe('grid');
  await press('Mail me my hint');
  await arriveAt('Look in your mailbox', 'hint');
  await page.getByRole('link').click();
  await page.getByLabel('Passphrase').fill(PASSPHRASE);
  await press('Sign in');
  await arriveAt('Type the code', 'code');
  await page.getByLabel('Code').fill(person.lastCode());
  await press('Sign in');
  await arriveAt('New terms', 'terms');
  await press('Accept');
  await arriveAt('Your locker');
  await page.goto(origin + question);
  await arriveAt('One more', 'consent-limit');
  await page.goto(
    `${origin}/settings/clients/limit-exceeded?redirect=/settings/install_flagship_app`,
  );
  await arriveAt('Too many', 'limit');
  await press('Revoke');
  await arriveAt('works with Garner', 'install');

  const statusFrom = async (address) => {
    await page.goto(address);
    const ask = async (url) => (await fetch(url, { credentials: 'include' })).status;
    return page.evaluate(ask, `${origin}/settings/instance`);
  };
  const { port } = neighbour.address();
  // The owner's pages may fetch nothing, so this is another address of the same origin.
  expect(await statusFrom(`${origin}/status`)).toBe(200);
  expect(await statusFrom(`http://${host}:${port}/`)).toBe(401);
  expect(await statusFrom(`http://eve.home.localhost:${port}/`)).toBe(401);
});
