import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launchForTest } from '../support/extension.ts';
import { scratchFolder } from '../support/folders.ts';
import { goTo } from '../support/household.ts';
import { checkLooks } from '../support/looks.ts';
import { mailWith } from '../support/readings.ts';
import { startWeb } from '../support/web.ts';
import { zipOf } from '../support/zips.ts';

const FORWARDED = [
  'From: ben@work.example\nSubject: Fwd: figures\nContent-Type: multipart/mixed; boundary=o\n',
  '--o\n\nSee below.\n--o\nContent-Type: message/rfc822\n',
  mailWith('1,2', 'The figures').replace(
    'application/pdf; name=invoice.pdf',
    'text/csv; name=q1.csv',
  ),
  '--o--\n',
].join('\n');

test('a folder with a ZIP in it is imported file by file, and what came can be read and edited', async () => {
  const folder = join(scratchFolder(), '2025');
  mkdirSync(folder);
  writeFileSync(join(folder, '.DS_Store'), 'x');
  writeFileSync(join(folder, 'bank.csv'), 'Date,Payee,Amount\n01/02/2025,Bakery,-2.50\n');
  const takeout = await zipOf({
    'Takeout/Mail/All mail.mbox': `From - Fri Mar 14 09:30:00 2025\n${FORWARDED}`,
    'Takeout/Contacts/All Contacts/All Contacts.csv': 'First Name,Last Name\nAda,Sample\n',
    'Takeout/Drive/pay.pdf': ['%PDF-1.4', { password: 'secret' }],
  });
  writeFileSync(join(folder, 'takeout-20251201T101500Z-001.zip'), takeout);

  const web = await startWeb();
  onTestFinished(() => web.close());
  const page = await (await launchForTest(web)).options('#/import');
  const button = (name) => page.getByRole('button', { name, exact: true });
  const listed = page.getByRole('heading', { name: '4 files', exact: true });

  await page.locator('input[webkitdirectory]').setInputFiles(folder);
  await listed.waitFor();
  await button('Clear the list').click();
  // Only the browser's own input gives a drop the entries of a real folder.
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, x: 600, y: 400, data });
  await listed.waitFor();
  await page.getByText('This file is locked inside its ZIP.').waitFor();
  await checkLooks(page, 'import-folder', { axeIn: ['light'] });
  await page.getByRole('button', { name: /February 1, 2025|Feb 1, 2025/ }).click();
  await button('Import all 3 files').click();
  await page.getByText(/^(?:1 new \w+(?:, )?){3}/).waitFor();

  await goTo(page, '#/message');
  await page.getByText('Fwd: figures').click();
  await page.getByRole('heading', { name: 'The figures' }).waitFor();
  await page.locator('.attached-mail').getByText('It is attached.').waitFor();
  await page.getByRole('link', { name: 'Download q1.csv' }).waitFor();
  await checkLooks(page, 'forwarded-mail', { axeIn: ['light'] });

  await goTo(page, '#/transaction');
  await page.getByRole('link', { name: 'Bakery' }).click();
  await button('Edit').click();
  const label = page.getByRole('dialog').getByRole('textbox').first();
  await label.fill('  ');
  await button('Save').click();
  await page.getByText('This cannot be left empty.').waitFor();
  expect(await label.getAttribute('aria-invalid')).toBe('true');
  await checkLooks(page, 'edit-fault', { axeIn: [] });
  await page.keyboard.type('Baker');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Baker', exact: true }).waitFor();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
});
