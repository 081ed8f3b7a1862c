// Every page and dialog in French, whose words are the longer, in a wide window and a narrow one.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PAGES } from '../../ui/views/state/route.ts';
import { storedLocker } from '../formats/lockers.ts';
import { launchOn } from '../formats/profiles.ts';
import { LOCKER_HOST, storedSets } from '../formats/samples.ts';
import { ROOT } from '../support/folders.ts';
import { checkLooks } from '../support/looks.ts';
import { serveLocker } from '../support/proxied-locker.ts';
import { startWeb } from '../support/web.ts';

const WORDS = JSON.parse(readFileSync(join(ROOT, 'public/_locales/fr/messages.json')));
const WIDTHS = { wide: 1280, narrow: 360 };
/** By page, the buttons that open one. */
const DIALOGS = {
  bill: ['export', 'sharing_ask'],
  accounts: ['account_range', 'account_remove'],
  connectors: ['bundles_from_address'],
  locker: ['security_change', 'locker_disconnect'],
};

test('each page and dialog fits, in French', async () => {
  const [web, set] = [await startWeb(), storedSets().at(-1)];
  onTestFinished(web.close);
  const locker = await serveLocker(web, { host: LOCKER_HOST, garner: await storedLocker(set) });
  vi.stubEnv('LANGUAGE', 'fr');
  onTestFinished(vi.unstubAllEnvs);
  const garner = await launchOn(web, JSON.parse(set.unpacked('browser.json')), ['--lang=fr']);
  await garner.browser.grant([`${locker.url}*`]);
  await garner.service.syncDestination('locker');
  const page = await garner.options();

  async function look(name) {
    await expect.poll(() => page.getByText(WORDS.loading.message).count()).toBe(0);
    for (const [size, width] of Object.entries(WIDTHS)) {
      await page.setViewportSize({ width, height: 800 });
      await checkLooks(page, `fr-${name}-${size}`, { axeIn: size === 'narrow' ? ['light'] : [] });
    }
  }
  async function visit(name, hash = name) {
    await page.goto(garner.browser.pageUrl(`options.html#/${hash}`));
    await page.locator('main h1, main h2').locator('visible=true').first().waitFor();
    await expect.poll(() => page.locator('main').evaluate((main) => main.scrollTop), name).toBe(0);
    await look(name);
  }
  async function open(...labels) {
    for (const label of labels) {
      await page.getByRole('button', { name: WORDS[label].message }).first().click();
      await page.getByRole('dialog').waitFor();
      await look(label);
      await page.keyboard.press('Escape');
    }
  }

  const { Bills, Messages, Contacts } = set.expected.records;
  for (const name of [
    'bill',
    'transaction',
    'file',
    'contact',
    'message',
    'link',
    'photo',
    'trash',
    ...PAGES,
  ]) {
    await visit(name);
    await open(...(DIALOGS[name] ?? []));
  }
  await visit('a-mail', `message/${Messages[0].id}`);
  await visit('a-contact', `contact/${Contacts[0].id}`);
  await page.getByText('13 mars', { exact: true }).waitFor();
  await visit('a-bill', `bill/${Bills.find(({ tag }) => tag).id}`);
  await open('edit');
  await page.getByRole('button', { name: WORDS.delete.message }).first().click();
  await open('erase_ask');
});
