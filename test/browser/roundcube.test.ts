import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launch } from '../support/extension.ts';
import { checkLooks, scrollThrough } from '../support/looks.ts';
import { sampleMail } from '../support/mail-samples.ts';
import { PASSWORD, startMailServer } from '../support/mail-server.ts';
import { whyNoMailServer } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';
import { startWeb } from '../support/web.ts';

const [READER, OTHER] = ['reader@mail.example', 'other@mail.example'];
const SOURCE = /_action=viewsource/;
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

const CARDS = [
  [
    'N:Exemple;Zoë;;;',
    'FN:Zoë Exemple',
    'EMAIL;TYPE=INTERNET,HOME:zoe@sender.example',
    'TEL;TYPE=CELL:+33 1 99 00 00 01',
    'ADR;TYPE=HOME:;;1 rue du Test;Lyon;;69001;France',
  ],
  ['N:Office;Front;;;', 'FN:Front Office', 'EMAIL:shared@office.example'],
  ['N:Office;Back;;;', 'FN:Back Office', 'EMAIL:back@office.example'],
  ['N:Plumber;;;;', 'FN:Plumber', 'TEL:01 99 00 00 02'],
];

async function signIn(page, user) {
  await page.fill('#rcmloginuser', user);
  await page.fill('#rcmloginpwd', PASSWORD);
  await page.press('#rcmloginpwd', 'Enter');
}

// The tests follow one person through time, so each builds on the one before.
describeNeeding(whyNoMailServer(), 'real Roundcube and Dovecot', () => {
  const mails = Array.from({ length: 120 }, (_, index) => sampleMail(index + 1));
  const folders = {
    INBOX: mails.slice(0, 105),
    Sent: mails.slice(105, 110),
    'Archives.Été & 2025': mails.slice(110, 117),
    Unsubscribed: mails.slice(117),
  };
  let web, server, garner, tab;

  beforeAll(async () => {
    [web, server] = await Promise.all([startWeb(), startMailServer([READER, OTHER])]);
    for (const [name, held] of Object.entries(folders)) {
      server.deliver(
        READER,
        name,
        held.map(({ source }) => source),
        { subscribed: name !== 'Unsubscribed' },
      );
    }
    server.deliver(READER, 'Empty', []);
    garner = await launch(web, { toolbar: true });
    tab = await garner.open(web.serve('mail.test', server.handle));
    await signIn(tab.page, READER);
    await tab.page.waitForSelector('#messagelist', { state: 'attached' });

    const cards = CARDS.map((lines) =>
      ['BEGIN:VCARD', 'VERSION:3.0', ...lines, 'END:VCARD', ''].join('\r\n'),
    );
    await tab.page.evaluate(async (file) => {
      const body = new FormData();
      body.set('_token', rcmail.env.request_token);
      body.set('_target', '0');
      body.set('_file[]', new Blob([file]), 'contacts.vcf');
      await fetch('?_task=addressbook&_action=import', { method: 'POST', body });
    }, cards.join(''));
    // The import itself refuses a second contact with the same address.
    server.sql(
      "UPDATE contacts SET email = replace(email, 'back@', 'shared@'), vcard = replace(vcard, 'back@', 'shared@')",
    );
  });

  afterAll(async () => {
    await garner?.close();
    await server?.stop();
    web?.close();
  });

  test('a click on the toolbar icon puts all 120 mails on the options page, still unread', async () => {
    const preferences = server.sql('SELECT preferences FROM users');
    await garner.browser.approve(['https://mail.test/*']);
    const popup = await garner.clickIcon(tab);
    await popup.shows('Your mail, from every folder');
    await popup.press('Allow and sync');
    await expect.poll(popup.text, { timeout: 150_000 }).not.toMatch(/Syncing|Allow and sync/);
    expect(await popup.text()).toContain('120 new messages, 4 new contacts, 12 PDFs, 132 files');
    expect(await popup.text()).toContain('Up to date');
    await popup.close();

    const options = await garner.options('#/message');
    await options.getByText('120 records').waitFor();
    const subjects = await scrollThrough(options, 'a > span:not([class])', 120);
    expect(subjects).toEqual(mails.map(({ subject }) => subject).reverse());

    const mail = mails[29];
    await options.getByRole('searchbox').fill('releve 30 ete facture');
    await options.getByRole('link', { name: mail.subject, exact: true }).click();
    await options.getByText(mail.text, { exact: true }).waitFor();
    await options.getByText('Zoë Exemple <zoe@sender.example>').waitFor();
    for (const { name, bytes } of mail.attachments) {
      const [download] = await Promise.all([
        options.waitForEvent('download'),
        options.getByRole('link', { name: `Download ${name}` }).click(),
      ]);
      expect(download.suggestedFilename()).toBe(name);
      expect(readFileSync(await download.path())).toEqual(bytes);
    }
    await expect
      .poll(() =>
        options.getByAltText('Preview of blé.png').evaluate((image) => image.naturalWidth),
      )
      .toBe(128);
    await checkLooks(options, 'mail');
    await options.goto(garner.browser.pageUrl('options.html#/contact'));
    await options.getByRole('link', { name: 'Zoë Exemple' }).click();
    await options.getByText('1 rue du Test, 69001 Lyon, France', { exact: true }).waitFor();
    await checkLooks(options, 'contacts');

    expect(server.count(READER, 'unseen')).toBe(120);
    expect(server.sql('SELECT preferences FROM users')).toEqual(preferences);
    expect(web.asked('tracker.test')).toEqual([]);
  });

  test('a second sync adds no entry and downloads no mail, and all is held intact', async () => {
    const entries = await garner.entries();
    web.forget();
    const { run, bodies, fileOf } = await garner.sync(tab);
    expect(run).toMatchObject({
      status: 'ok',
      account: READER,
      full: false,
      created: 0,
      updated: 0,
      expected: 120,
    });
    expect(await garner.entries()).toBe(entries);
    expect(web.asked('mail.test', SOURCE)).toEqual([]);
    expect(web.asked('mail.test', /_action=list.*INBOX/)).toHaveLength(1);

    for (const [folder, held] of Object.entries(folders)) {
      for (const { number, subject, text, date, attachments, source } of held) {
        const body = bodies('message').find(
          ({ messageId }) => messageId === `${number}@sender.example`,
        );
        expect(body).toMatchObject({
          subject,
          text,
          date,
          from: 'zoe@sender.example',
          fromName: 'Zoë Exemple',
          to: [READER, OTHER],
          tag: [folder.replace('.', '/')],
        });
        expect(fileOf(body.original).sha256).toBe(sha256(source));
        expect(body.attachments.map(({ file }) => fileOf(file))).toMatchObject(
          attachments.map(({ name, mime, bytes }) => ({ name, mime, sha256: sha256(bytes) })),
        );
      }
    }
    expect(
      bodies('contact')
        .map(({ fullname }) => fullname)
        .sort(),
    ).toEqual(['Back Office', 'Front Office', 'Plumber', 'Zoë Exemple']);
    expect(bodies('identity')).toMatchObject([
      { identifier: READER, contact: { email: [{ address: READER }] } },
    ]);
    expect(await garner.service.checkArchive()).toEqual({ entries, files: 133, damagedFiles: [] });
  });

  test('a later sync fetches only new mail, whatever its headers hold, and updates a contact', async () => {
    const trap = `x");this.add_message_row(999,{},{},false);("<b>`;
    server.deliver(READER, 'INBOX', [
      `Subject: ${trap}\r\n\r\nNo sender, date or id.\r\n`,
      Buffer.from(
        'From: a@sender.example\r\nSubject: Déjà vu\r\nDate: someday\r\n\r\nRaw Latin-1.\r\n',
        'latin1',
      ),
      mails[0].source,
    ]);
    server.sql(
      "UPDATE contacts SET email = 'new@sender.example', vcard = replace(vcard, 'zoe@', 'new@') WHERE email LIKE 'zoe@%'",
    );
    web.forget();
    const { run, bodies } = await garner.sync(tab);
    expect(run).toMatchObject({ status: 'ok', updated: 1, createdByKind: { message: 3, file: 3 } });
    expect(web.asked('mail.test', SOURCE)).toHaveLength(3);
    expect(
      bodies('message')
        .filter(({ date }) => date === null)
        .map(({ subject }) => subject)
        .sort(),
    ).toEqual(['Déjà vu', trap]);
    expect(bodies('contact')).toHaveLength(4);
  });

  test('a session that ends half-way is handed to the person, and the run carries on', async () => {
    server.deliver(
      READER,
      'Later',
      Array.from({ length: 20 }, (_, index) => sampleMail(201 + index).source),
    );
    let sources = 0;
    web.serve('mail.test', (request, response) => {
      if (SOURCE.test(request.url) && ++sources === 9) server.sql('DELETE FROM session');
      server.handle(request, response);
    });
    const id = await garner.start(tab);
    const waiting = await garner.waitForRun(id, ({ step }) => step?.code === 'waiting_for_person');
    expect(waiting.status).toBe('running');
    await signIn(await garner.runPage('mail.test', tab), READER);
    const { run, bodies } = await garner.finish(id);
    expect(run).toMatchObject({ status: 'ok', said: [], createdByKind: { message: 20 } });
    expect(bodies('message')).toHaveLength(143);
    expect(server.count(READER, 'seen')).toBe(0);
  });

  test('a second account, with a threaded inbox, is kept apart and whole', async () => {
    const reply = (number) =>
      `Subject: Re: plan\r\nMessage-ID: <r${number}@x.example>\r\nReferences: <r0@x.example>\r\n\r\n${number}\r\n`;
    server.deliver(OTHER, 'INBOX', [0, 1, 2].map(reply));
    await garner.context.clearCookies();
    await tab.page.goto('https://mail.test/');
    await signIn(tab.page, OTHER);
    await tab.page.waitForSelector('#messagelist', { state: 'attached' });
    await tab.page.evaluate(() =>
      fetch('?_task=mail&_action=list&_mbox=INBOX&_remote=1&_threads=1'),
    );

    const { run, bodies } = await garner.sync(tab);
    expect(run).toMatchObject({ status: 'ok', account: OTHER });
    expect(
      bodies('message')
        .map(({ text }) => text)
        .sort(),
    ).toEqual(['0', '1', '2']);
    expect(await garner.store('accounts')).toHaveLength(2);
  });

  test('signed out, the run says so and saves nothing', async () => {
    await garner.context.clearCookies();
    await tab.page.goto('https://mail.test/');
    const { run } = await garner.sync(tab, { signInTimeout: 0 });
    expect(run).toMatchObject({ status: 'signed-out', created: 0 });
  });
});
