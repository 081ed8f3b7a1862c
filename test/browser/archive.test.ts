import { PDFDocument } from 'pdf-lib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { makeInvoices } from '../../src/cli/demo/customers.ts';
import { openSignedIn, PDF, serveDemoShop } from '../support/demo-shop.ts';
import { launch, launchForTest } from '../support/extension.ts';
import {
  downloadFrom,
  drop,
  exportAs,
  importFile,
  rowsOf,
  unzip,
  vCard,
} from '../support/household.ts';
import { checkLooks } from '../support/looks.ts';
import { PICTURE, sampleMail } from '../support/mail-samples.ts';
import { startWeb } from '../support/web.ts';

// The tests follow one person's archive through time, so each builds on the one before.
let web, garner, shop, tab, page;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
  shop = serveDemoShop(web, 14);
  shop.customer.invoices = makeInvoices(14).filter(({ number }) => number !== 'INV-1006');
  tab = await openSignedIn(garner, shop);
  await garner.sync(tab);
  await garner.documentsRead();
  page = await garner.options('#/bill');
  page.on('pageerror', (error) => expect.soft(error).toBeUndefined());
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

const visit = (hash) => page.evaluate((to) => location.assign(to), hash);
const button = (name) => page.getByRole('button', { name, exact: true });
const record = () => page.getByRole('article');
const dialog = () => page.getByRole('dialog');
const shows = (...rows) =>
  expect.poll(() => rowsOf(page)).toEqual(rows.map((row) => expect.stringMatching(row)));

async function openBill(number) {
  await visit(`#/bill?q=${number}`);
  await shows(new RegExp(number));
  await page.locator('.record-table tbody a').click();
  await record().getByRole('heading', { name: number }).waitFor();
}

test('bills have totals, a chart, a flag for the missing month, and sort in the address', async () => {
  await page.getByText('Demo shop bills monthly, but there is no bill for June 2025.').waitFor();
  await page.getByText(/^13 records · €[\d.]+$/).waitFor();
  const isDrawn = (canvas) =>
    canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
  await expect.poll(() => page.locator('canvas').evaluate(isDrawn)).toBe(true);
  await checkLooks(page, 'bills-overview');

  await page.getByRole('link', { name: 'Amount' }).click();
  const years = page.getByLabel('Year').locator('option');
  expect(await years.allTextContents()).toEqual(['All', '2026', '2025']);
  await page.getByLabel('Year').selectOption('2025');
  await page.reload();
  await page.getByText('11 records · €604.95').waitFor();
  expect(page.url()).toContain('#/bill?from=2025-01-01&to=2025-12-31&sort=-amount');
  await expect.poll(async () => (await rowsOf(page))[0]).toMatch(/INV-1008.*€125.40/s);
});

test('a statement is previewed first, its bad row is named, and its payments find their bills', async () => {
  const statement = [
    'Date;Libellé;Montant',
    '19/03/2025;CB DEMO SHOP;-49,20',
    '20/03/2025;=CMD();-5,00',
    '21/03/2025;Broken;abc12x3',
    '26/04/2025;VIR COLOC;-69,50',
  ].join('\r\n');
  const entries = await garner.entries();
  await drop(page, { 'releve.csv': Buffer.from(statement, 'latin1') });
  await page.getByText('CB DEMO SHOP').waitFor();
  await page.getByText(/line 4/i).waitFor();
  expect(await garner.entries()).toBe(entries);
  await page.getByLabel('Currency').selectOption('EUR');
  await page.getByText('-€49.20').waitFor();
  await checkLooks(page, 'import');
  await button('Import').click();
  await page.getByText('3 new transactions').waitFor();

  expect(await importFile(page, 'again.csv', statement)).toBe('Nothing new');

  await page.getByRole('link', { name: 'Show' }).click();
  await shows(/VIR COLOC/, /=CMD/, /CB DEMO SHOP.*Demo shop · INV-1003/s);
  await checkLooks(page, 'transactions');
  await page.getByLabel('To', { exact: true }).fill('2025-02-28');
  await page.getByText('Nothing matches').waitFor();
  await page.getByLabel('To', { exact: true }).pressSequentially('03');
  await shows(/=CMD/, /CB DEMO SHOP.*-€49.20/s);
  await openBill('INV-1003');
  await record().getByRole('link', { name: 'CB DEMO SHOP' }).waitFor();
  await expect.poll(() => page.getByLabel('To', { exact: true }).inputValue()).toBe('');

  await openBill('INV-1004');
  await button('Link a payment…').click();
  await dialog().getByRole('radio', { name: 'VIR COLOC' }).check();
  await checkLooks(page, 'link-payment');
  await button('Link').click();
  await record().getByRole('link', { name: 'VIR COLOC' }).waitFor();
  await button('Unlink').waitFor();
  await checkLooks(page, 'bill-paid');

  // It has the bill's amount and nothing of its name, so it is a question.
  const question = record().getByRole('group', { name: 'Is this a match?' });
  for (const key of ['n', 'y']) {
    await button('Let Garner choose again').click();
    await question.getByText('does not name the vendor').waitFor();
    if (key === 'y') await checkLooks(page, 'payment-suggested');
    await page.keyboard.press(key);
    await question.waitFor({ state: 'detached' });
  }
  await button('Unlink').waitFor();

  await openBill('INV-1005');
  await button('Link a payment…').click();
  await dialog().getByRole('searchbox').fill('COLOC');
  await dialog().getByRole('radio', { name: 'VIR COLOC' }).check();
  await button('Link').click();
  await dialog().getByRole('link', { name: 'INV-1004' }).waitFor();
  await checkLooks(page, 'payment-taken');
  await button('Cancel').click();
  await record().getByText('No payment is linked').waitFor();
});

test('where a file is unclear the person is asked, and a file that is no use is explained', async () => {
  await drop(page, {
    'dates.csv': 'Date,Description,Amount\n01/02/2025,Bakery,-3.10\n',
    'columns.csv':
      'a,b,c,d\n2025-02-20,Ferry,12.50,7.25\n2025-02-21,Tram,3.10,19.40\n2025-02-22,Bus,8.00,2.75\n',
    'sheet.xlsx': `PK\x03\x04${'\0'.repeat(22)}\x0f\0\0\0xl/workbook.xml`,
  });
  const [dates, columns] = ['dates.csv', 'columns.csv'].map((name) =>
    page.getByRole('region', { name }),
  );
  await page.getByRole('region', { name: 'sheet.xlsx' }).getByText(/CSV/).waitFor();
  await columns.getByLabel('Column 1').selectOption('date');
  await checkLooks(page, 'import-questions');
  await columns.getByLabel('Column 2').selectOption('label');
  await columns.getByLabel('Column 4').selectOption('debit');
  await columns.getByRole('button', { name: 'Preview' }).click();
  await dates.getByRole('button', { name: 'Day first (Feb 1, 2025)' }).click();
  await button('Import all 2 files').click();
  await columns.getByText('3 new transactions').waitFor();
  await visit('#/transaction?to=2025-02-28');
  await shows(/Bus.*-2.75/s, /Tram/, /Ferry/, /Bakery.*Feb 1, 2025/s);
});

test('a statement says that it adds up, and one whose signs are unclear asks', async () => {
  await drop(page, {
    'giro.csv':
      'Date,Text,Amount,Balance\n2024-01-15,Kiosk,-2.00,8.00\n2024-01-16,Toll,-3.00,5.00\n',
    'card.csv': 'Date,Text,Amount\n2024-01-15,Florist,12.50\n2024-01-16,Cinema,9.00\n',
  });
  const [giro, card] = ['giro.csv', 'card.csv'].map((name) => page.getByRole('region', { name }));
  await giro.getByText('adds up to the closing balance, 5.00').waitFor();
  await card.getByText('direction of the amounts is unclear').waitFor();
  await checkLooks(page, 'import-proof');
  await card.getByLabel('Are the signs right?').selectOption('turned');
  await card.getByText('-12.50').waitFor();
  expect(await card.getByText('is unclear').count()).toBe(0);
  for (const file of [giro, card]) await file.getByRole('button', { name: 'Leave out' }).click();
  await visit('#/transaction');
});

test('one search box finds words in PDFs and mail, despite typos and accents, and takes terms', async () => {
  const scan = await PDFDocument.create();
  scan.addPage().drawText('Électricité: relevé du compteur');
  await importFile(page, 'scan 0042.pdf', await scan.save());
  expect(await importFile(page, 'one.eml', sampleMail(10).source)).toBe('1 new message');
  expect(await importFile(page, 'again.eml', sampleMail(10).source)).toBe('Nothing new');

  await page.keyboard.press('/');
  await page.keyboard.type('electricte compt');
  await shows(/scan 0042.pdf/);
  const search = page.getByRole('searchbox');
  expect(await search.inputValue()).toBe('electricte compt');
  await search.fill('deja noel');
  await shows(/Größe 10/);
  // "Exampleton" is only in the invoices' PDFs.
  await search.fill('exampleton march');
  await shows(/INV-1003/);
  await search.fill('demo');
  await page.getByRole('navigation').getByRole('link', { name: 'Transactions 1' }).waitFor();
  await checkLooks(page, 'search');
  await search.fill('amount:100+ OR label:"ferry"');
  await shows(/INV-1008/, /Ferry/);
  await search.fill('amount:100+ AND (vendor:');
  await page.getByRole('alert').getByText('at character 25').waitFor();
  await checkLooks(page, 'search-error');
  await search.fill('zzzzzz');
  await page.getByText('Nothing matches').waitFor();
});

test('edits, tags, deletions and erasures outlast a sync that reads everything again', async () => {
  await openBill('INV-1001');
  await button('Edit').click();
  await dialog().getByLabel('Note').fill('For the accountant');
  await dialog().getByLabel('Amount').fill('70');
  await checkLooks(page, 'edit');
  await button('Save').click();
  await dialog().waitFor({ state: 'detached' });
  await record().getByLabel('Add a tag').fill('tax "25"');
  await page.keyboard.press('Enter');
  await record().getByRole('row', { name: 'Amount 69.5 70' }).waitFor();
  await record().getByRole('link', { name: 'tax "25"' }).click();
  await shows(/INV-1001/);

  for (const number of ['INV-1002', 'INV-1005']) {
    await openBill(number);
    await button('Delete').click();
    await record().getByText('This record is in the trash.').waitFor();
  }
  await button('Erase…').click();
  await checkLooks(page, 'erase');
  await button('Erase for good').click();
  await record().getByText('This record has been erased.').waitFor();

  shop.customer.invoices.at(-1).items[0].name = 'Renamed by the shop';
  web.forget();
  expect((await garner.sync(tab, { everything: true })).run).toMatchObject({
    status: 'ok',
    created: 0,
    updated: 1,
  });
  expect(shop.asked(PDF)).toEqual([]);
  await page.bringToFront();
  await openBill('INV-1001');
  await record().getByRole('cell', { name: 'Renamed by the shop', exact: true }).waitFor();
  expect(await record().locator('.facts').innerText()).toMatch(
    /€70.00.*For the accountant.*tax "25"/s,
  );

  for (const store of ['segments', 'records', 'blobs', 'marks']) {
    expect(JSON.stringify(await garner.store(store))).not.toContain('INV-1005');
  }
  await expect
    .poll(async () => JSON.stringify(await garner.store('texts', 'garner-search')))
    .not.toContain('INV-1005');
  expect(JSON.stringify(await garner.store('texts', 'garner-search'))).toContain('INV-1004');
  await visit('#/trash');
  await shows(/INV-1002/, /INV-1002/);
  await checkLooks(page, 'trash');
  await button('Restore all').click();
  await button('Restore').click();
  await page.getByText('The trash is empty').waitFor();
  await openBill('INV-1002');
});

test('contacts are cards that merge and split, and photos are a grid', async () => {
  await importFile(
    page,
    'phone.vcf',
    vCard('FN:Zoë Roy', 'TEL:+33199000001') +
      vCard('FN:Kim Lee', 'EMAIL:kim@x.example') +
      vCard('FN:K. Lee'),
  );
  await importFile(
    page,
    'mail.vcf',
    vCard('FN:Zoe R', 'TEL:01 99 00 00 01', 'EMAIL:zoe@x.example'),
  );
  await visit('#/contact');
  const cards = page.locator('.record-grid a');
  await expect.poll(() => cards.count()).toBe(3);
  await checkLooks(page, 'contact-cards');
  await cards.filter({ hasText: 'Kim Lee' }).click();
  await button('Merge…').click();
  await dialog().getByRole('radio', { name: 'K. Lee' }).check();
  await button('Merge').click();
  await expect.poll(() => cards.count()).toBe(2);
  await cards.filter({ hasText: 'zoe@x.example' }).click();
  await record().getByRole('heading', { name: 'Sources' }).waitFor();
  await checkLooks(page, 'contact-merged');
  await button('Split off').first().click();
  await expect.poll(() => cards.count()).toBe(3);

  await importFile(page, 'wheat.png', PICTURE);
  await visit('#/photo');
  await expect.poll(() => cards.locator('img').evaluate((image) => image.naturalWidth)).toBe(128);
  await checkLooks(page, 'photos');

  await importFile(
    page,
    'bookmarks.html',
    '<!DOCTYPE NETSCAPE-Bookmark-file-1><DL><DT><A HREF="javascript:alert(1)" ADD_DATE="1700000000">Bookmarklet</A></DL>',
  );
  await visit('#/link');
  await page.getByRole('link', { name: 'Bookmarklet' }).click();
  await record().getByText('javascript:alert(1)', { exact: true }).waitFor();
  expect(await page.locator('a[href^="javascript"]').count()).toBe(0);
  await checkLooks(page, 'links');
});

test('HTML mail shows its own pictures, and runs and fetches nothing', async () => {
  const html = `<style>@import "https://tracker.test/a"; p{background:url(https://tracker.test/b)}</style><link rel="stylesheet" href="https://tracker.test/c">
    <meta http-equiv="refresh" content="0;url=https://tracker.test/d"><h1>Your receipt</h1><p>Thanks</p><img src="cid:logo" alt="Logo"><img src="https://tracker.test/e" alt="">
    <script>parent.pwned = 1</script><img src="x" alt="" onerror="parent.pwned = 1"><a href="javascript:parent.pwned=1">Claim</a> <a href="https://shop.example/">Shop</a>
    <iframe src="https://tracker.test/f"></iframe><form action="https://tracker.test/g"><input name="password"></form>`;
  const source = [
    'From: shop@x.example',
    'Subject: Receipt',
    'Date: 1 Mar 2025 10:00:00 +0000',
    'Content-Type: multipart/related; boundary=b',
    '',
    '--b',
    'Content-Type: text/html',
    '',
    html,
    '--b',
    'Content-Type: image/png',
    'Content-ID: <logo>',
    'Content-Transfer-Encoding: base64',
    '',
    PICTURE.toString('base64'),
    '--b--',
    '',
  ].join('\r\n');
  await importFile(page, 'receipt.eml', source);
  await visit('#/message');
  await page.getByRole('link', { name: 'Receipt' }).click();
  const frame = page.frameLocator('.mail-frame');
  await expect
    .poll(() => frame.getByAltText('Logo').evaluate((image) => image.naturalWidth))
    .toBe(128);
  await frame.getByText('Claim').click();
  expect(await frame.locator('script, iframe, input, link, a[href^="javascript"]').count()).toBe(0);
  await checkLooks(page, 'mail-html');
  expect([await page.evaluate('window.pwned'), web.asked('tracker.test')]).toEqual([undefined, []]);
});

test('a view exports as a ZIP for the accountant, and as CSV, JSON Lines, vCard and mbox', async () => {
  await visit('#/bill?from=2025-01-01&to=2025-03-31');
  await shows(/INV-1003/, /INV-1002/, /INV-1001/);
  await button('Export').click();
  await dialog().getByLabel('Name each file').fill('{vender}');
  await button('Download').click();
  await dialog().getByText('{vender} cannot be used').waitFor();
  await checkLooks(page, 'export');
  await button('Cancel').click();

  const zip = await unzip((await exportAs(page, 'ZIP')).bytes);
  expect(Object.keys(zip)).toEqual([
    'Demo shop/2025-03-17 49.20.pdf',
    'Demo shop/2025-02-10 32.80.pdf',
    'Demo shop/2025-01-03 70.00.pdf',
    'index.csv',
  ]);
  expect(
    (await PDFDocument.load(new Uint8Array(zip['Demo shop/2025-02-10 32.80.pdf']))).getTitle(),
  ).toBe('Invoice INV-1002');
  expect(`${zip['index.csv']}`.split('\r\n')[1]).toMatch(
    /^2025-03-17,Demo shop,INV-1003,,49.2,EUR,,,2025-03-19,.*,Demo shop\/2025-03-17 49.20.pdf,,,,$/,
  );
  expect(`${zip['index.csv']}`).toContain(
    '"Renamed by the shop | 2 × Olive oil, 1 l | 3 × Wildflower honey"',
  );
  const lines = `${(await exportAs(page, 'JSON Lines')).bytes}`
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.at(-1)).toMatchObject({
    type: 'bill',
    // The shop's row, and what was read in its invoice.
    via: [expect.any(String), expect.any(String)],
    body: { amount: 70, note: 'For the accountant' },
  });

  await visit('#/transaction?q=cmd');
  await shows(/=CMD/);
  const csv = await exportAs(page, 'CSV');
  expect(csv.name).toMatch(/^Transactions \d{4}-\d\d-\d\d\.csv$/);
  expect(`${csv.bytes}`).toMatch(/^\ufeffDate,Label,Amount.*\r\n2025-03-20,'=CMD\(\),-5,EUR/);

  await visit('#/contact');
  await page.getByText('3 records').waitFor();
  expect(`${(await exportAs(page, 'vCard')).bytes}`.match(/^FN:.*/gm)).toEqual([
    'FN:Kim Lee',
    'FN:Zoe R',
    'FN:Zoë Roy',
  ]);
  await visit('#/message');
  await page.getByText('2 records').waitFor();
  expect(await importFile(page, 'mail.mbox', (await exportAs(page, 'mbox')).bytes)).toBe(
    'Nothing new',
  );
});

test('a backup restores into a new browser with all its history, which checks and rebuilds', async () => {
  await visit('#/storage');
  const backup = await downloadFrom(page, button('Download a backup'));
  const log = (await garner.store('segments')).map(({ text }) => text).join('');
  expect(`${(await unzip(backup.bytes))['log.jsonl']}`).toBe(log);

  const fresh = await launchForTest(web);
  const other = await fresh.options('#/storage');
  await drop(other, { 'cut.zip': backup.bytes.subarray(0, 5000) });
  await other.getByRole('alert').waitFor();
  expect(await importFile(other, backup.name, backup.bytes)).toBe('The backup has been restored.');
  for (const store of ['segments', 'records', 'blobs'])
    expect(await fresh.store(store)).toEqual(await garner.store(store));

  await other.getByRole('link', { name: 'Storage' }).click();
  await other.getByRole('button', { name: 'Rebuild index' }).click();
  await other.getByText('The index has been rebuilt.').waitFor();
  await other.getByRole('button', { name: 'Check archive' }).click();
  await other.getByText('Everything is intact.').waitFor();
  await checkLooks(other, 'storage');
  expect(await fresh.store('records')).toEqual(await garner.store('records'));
  await other.getByRole('searchbox').fill('accountant');
  await other.getByRole('link', { name: 'INV-1001' }).waitFor();

  web.forget();
  expect((await fresh.sync(await openSignedIn(fresh, shop))).run).toMatchObject({
    status: 'ok',
    created: 0,
    updated: 0,
  });
  expect(shop.asked(PDF)).toEqual([]);
});

test('every list fits a narrow window', async () => {
  await page.setViewportSize({ width: 400, height: 800 });
  for (const [list, text] of [
    ['transaction', 'VIR COLOC'],
    ['message', 'Receipt'],
    ['contact', 'Kim Lee'],
  ]) {
    await visit(`#/${list}`);
    await page.getByRole('link', { name: text }).waitFor();
    await checkLooks(page, `narrow-${list}`);
  }
  const bills = page.getByRole('navigation').getByRole('link', { name: 'Bills' });
  expect(await bills.isVisible()).toBe(false);
  await page.getByRole('button', { name: 'Menu' }).click();
  await checkLooks(page, 'narrow-menu');
  await bills.click();
  await page.getByRole('heading', { name: 'Bills' }).waitFor();
  await bills.waitFor({ state: 'hidden' });
  await page.setViewportSize({ width: 1280, height: 800 });
});

test('a long list draws only what is in view, to its very end', async () => {
  const rows = Array.from(
    { length: 3000 },
    (_, number) =>
      `${new Date(Date.UTC(2000, 0, 1 + number)).toISOString().slice(0, 10)},Row ${number},-1.00`,
  );
  expect(await importFile(page, 'long.csv', `Date,Description,Amount\n${rows.join('\n')}`)).toBe(
    '3,000 new transactions',
  );
  await visit('#/transaction');
  await page.getByText('3,007 records ·').waitFor();
  await expect
    .poll(async () => {
      await page.locator('.list').evaluate((list) => list.scrollTo(0, list.scrollHeight));
      return (await rowsOf(page)).at(-1);
    })
    .toMatch(/^Row 0\b/);
  expect((await rowsOf(page)).length).toBeLessThan(50);

  await visit('#/transaction?to=2019-12-31');
  await page.getByText('3,000 records · -3,000.00').waitFor();
  await button('Delete these').click();
  await button('Delete').click();
  await page.getByRole('link', { name: 'Trash 3,000' }).waitFor();
  await visit('#/bill/nothing');
  await page.getByText('This record is not in the archive.').waitFor();
});
