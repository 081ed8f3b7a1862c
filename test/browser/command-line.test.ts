import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { syncSite } from '../../src/cli/sync-site.ts';
import { english } from '../../src/core/model/locales.ts';
import { chromiumFlags } from '../support/chromium-flags.ts';
import { runCommand } from '../support/command.ts';
import { hangAfter, PDF, serveDemoShop } from '../support/demo-shop.ts';
import { launch, launchForTest } from '../support/extension.ts';
import { scratchFolder } from '../support/folders.ts';
import { redirect, sendHtml, startWeb } from '../support/web.ts';

let web;

beforeAll(async () => {
  web = await startWeb();
});

afterAll(() => web?.close());

function garner(
  args,
  { flags = [...web.flags, ...chromiumFlags({ isolation: true })], env, onStart } = {},
) {
  return runCommand([...args, '--', ...flags], { env, onStart });
}

async function syncJson(url, ...args) {
  const { code, stdout } = await garner(['sync', url, '--headless', '--json', ...args]);
  return { code, ...JSON.parse(stdout) };
}

/** A link on another host that signs the visitor in, as one in a shop's mail would. */
async function signInLink(shop) {
  const { email, password } = shop.customer;
  const form = `<form method="post" action="${shop.url}sign-in"><input type="hidden" name="email" value="${email}">
    <input type="hidden" name="password" value="${password}"></form><script>document.forms[0].submit()</script>`;
  return web.serve(`link.${shop.host}`, ({ url }, response) =>
    url === '/' ? redirect(response, '/on') : sendHtml(response, form),
  );
}

test('the demo’s browser keeps downloads by name, and offers to save no password', async () => {
  const [profile, downloads] = [scratchFolder(), scratchFolder()];
  mkdirSync(join(profile, 'Default'));
  const preferences = { download: { default_directory: downloads } };
  writeFileSync(join(profile, 'Default/Preferences'), JSON.stringify(preferences));
  const garner = await launchForTest(web, { profile });
  const link = '<a download="bills.csv" href="data:,1">Export</a>';
  const { page } = await garner.open(web.serve('saving.test', (_, to) => sendHtml(to, link)));
  await garner.browser.stopOfferingToSavePasswords();
  await garner.browser.release();
  await page.getByRole('link').click();
  await expect.poll(() => existsSync(join(downloads, 'bills.csv'))).toBe(true);
  await page.goto('chrome://settings');
  expect(
    await page.evaluate(() => chrome.settingsPrivate.getPref('credentials_enable_service')),
  ).toMatchObject({ value: false });
});

test('garner sync follows redirects, and --profile keeps the archive and the session', async () => {
  const shop = serveDemoShop(web, 2);
  const profile = ['--profile', join(scratchFolder(), 'new folder')];
  const first = await syncJson(await signInLink(shop), ...profile);
  expect(first.code).toBe(0);
  expect(first.run).toEqual({
    connector: 'demo',
    account: 'demo@shop.example',
    status: 'ok',
    created: 5,
    updated: 0,
    unchanged: 0,
    expected: 2,
    problems: [],
  });
  expect(first.records.map(({ type }) => type).sort()).toEqual([
    'bill/demo',
    'bill/demo',
    'file/demo',
    'file/demo',
    'identity/demo',
  ]);
  expect(Object.keys(first.records[0])).toEqual(['id', 'type', 'body']);

  const second = await syncJson(shop.url, ...profile);
  expect(second).toMatchObject({
    code: 0,
    run: { created: 0, unchanged: 5 },
    records: first.records,
  });
  expect(shop.asked(PDF)).toHaveLength(2);
});

test('garner sync, interrupted half-way, keeps its session and carries on the next time', async () => {
  const shop = serveDemoShop(web, 8);
  const profile = ['--profile', scratchFolder()];
  hangAfter(shop, PDF, 5);
  let child;
  const first = garner(['sync', await signInLink(shop), '--headless', ...profile], {
    onStart: (started) => {
      child = started;
    },
  });
  await expect.poll(() => shop.asked(PDF)).toHaveLength(8);
  child.kill('SIGINT');
  expect(await first).toMatchObject({ code: 1, stderr: expect.stringContaining('Stopped.') });

  shop.fault = () => false;
  expect((await syncJson(shop.url, ...profile)).run).toMatchObject({
    status: 'ok',
    created: 6,
    unchanged: 11,
  });
});

test('garner sync exits 1 with the problem when a run is incomplete', async () => {
  const shop = serveDemoShop(web, 1);
  shop.fault = ({ url }, response) => PDF.test(url) && sendHtml(response, '<html>No</html>');
  const { code, stdout, stderr } = await garner(['sync', await signInLink(shop), '--headless']);
  expect([code, stdout]).toEqual([1, 'incomplete: 1 new bill (demo@shop.example)\n']);
  expect(stderr).toContain('The site sent a web page in its place.');
});

test.each([
  ['a known site’s sign-in page', () => serveDemoShop(web).url, 'signed-out', /Sign in to demo/],
  [
    'a site that is down',
    () => web.serve('down.test', (_, response) => response.destroy()),
    'failed',
    /down.test did not answer/,
  ],
])('headless, %s ends the run with its cause', async (_, serve, status, cause) => {
  expect(await syncJson(serve())).toMatchObject({
    code: 1,
    run: { status, problems: [expect.stringMatching(cause)] },
    records: [],
  });
});

// These are the command's own steps, in a browser that they share.
describe('without the command', () => {
  let shared;

  beforeAll(async () => {
    shared = await launch(web);
  });

  afterAll(() => shared?.close());

  test.each([
    [
      'a stranger’s sign-in page',
      () => web.serve('sso.test', (_, response) => sendHtml(response, '<input type="password">')),
      'signed-out',
      /Sign in to sso/,
    ],
    [
      'an unknown site',
      () => web.serve('plain.test', (_, response) => sendHtml(response, '<p>Hello')),
      'failed',
      /found no bills on this page of plain.test/,
    ],
  ])('%s ends the run with its cause', async (_, serve, status, cause) => {
    const request = { url: serve(), signInTimeout: 1000, onNotice() {} };
    const { run, records } = await syncSite(shared.browser, request);
    expect([run.status, run.problems.map(english.explain), records]).toEqual([
      status,
      [expect.stringMatching(cause)],
      [],
    ]);
  });
});

test.each([
  [['sync', 'shop.example'], {}, 'whole address'],
  [['sync'], {}, 'missing required argument'],
  [['snyc'], {}, /too many arguments|unknown command/],
  [['sync', 'https://shop.test/', '--connector', 'folder'], {}, 'There is nothing at folder'],
  [['--once'], { GARNER_BROWSER: 'no-such-browser' }, 'GARNER_BROWSER is "no-such-browser"'],
])('garner %j names what is wrong on standard error', async (args, env, message) => {
  const { code, stdout, stderr } = await garner(args, { env });
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(message);
});
