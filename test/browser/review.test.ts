import { afterAll, beforeAll, expect, test } from 'vitest';
import { launch } from '../support/extension.ts';
import { drop, goTo, importFile, rowsOf } from '../support/household.ts';
import { checkLooks } from '../support/looks.ts';
import {
  mixedDocuments,
  PASSWORD,
  plainInvoice,
  printed,
  unclearInvoice,
} from '../support/mixed-documents.ts';
import { startWeb } from '../support/web.ts';

// The tests follow one person's documents, so each builds on the one before.
let web, garner, page, files;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
  page = await garner.options('#/import');
  page.on('pageerror', (error) => expect.soft(error).toBeUndefined());
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

const button = (name) => page.getByRole('button', { name, exact: true });
const link = (name) => page.getByRole('main').getByRole('link', { name, exact: true });
const field = (name) => page.getByLabel(name, { exact: true });
const rowOf = (name) => page.getByRole('listitem').filter({ has: button(name) });
const textOf = (locator) => expect.poll(() => locator.innerText());

async function totals() {
  await goTo(page, '#/bill');
  await page.getByRole('heading', { name: 'Bills' }).waitFor();
  return page.locator('.summary').innerText();
}

test('twenty mixed files are one list, which asks once for a password and names the bad ones', async () => {
  files = await mixedDocuments();
  expect(Object.keys(files)).toHaveLength(20);
  await drop(page, files);
  await field('Password').fill('a guess');
  await page.keyboard.press('Enter');
  await page.getByText('That password does not open this PDF.').waitFor();
  await page.getByRole('heading', { name: '20 files', exact: true }).waitFor();
  await textOf(rowOf('volt-january.pdf')).toMatch(
    /Volt Energy Ltd · VE-101 · Jan 15, 2025\s+€60.00/,
  );
  await checkLooks(page, 'import-many');
  await page.keyboard.type(PASSWORD);
  await page.keyboard.press('Enter');
  await field('Password').waitFor({ state: 'detached' });

  await page.getByRole('button', { name: 'Problems 2' }).click();
  await textOf(rowOf('cut-short.pdf')).toContain('damaged');
  await textOf(rowOf('budget.xlsx')).toContain('CSV');
  expect(await garner.entries()).toBe(0);

  await button('Import all 19 files').click();
  await page.getByText('2 bills need review').waitFor();
  await page.getByText(/^13 new bills, 1 new paper, 4 new messages, 1 new contact/).waitFor();
});

test('unclear bills are counted apart until a click and a key settle them', async () => {
  await expect.poll(totals).toMatch(/^13 records · €588.00 and 2 bills to review, about €\d+$/);
  await checkLooks(page, 'bills-to-review');
  await page.getByRole('navigation').getByRole('link', { name: 'Review 2' }).click();
  await page.locator('.sheet img').first().waitFor();
  await page.getByText('Total: click the right value').waitFor();
  await checkLooks(page, 'review');

  await button('This is not a bill').click();
  await page.getByText('Garner did not find this in the document.').waitFor();
  await page.keyboard.press('Control+z');
  await page
    .getByRole('figure', { name: 'Page 2 of 2' })
    .getByRole('button', { name: '118.50' })
    .click();
  expect(await field('Total').inputValue()).toBe('118.50');
  await page.setViewportSize({ width: 360, height: 740 });
  await checkLooks(page, 'review-narrow', { axeIn: [] });
  await page.setViewportSize({ width: 1280, height: 800 });
  await page.keyboard.press('Enter');
  await page.getByText('Garner has learned the layout of Harbour Studios Ltd').waitFor();
  await page.locator('.sheet img').waitFor();
  await field('Date').fill('2025-03-17');
  await checkLooks(page, 'review-photo', { axeIn: [] });
  await page.keyboard.press('Enter');
  await page.getByText('Nothing to review').waitFor();
  await expect.poll(totals).toBe('13 records · €718.50');
});

test('the vendor’s next document needs no review', async () => {
  const april = await unclearInvoice('HS-44', '27 April 2025', 81.5);
  expect(await importFile(page, 'harbour-april.pdf', april)).toBe('1 new bill');
  await expect.poll(totals).toBe('14 records · €800.00');
  expect(await page.getByRole('navigation').getByRole('link', { name: 'Review' }).count()).toBe(0);
});

test('a bill names its sources, and a mail leads to its bill', async () => {
  await goTo(page, '#/bill?from=2025-01-15&to=2025-01-15');
  await expect.poll(() => rowsOf(page)).toEqual([expect.stringContaining('VE-101')]);
  await link('Volt Energy Ltd').click();
  await page.getByText('A file that you imported').waitFor();
  await link('Open the mail').click();
  await link('Volt Energy Ltd · VE-101').click();
  await textOf(page.locator('.facts')).toMatch(/Net\s+€50.00\s+Tax\s+€10.00/);
});

test('a locked file that was skipped is named by a search for bills, and read on its own page', async () => {
  const copy = Buffer.concat([files['phone-february.pdf'], Buffer.from('% saved again\n')]);
  await drop(page, { 'phone-again.pdf': copy });
  await button('Skip, and keep it unread').click();
  await button('Import').click();
  await link('Show').waitFor();
  await goTo(page, '#/bill');
  await button('Find bills in my files and mail').click();
  await link('phone-again.pdf').waitFor();
  await checkLooks(page, 'find-bills', { axeIn: [] });
  await link('phone-again.pdf').click();
  await button('Read as a bill').click();
  await field('Password').fill(PASSWORD);
  await page.keyboard.press('Enter');
  await link('Tern Mobile Ltd · TM-2').click();
});

test('a new bill takes what was typed, and the rest from its file', async () => {
  await link('New bill').click();
  await field('Vendor').fill('Moss & Daughters');
  await page.keyboard.press('Enter');
  await page.getByText('A bill needs this.').first().waitFor();
  const buffer = await plainInvoice('Moss Ltd', 'M-9', '13 May 2025', 10);
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'moss.pdf', mimeType: 'application/pdf', buffer });
  await page.locator('.sheet img').waitFor();
  await checkLooks(page, 'new-bill', { axeIn: ['light'] });
  await button('Save').click();
  await textOf(page.getByRole('article')).toMatch(
    /Moss & Daughters · M-9.*€12.00.*moss.pdf.*Entered by hand/s,
  );
});

test('the filters name what was read in plain words, and have no account for it', async () => {
  await totals();
  const filters = await page.locator('.filters').innerText();
  expect(filters).toContain('Read from documents');
  expect(filters).not.toMatch(/extractor|Account/);
});

test('Review asks again for the password of a PDF whose text it has kept', async () => {
  await goTo(page, '#/bill?q=Tern');
  await link('Tern Mobile Ltd').first().click();
  await link('Check against document').click();
  await field('Password').fill('a guess');
  await page.keyboard.press('Enter');
  await page.getByText('That password does not open this PDF.').waitFor();
  await checkLooks(page, 'review-locked', { axeIn: [] });
  await textOf(page.locator('.sheet')).toContain('only its text is shown');
  await page.keyboard.type(PASSWORD);
  await page.keyboard.press('Enter');
  await page.locator('.sheet img').waitFor();
  await field('Password').waitFor({ state: 'detached' });
});

test('an edit that settles a bill teaches its layout, and what is no bill is kept as a paper', async () => {
  const sum = (number, day, share) =>
    printed([
      [
        'Loft Works Ltd',
        '9 Pier Road, Sligo',
        '',
        'Invoice',
        ['Invoice number', number],
        ['Invoice date', day],
        '',
        ['Whole loft', '€800.00'],
        ['Key money', '€250.00'],
      ],
      ['Your bench', '', ['Your part', share]],
    ]);
  await importFile(page, 'loft-june.pdf', await sum('LW-6', '16 June 2025', '€61.00'));
  await goTo(page, '#/bill?q=LW-6');
  await link('Loft Works Ltd').click();
  await button('Edit').click();
  await page.getByRole('dialog').getByLabel('Amount').fill('61');
  await button('Save').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await importFile(page, 'loft-july.pdf', await sum('LW-7', '16 July 2025', '€39.00'));
  await goTo(page, '#/bill?q=Loft');
  await textOf(page.locator('.summary')).toBe('2 records · €100.00');

  await importFile(
    page,
    'offer.pdf',
    await printed([['Invoice', ['Subtotal', '10.00'], ['VAT 20%', '2.00'], ['Total', '12.00']]]),
  );
  await expect.poll(totals).toMatch(/and 1 bill to review$/);
  await goTo(page, '#/review');
  await button('This is not a bill').click();
  await button('Keep it as a paper').click();
  await page.getByRole('dialog').getByLabel('Date').fill('2025-08-01');
  await checkLooks(page, 'review-paper', { axeIn: [] });
  await page.keyboard.press('Enter');
  await page.getByText('“offer” is now among your papers.').waitFor();
  expect(await button('Undo').count()).toBe(0);
  await goTo(page, '#/paper?q=offer');
  await expect
    .poll(() => rowsOf(page))
    .toEqual([expect.stringMatching(/offer.*Aug 1, 2025.*Saved/s)]);
});
