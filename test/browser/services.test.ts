// What runs on the locker, from the options page.

import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { launch } from '../support/extension.ts';
import { scratchFolder, suiteHook } from '../support/folders.ts';
import { goTo } from '../support/household.ts';
import { checkLooks } from '../support/looks.ts';
import { sampleMail } from '../support/mail-samples.ts';
import * as mail from '../support/mail-server.ts';
import { pairedLocker } from '../support/proxied-locker.ts';
import { whyNoMailServer, whyNoServices } from '../support/requirements.js';
import {
  buildKonnector,
  CODE,
  LOGIN,
  PASSWORD,
  startWaterworks,
} from '../support/server-konnector.ts';
import { describeNeeding } from '../support/skipping.ts';
import { fakePdf, startWeb } from '../support/web.ts';

const READER = 'reader@mail.example';
const button = (within, name) => within.getByRole('button', { name, exact: true });

describeNeeding(whyNoServices() ?? whyNoMailServer(), 'the locker’s services', () => {
  const onFinished = suiteHook();
  let web, garner, locker, page;

  beforeAll(async () => {
    web = await startWeb();
    onFinished(web.close);
    garner = await launch(web);
    onFinished(garner.close);
    ({ locker, page } = await pairedLocker(web, garner, { onFinished }));
    page.setDefaultTimeout(60_000);
  });

  async function fillIn(page, values) {
    const dialog = page.getByRole('dialog');
    for (const [label, value] of Object.entries(values))
      await dialog.getByLabel(label, { exact: true }).fill(value);
    return button(dialog, 'Save and run');
  }

  test('a konnector is set up, given its code and scheduled, and its bills show with their PDFs', async () => {
    const site = await startWaterworks();
    onTestFinished(site.close);
    await locker.garner.output(
      'service',
      'add',
      await buildKonnector(scratchFolder(), site),
      '--allow',
      site.host,
    );
    site.asksForCode = true;

    await goTo(page, '#/accounts');
    const card = page.getByRole('region', { name: 'Waterworks' });
    await button(card, 'Set up…').click();
    await (await fillIn(page, { 'User name': LOGIN, Password: 'wrong' })).click();
    await card.getByText('The site refused the user name or the password').waitFor();
    await card.scrollIntoViewIfNeeded();
    await checkLooks(page, 'service-refused');

    await button(card, 'Settings…').click();
    await (await fillIn(page, { Password: PASSWORD })).click();
    await card.getByLabel('Code', { exact: true }).fill(CODE);
    await checkLooks(page, 'service-code');
    await button(card, 'Send the code').click();
    await card.getByText(/Last sync.*8 new records and files/).waitFor();
    await card.getByRole('combobox').selectOption('Every day');
    await expect
      .poll(async () => (await locker.app.read('/services/waterworks')).schedule)
      .toBe('daily');
    await card.locator('summary').first().click();
    await card.getByRole('list', { name: 'Log' }).getByText('"password":"[secret]"').waitFor();
    await card.evaluate((element) => element.scrollIntoView());
    await checkLooks(page, 'service-done');

    await goTo(page, '#/bill');
    await expect
      .poll(() => page.locator('tbody tr').filter({ hasText: 'Waterworks' }).count())
      .toBe(3);
    await expect
      .poll(async () => (await garner.store('blobs')).map(({ bytes }) => bytes))
      .toContain(`${fakePdf('/W-2.pdf')}`);
    await goTo(page, '#/identity');
    await page.getByText('Ann Exemple').waitFor();
  });

  test('a mail that comes by IMAP and through Roundcube is one message with two sources', async () => {
    const server = await mail.startMailServer([READER]);
    onTestFinished(server.stop);
    server.deliver(
      READER,
      'INBOX',
      [1, 2, 10].map((number) => sampleMail(number).source),
    );
    const tab = await garner.open(web.serve('mail.test', server.handle));
    await tab.page.fill('#rcmloginuser', READER);
    await tab.page.fill('#rcmloginpwd', mail.PASSWORD);
    await tab.page.press('#rcmloginpwd', 'Enter');
    await tab.page.waitForSelector('#messagelist', { state: 'attached' });
    expect((await garner.sync(tab)).run.status).toBe('ok');

    await garner.service.syncDestination('locker');
    await goTo(page, '#/accounts');
    await button(page, 'Add a mailbox…').click();
    const values = {
      'Mail server': 'mail.localhost',
      Port: `${server.imapPort}`,
      'User name': READER,
      Password: mail.PASSWORD,
    };
    const save = await fillIn(page, values);
    await checkLooks(page, 'service-set-up');
    await locker.garner.output('service', 'allow', 'imap', `mail.localhost:${server.imapPort}`);
    await save.click();
    await page
      .getByRole('region', { name: 'IMAP' })
      .getByText(/Last sync.*new records and files/)
      .waitFor();

    const idsIn = async (path) => (await locker.app.read(path)).map(({ id }) => id).sort();
    for (const source of ['imap', 'roundcube']) {
      const members = await idsIn(`/Me/${source}/getCurrent?type=message`);
      const records = await Promise.all(members.map((id) => idsIn(`/via?id=${id}`)));
      expect(records.flat().sort(), source).toEqual(await idsIn('/getMessages'));
    }
    await garner.service.syncDestination('locker');
    await goTo(page, '#/message');
    const rows = page.locator('tbody tr[aria-rowindex]');
    await rows.first().click();
    for (const source of [/imap/i, /mail\.test/])
      await page.locator('.sources').getByText(source).first().waitFor();
    expect(await rows.count()).toBe(3);
    await checkLooks(page, 'message-two-sources');
  });
});
