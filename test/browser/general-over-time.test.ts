import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { asListed } from '../support/billing-sites.ts';
import { bill, changingSite, compared, link, listOf } from '../support/changing-site.ts';
import { launch } from '../support/extension.ts';
import { redirect, sendPdf, startWeb } from '../support/web.ts';

// These syncs spend most of their time waiting for a page to stay as it is.
vi.setConfig({ maxConcurrency: 10 });

let web;
let garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
  await garner.browser.grant(['https://*.test/*']);
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

const siteWith = (page, options) => changingSite(web, garner, page, options);

function expectHeld(synced, bills) {
  const [held, wanted] = compared(synced, bills);
  expect(held).toEqual(wanted);
}

const [APRIL, MARCH, FEBRUARY, JANUARY] = [4, 3, 2, 1].map((month) =>
  bill(`2025-0${month}-15`, 100 + month, `W-50${month}`),
);
const BILLS = [MARCH, FEBRUARY, JANUARY];
const EXPIRED = '<p>Your session has expired.</p><a href="/login">Sign in</a>';

const unnumbered = (each) => ({ ...each, reference: null });
const viewLink = ({ reference }) => `<a href="/invoice/${reference}">View</a>`;
const refuse = (status) => (response) => response.writeHead(status).end();

const card = (each) =>
  `<section class="latest"><h2>Latest bill</h2>${each.reference ? `<p>Invoice ${each.reference}</p>` : ''}
  <p>Date: ${each.date}</p><p>Total: €${each.amount}.00</p>${link(each)}</section>`;

/** A page for each year, the latest first. */
const byYear = (pages) => (url) => {
  const years = Object.keys(pages).reverse();
  const shown = url?.searchParams.get('year') ?? years[0];
  const options = years.map((year) => `<option ${year === shown ? 'selected' : ''}>${year}`);
  return `<select onchange="location = '?year=' + this.value">${options.join('')}</select>${pages[shown]}`;
};

const LOAD = `fetch('/api').then((answer) => answer.ok && answer.text()).then((html) => html && (list.innerHTML = html))`;
const loading = (placeholder) => `<div id="list">${placeholder}</div><script>${LOAD}</script>`;
const yearMenu = () =>
  `<select onchange="${LOAD}"><option>2025<option>2024</select><div id="list">${listOf(BILLS)}</div>`;
/** `fetch` resolves with the headers, which come well before the rows. */
const answerAfter = (delay, html) => (response) => {
  setTimeout(
    () => response.writeHead(200, { 'content-type': 'text/html' }).flushHeaders(),
    delay - 500,
  );
  setTimeout(() => response.end(html), delay);
};

describe.concurrent('a list that has not come', () => {
  test.for([
    ['"no invoices yet"', '<p>You have no invoices yet.</p>', 6000],
    ['cached rows', listOf(BILLS), 3500],
  ])('a slow answer is waited for behind %s', async ([, placeholder, delay]) => {
    const site = siteWith(() => listOf(BILLS));
    await site.click();
    site.page = () => loading(placeholder);
    site.answers['/api'] = answerAfter(delay, listOf([APRIL, ...BILLS]));
    expectHeld(await site.sync(), [APRIL, ...BILLS]);
  });

  test('"no invoices yet" is not believed once the request for them was refused', async () => {
    const site = siteWith(() => listOf(BILLS));
    await site.click();
    site.page = () => loading('<p>You have no invoices yet.</p>');
    site.answers['/api'] = refuse(500);
    expect(await site.sync()).toMatchObject({ status: 'failed', causes: ['http_status'] });
  });

  test('a slow year is waited for', async () => {
    const older = [bill('2024-12-15', 90, 'W-412'), bill('2024-11-15', 91, 'W-411')];
    const site = siteWith(yearMenu);
    site.answers['/api'] = answerAfter(3500, listOf(older));
    expectHeld(await site.click(), [...BILLS, ...older]);
  });

  test.for([
    [401, 'http_status'],
    [404, 'view_unchanged'],
  ])('a year that is answered with %i makes the sync incomplete', async ([status, cause]) => {
    const site = siteWith(yearMenu, { answers: { '/api': refuse(status) } });
    expect(await site.click()).toMatchObject({ status: 'incomplete', causes: [cause] });
  });

  test.for([
    [401, 'incomplete'],
    [404, 'ok'],
  ])('"Load more" that is answered with %i ends %s', async ([answer, status]) => {
    const more = `<button onclick="fetch('/api').then(() => this.hidden = true)">Load more</button>`;
    const site = siteWith(() => listOf(BILLS) + more);
    site.answers['/api'] = refuse(answer);
    expect((await site.click()).status).toBe(status);
  });

  test('"Load more" that may not be pressed makes the sync incomplete', async () => {
    const more = `<button onclick="fetch('/api'); removeBills()">Load more</button>`;
    const site = siteWith(() => listOf(BILLS) + more);
    expect((await site.click()).status).toBe('incomplete');
    expect(site.asked(/api/)).toEqual([]);
  });

  test('"no unpaid bills" does not hide a list that has been redesigned', async () => {
    const none = '<p>You have no unpaid bills.</p>';
    const site = siteWith(() => none + listOf(BILLS));
    await site.click();
    const item = (each) =>
      `<li><span>Invoice ${each.reference}</span> <span>${each.date}</span> <span>€${each.amount}.00</span> ${link(each)}</li>`;
    site.page = () => `${none}<ul>${[APRIL, ...BILLS].map(item).join('')}</ul>`;
    expect(await site.sync()).toMatchObject({ status: 'failed', causes: ['recipe_outdated'] });
  });
});

describe.concurrent('a page that changes in ordinary ways', () => {
  test.for([
    ['headings alone', listOf([])],
    ['"No results found"', '<p>No results found</p>'],
  ])('a new year with %s does not hide the year before', async ([, blank]) => {
    const site = siteWith(byYear({ 2025: listOf(BILLS) }));
    await site.click();
    site.page = byYear({ 2025: listOf([APRIL, ...BILLS]), 2026: blank });
    expectHeld(await site.sync(), [APRIL, ...BILLS]);
  });

  test('years that are all blank are not an empty list', async () => {
    const site = siteWith(byYear({ 2025: listOf(BILLS) }));
    await site.click();
    site.page = byYear({ 2025: listOf([]) });
    expect(await site.sync()).toMatchObject({ status: 'failed', causes: ['unreadable'] });
  });

  test('most bills of a short list may gain their PDF, or be cancelled', async () => {
    const columns = ['Invoice', 'Date', 'Total', 'Status'];
    const open = BILLS.map((each) => ({ ...each, status: 'Processing' }));
    const site = siteWith(() =>
      listOf(open, columns, (each) => (each === open[2] ? link(each) : '')),
    );
    await site.click();
    site.page = () => listOf(open, columns);
    expectHeld(await site.sync(), BILLS);
    for (const each of open) each.status = 'Cancelled';
    const { bodies } = await site.sync();
    expect(bodies('bill').map(({ status }) => status)).toEqual(Array(3).fill('cancelled'));
  });

  test('a cancelled row without a document is a bill only if it was one before', async () => {
    const rows = BILLS.map((each, index) => ({ ...each, status: index ? 'Paid' : 'Cancelled' }));
    const site = siteWith(() =>
      listOf(rows, ['Invoice', 'Date', 'Total', 'Status'], (each) =>
        each.status === 'Paid' ? link(each) : '',
      ),
    );
    expect((await site.click()).bodies('bill')).toHaveLength(2);
    rows[1].status = 'Cancelled';
    const { bodies } = await site.sync();
    expect(
      bodies('bill')
        .map(({ status }) => status)
        .sort(),
    ).toEqual(['cancelled', undefined]);
  });

  test('a list of open invoices may come and go', async () => {
    const paid = (bills) => `<h2>Paid invoices</h2>${listOf(bills)}`;
    const site = siteWith(() => paid(BILLS));
    await site.click();
    const open = listOf([APRIL], ['Invoice', 'Date', 'Due date', 'Total']).replace('bills', 'open');
    site.page = () => `<h2>Open invoices</h2>${open}${paid(BILLS)}`;
    expectHeld(await site.sync(), [APRIL, ...BILLS]);
    site.page = () => paid([APRIL, ...BILLS]);
    expect(await site.sync()).toMatchObject({ status: 'ok', created: 0, updated: 0 });
  });

  test('a lone card may gain a table of earlier bills', async () => {
    const site = siteWith(() => card(JANUARY));
    await site.click();
    for (const [latest, ...earlier] of [BILLS.slice(1), [APRIL, ...BILLS]]) {
      site.page = () => `${card(latest)}<h2>Earlier bills</h2>${listOf(earlier)}`;
      expectHeld(await site.sync(), [latest, ...earlier]);
    }
  });

  test('a row with a due date alone is reported in words, and saved once it is paid', async () => {
    const item = (each, word) =>
      `<li><span>${word} ${each.date}</span> <span>€${each.amount}.00</span> ${link(each)}</li>`;
    const page = (word) => () =>
      `<ul>${item(APRIL, word)}${BILLS.map((each) => item(each, 'Paid')).join('')}</ul>`;
    const site = siteWith(page('Due'));
    expect(await site.click()).toMatchObject({ status: 'incomplete', causes: ['no_issue_date'] });
    site.page = page('Paid');
    expectHeld(await site.sync(), [APRIL, ...BILLS].map(unnumbered));
  });
});

describe.concurrent('which bill a row is', () => {
  test('numbers may restart each year', async () => {
    const year = (year) => [2, 1].map((n) => bill(`${year}-0${n}-15`, year - 2000, `000${n}`));
    const site = siteWith(byYear({ 2024: listOf(year(2024)), 2025: listOf(year(2025)) }));
    expectHeld(await site.click(), [...year(2024), ...year(2025)]);
    expect(await site.sync()).toMatchObject({ status: 'ok', created: 0, updated: 0 });
  });

  test("a contract's number does not make this month's bill last month's", async () => {
    const [first, second] = ['2025-02-15', '2025-03-15'].map((date) => bill(date, 30, 'CT-77812'));
    const page = (each) => () => listOf([each], ['Date', 'Reference', 'Total']);
    const site = siteWith(page(first));
    await site.click();
    site.page = page(second);
    expectHeld(await site.sync(), [first, second]);
  });

  test('a card without a number is the bill that has one in the table, on any page', async () => {
    const site = siteWith(
      () => card(unnumbered(MARCH)) + byYear({ 2025: listOf([FEBRUARY, JANUARY]) })(),
    );
    expectHeld(await site.click(), [unnumbered(MARCH), FEBRUARY, JANUARY]);
    site.page = () => card(unnumbered(APRIL)) + byYear({ 2025: listOf(BILLS) })();
    expectHeld(await site.sync(), [unnumbered(APRIL), ...BILLS]);
    const years = byYear({ 2025: listOf([APRIL, ...BILLS]), 2026: listOf([]) });
    site.page = (url) => card(unnumbered(APRIL)) + years(url);
    expectHeld(await site.sync(), [APRIL, ...BILLS]);
    expect(await site.sync()).toMatchObject({ status: 'ok', created: 0, updated: 0 });
  });

  test('a pending bill gains its number and its PDF', async () => {
    const site = siteWith(() => listOf([{ ...unnumbered(APRIL), document: null }, ...BILLS]));
    expect((await site.click()).createdByKind.bill).toBe(4);
    site.page = () => listOf([APRIL, ...BILLS]);
    expectHeld(await site.sync(), [APRIL, ...BILLS]);
  });

  test.for([
    ['with a number', BILLS, ['Invoice', 'Date', 'Total']],
    ['without a number', BILLS.map(unnumbered), ['Date', 'Total']],
  ])('a corrected bill %s gets its new PDF, even at the second try', async ([, bills, columns]) => {
    const site = siteWith(() => listOf(bills, columns));
    await site.click();
    const [latest, ...earlier] = bills;
    site.page = () => listOf([{ ...latest, amount: 55 }, ...earlier], columns);
    site.answers[`/${latest.document}.pdf`] = refuse(404);
    expect((await site.sync()).status).toBe('incomplete');
    site.answers[`/${latest.document}.pdf`] = (response) => sendPdf(response, 'corrected');
    expectHeld(await site.sync(), [{ ...latest, amount: 55, document: 'corrected' }, ...earlier]);
  });

  test('paying a bill does not lower its amount', async () => {
    const page = (owing) => () =>
      listOf(
        [{ ...MARCH, owing }, FEBRUARY, { ...JANUARY, owing: 0 }],
        ['Invoice', 'Date', 'Amount due'],
      );
    const held = [MARCH, FEBRUARY, { ...JANUARY, amount: null }];
    const site = siteWith(page(MARCH.amount));
    expectHeld(await site.click(), held);
    site.page = page(0);
    expectHeld(await site.sync(), held);
  });

  test.for([
    ['a later sync', false],
    ['another year of the same sync', true],
  ])('a guess at day and month is put right by %s', async ([, isSameSync]) => {
    const guessed = { ...bill('2025-03-04', 5), printed: '03/04/2025' };
    const proof = { ...bill('2024-04-14', 6), printed: '04/14/2024' };
    const list = (...bills) => listOf(bills, ['Date', 'Total']);
    const site = siteWith(() => list(guessed), { lang: 'en' });
    if (!isSameSync) expect((await site.click()).bodies('bill')[0].date).toBe('2025-04-03');
    site.page = isSameSync
      ? byYear({ 2024: list(proof), 2025: list(guessed) })
      : () => list(guessed, proof);
    expectHeld(
      await (isSameSync ? site.click() : site.sync()),
      [guessed, proof].map(({ printed: _, ...each }) => each),
    );
  });
});

describe.concurrent('who is signed in', () => {
  test('a person who is only greeted by name has an account of their own', async () => {
    const site = siteWith(() => listOf(BILLS), { who: 'Hello, Ann' });
    expect((await site.click()).account).toBe('Ann');
    Object.assign(site, { who: 'Good evening, <b>Bob</b>', page: () => listOf([APRIL]) });
    expect(await site.sync()).toMatchObject({ created: 0, causes: ['wrong_account'] });
    expectHeld(await site.click(), [APRIL]);
  });

  test.for([
    ['says that the session has expired', EXPIRED, 'ann@example.test'],
    ['has only a link to sign in', '<a href="/login">Log in</a>', ''],
  ])('a page that %s asks for a sign-in', async ([, page, who]) => {
    const site = siteWith(() => listOf(BILLS));
    await site.click();
    Object.assign(site, { who, page: () => page });
    expect((await site.sync()).status).toBe('signed-out');
  });

  test('a document behind an expired session is pending, and fetched by the next sync', async () => {
    const page = (details) => (url) =>
      url.pathname === '/bills' ? listOf([MARCH], undefined, viewLink) : details;
    const site = siteWith(page(EXPIRED));
    const first = await site.click();
    expect(first).toMatchObject({ status: 'incomplete', causes: ['asked_to_sign_in'] });
    expect(asListed(first, [MARCH])[0].document).toBe('pending');
    site.page = page(`<p>Invoice ${MARCH.reference}</p>${link(MARCH)}`);
    expectHeld(await site.sync(), [MARCH]);
  });
});

test.concurrent('a redirect is followed to a file, and never to a page that pays', async () => {
  const site = siteWith(() => listOf(BILLS, undefined, viewLink));
  const to = (address) => (response) => redirect(response, address);
  site.answers = {
    '/invoice/W-503': to('/pay/W-503'),
    '/invoice/W-502': to('/step'),
    '/step': to('/payment/W-502'),
    '/invoice/W-501': to(`/${JANUARY.document}.pdf`),
  };
  const synced = await site.click();
  expect(site.asked(/pay/)).toEqual([]);
  expect(synced).toMatchObject({ status: 'incomplete', causes: ['unsafe_link', 'unsafe_link'] });
  expect(asListed(synced, BILLS).map(({ document }) => document)).toEqual([
    JANUARY.document,
    'pending',
    'pending',
  ]);
});

describe.concurrent('a long list that was read before', () => {
  const PAGES = 5;
  const longList = () =>
    Array.from({ length: 2 * PAGES }, (_, n) => bill(`2025-03-${28 - n}`, 50 + n, `W-${720 - n}`));

  /** `drawn` has the number of each page that ran its script. */
  function pagedSite(bills, scriptOf = () => '') {
    const site = siteWith((url) => {
      const page = Number(url.searchParams.get('page') ?? 1);
      const next = page < PAGES ? `<a href="?page=${page + 1}">Next</a>` : '';
      const rows = listOf(bills.slice(2 * page - 2, 2 * page));
      return `${rows}${next}<script src="/drawn.js?${page}"></script><script>${scriptOf(page)}</script>`;
    });
    site.drawn = [];
    site.answers['/drawn.js'] = (response, { search }) => {
      site.drawn.push(Number(search.slice(1)));
      response.writeHead(200, { 'cache-control': 'no-store' }).end();
    };
    return site;
  }

  test('is not drawn again where it is the same, and a change to any page is seen', async () => {
    const bills = longList();
    let script = '';
    const site = pagedSite(bills, (page) => (page === 3 ? script : ''));
    await site.click();
    site.drawn = [];
    const again = await site.sync();
    expectHeld(again, bills);
    expect(again.coverage.bills).toBe(bills.length);
    expect(site.drawn).toEqual([1, 4, 5]);

    bills[4].amount = 99;
    expectHeld(await site.sync(), bills);

    const added = bill('2025-01-15', 7, 'W-600');
    script = `document.querySelector('tbody').insertAdjacentHTML('beforeend', '<tr><td>W-600<td>2025-01-15<td>€7.00<td>${link(added)}')`;
    expectHeld(await site.sync(), [...bills, added]);
  });

  test('is drawn every time if its pages ask for data', async () => {
    const site = pagedSite(longList(), () => "fetch('/corrections')");
    site.answers['/corrections'] = (response) => response.end('[]');
    await site.click();
    site.drawn = [];
    await site.sync();
    expect(site.drawn).toEqual([1, 2, 3, 4, 5]);
  });
});
