import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { billingAddressOf } from '../../src/core/vendors/directory.ts';
import { accountSite } from '../support/account-site.ts';
import { bill, compared, link, listOf } from '../support/changing-site.ts';
import { runCommand } from '../support/command.ts';
import { launch } from '../support/extension.ts';
import { checkLooks } from '../support/looks.ts';
import { redirect, sendPdf, startWeb } from '../support/web.ts';

// These syncs spend most of their time waiting for a page to stay as it is.
vi.setConfig({ maxConcurrency: 10, testTimeout: 180_000 });

let web;
let garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web, { toolbar: true });
  await garner.browser.grant(['https://*.test/*']);
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

const siteWith = (options) => accountSite(web, garner, options);

function expectHeld(synced, bills) {
  const [held, wanted] = compared(synced, bills);
  expect(held).toEqual(wanted);
}

const numbered = (prefix, ...dates) =>
  dates.map((date, index) => {
    const reference = `${prefix}-${7100 + index}`;
    return { ...bill(date, 40 + index, reference), document: reference };
  });
const options = (names, shown) =>
  names.map((name) => `<option ${name === shown ? 'selected' : ''}>${name}`).join('');
const UNCHANGED = { status: 'ok', created: 0, updated: 0 };

test('from a dashboard, two contracts that are billed alike give all their bills', async () => {
  const billsOf = (contract) =>
    ['2025-02-15', '2025-01-15', '2024-12-15'].map((date) => ({
      ...bill(date, 30),
      document: `${contract}-${date}`,
    }));
  const chosen = (cookies) => cookies.get('contract') ?? '40017';
  const site = siteWith({
    menu: '<a href="/">Overview</a> <a href="/payment">Make a payment</a>',
    pages: {
      '/': ({ cookies }) => `<h1>Welcome</h1>
        <section><h2>Latest bills</h2>${listOf(billsOf(chosen(cookies)).slice(0, 2), ['Due date', 'Total'])}
        <a href="/history">See all invoices</a></section>
        ${['40017', '40988'].map((id) => `<div class="card">Contract ${id} <a href="/switch?contract=${id}">Select</a> <a href="/cancel?contract=${id}">End it</a></div>`).join('')}`,
      '/switch': ({ query, response }) =>
        redirect(response.setHeader('set-cookie', `contract=${query.get('contract')}`), '/'),
      '/history': ({ query, cookies }) => {
        const year = query.get('year') ?? '2025';
        const shown = billsOf(chosen(cookies)).filter(({ date }) => date.startsWith(year));
        return `<h1>Invoices</h1><p>Contract ${chosen(cookies)}</p>
          <select onchange="location = '?year=' + this.value">${options(['2025', '2024'], year)}</select>
          ${listOf(shown, ['Date', 'Total'])}`;
      },
    },
  });
  const tab = await garner.open(site.origin);
  const popup = await garner.clickIcon(tab);
  await popup.shows('starting with “See all invoices”');
  await checkLooks(popup, 'popup-will-look');
  expect(site.asked()).toEqual(['/']);
  await popup.press('Allow and sync');
  await popup.shows('2 contracts, December 2024 to today, 6 bills');
  await checkLooks(popup, 'popup-covered');
  await popup.close();

  const again = await site.click();
  expect(again).toMatchObject(UNCHANGED);
  expectHeld(again, [...billsOf('40017'), ...billsOf('40988')]);
  expect(site.asked(/pay|cancel|logout/)).toEqual([]);
});

describe.concurrent('without the popup', () => {
  test('a single-page app has its tab opened, and each line and status chosen', async () => {
    const lines = {
      '087 555 0101': { Unpaid: numbered('A', '2025-03-15'), Paid: numbered('B', '2025-02-15') },
      '087 555 0199': { Unpaid: [], Paid: numbered('C', '2025-02-15', '2025-01-15') },
    };
    const tables = Object.values(lines).map(({ Unpaid, Paid }) => ({
      Unpaid: Unpaid.length > 0 ? listOf(Unpaid) : 'Nothing here.',
      Paid: listOf(Paid),
    }));
    const site = siteWith({
      menu: '<button onclick="fetch(\'/order\')">Order a SIM</button><button onclick="draw()">Billing & payments</button>',
      pages: {
        '/': () => `<div id="app"><h1>Your usage</h1></div><script>
          const tables = ${JSON.stringify(tables)};
          let [line, state] = [0, 'Unpaid'];
          function draw() {
            app.innerHTML = '<h1>Billing</h1><select onchange="line = this.selectedIndex; draw()">${options(Object.keys(lines))}</select>' +
              '<button aria-haspopup="listbox" onclick="choices()">' + state + '</button><div id="list"></div>' + tables[line][state];
            app.querySelector('select').selectedIndex = line;
          }
          function choices() {
            list.innerHTML = ['Unpaid', 'Paid'].map((name) =>
              '<div role="option" aria-selected="' + (name === state) + '" onclick="state = this.textContent; draw()">' + name + '</div>').join('');
          }
        </script>`,
      },
    });
    const synced = await site.click();
    expectHeld(
      synced,
      Object.values(lines).flatMap(({ Unpaid, Paid }) => [...Unpaid, ...Paid]),
    );
    expect(synced.coverage).toMatchObject({ contracts: 2, bills: 4 });
    expect(site.asked(/order/)).toEqual([]);
  });

  test('a status is chosen again where a change of year undoes it', async () => {
    const [open, ...paid] = numbered('S', '2025-03-15', '2025-02-15', '2024-12-15', '2024-11-15');
    const panel = (name, bills, year) =>
      `<div id="${name}" ${name === 'Paid' ? 'hidden' : ''}>${listOf(bills.filter(({ date }) => date.startsWith(year)))}</div>`;
    const site = siteWith({
      pages: {
        '/': ({
          query,
        }) => `<h1>Invoices</h1><p><a href="?y=2025">2025</a> <a href="?y=2024">2024</a></p>
          <div role="tablist"><button role="tab" aria-selected="true">Open</button><button role="tab">Paid</button></div>
          ${panel('Open', [open], query.get('y') ?? '2025')}${panel('Paid', paid, query.get('y') ?? '2025')}
          <script>const tabs = document.querySelectorAll('[role=tab]');
          for (const chosen of tabs) chosen.onclick = () => tabs.forEach((tab) => {
            tab.ariaSelected = tab === chosen;
            window[tab.textContent].hidden = tab !== chosen;
          })</script>`,
      },
    });
    expectHeld(await site.click(), [open, ...paid]);
  });

  test.for([
    ['takes any range', Number.POSITIVE_INFINITY, ''],
    ['refuses more than a year', 366, '<p role="alert">Choose 12 months at most.</p>'],
    ['cuts a long range short without a word', 366, ''],
  ])('a from–to filter that %s gives every bill', async ([, longest, refusal]) => {
    const daysAgo = (days) => new Date(Date.now() - days * 864e5).toISOString().slice(0, 10);
    const bills = numbered('R', ...[20, 50, 300, 500].map(daysAgo));
    const turned = (day) =>
      day
        .split(/\D/)
        .reverse()
        .join(day.includes('/') ? '-' : '/');
    const site = siteWith({
      pages: {
        '/': ({ query }) => {
          const from = turned(query.get('from') ?? turned(daysAgo(90)));
          const to = turned(query.get('to') ?? turned(daysAgo(0)));
          const isKept = (date) => Date.parse(to) - Date.parse(date) <= longest * 864e5;
          const shown = bills.filter(({ date }) => date >= from && date <= to && isKept(date));
          return `<h1>Invoices</h1><form><input name="from" placeholder="dd/mm/yyyy" value="${turned(from)}">
            <input name="to" value="${turned(to)}"><button>Search</button></form>
            ${(!isKept(from) && refusal) || listOf(shown)}`;
        },
      },
    });
    expectHeld(await site.click(), bills);
  });

  test('a tile, a tab beside the list and "Previous year" are followed, and no link of one order', async () => {
    const [coming, ...past] = numbered(
      'T',
      '2025-04-15',
      '2025-03-15',
      '2025-02-15',
      '2024-03-15',
      '2023-03-15',
    );
    const tabs = (shown) =>
      `<h1>Bookings</h1><p>${['/power', '/power/past'].map((path, at) => `<a href="${path}" ${at === shown ? 'aria-current="page"' : ''}>${['Coming', 'Previous'][at]}</a>`).join('')}</p>`;
    const site = siteWith({
      pages: {
        '/': () => '<h1>Welcome</h1><a href="/power"><h2>Power</h2><p>Tariff and invoices</p></a>',
        '/power': () => `${tabs(0)}${listOf([coming])}<a href="/shelve?o=71009">Archive order</a>`,
        '/power/past': ({ query }) => {
          const year = query.get('y') ?? '2025';
          const shown = past.filter(({ date }) => date.startsWith(year));
          return `${tabs(1)}<p><a href="?y=${year - 1}">‹ Back</a></p>${listOf(shown)}`;
        },
      },
    });
    expectHeld(await site.click(), [coming, ...past]);
    expect(site.asked(/shelve|y=201/)).toEqual([]);
  });

  test('a company that only the page remembers is kept on the way to its bills', async () => {
    const companies = {
      Fernhill: numbered('F', '2025-03-15', '2025-02-15'),
      Oakley: numbered('K', '2025-03-16', '2025-02-16'),
    };
    const lists = Object.fromEntries(
      Object.entries(companies).map(([name, bills]) => [name, listOf(bills)]),
    );
    const app = () => `<div id="app"></div><script>
      const lists = ${JSON.stringify(lists)};
      function draw() {
        app.innerHTML = location.pathname === '/' ? '<h1>Welcome</h1>' : '<h1>Invoices</h1>' + lists[picker.textContent];
      }
      picker.onclick = () => (items.innerHTML = Object.keys(lists).map((name) => '<div role="menuitem">' + name + '</div>').join(''));
      items.onclick = ({ target }) => draw((picker.textContent = target.textContent), (items.innerHTML = ''));
      bills.onclick = () => (draw(history.pushState(null, '', '/billing')), false);
      draw();
    </script>`;
    const site = siteWith({
      menu: '<button id="picker" aria-haspopup="menu">Fernhill</button><div id="items" role="menu"></div><a id="bills" href="/billing">Billing</a>',
      pages: { '/': app, '/billing': app },
    });
    expectHeld(await site.click(), Object.values(companies).flat());
  });

  test('a one-word entry of the menu is entered if it has a list, and a longer one is left alone', async () => {
    const [rent, water] = [
      numbered('R', '2025-03-03', '2025-02-03'),
      numbered('W', '2025-03-09', '2024-12-09'),
    ];
    const entries = ['Invoices', 'Water', 'Repairs', 'Hand back keys'];
    const site = siteWith({
      menu: entries.map((name) => `<a href="/${name.split(' ')[0]}">${name}</a>`).join(' '),
      pages: {
        '/Invoices': () => `<h1>Rent invoices</h1>${listOf(rent)}`,
        '/Water': () => `<h1>Water invoices</h1>${listOf(water)}`,
        '/Repairs': () => '<h1>Repairs</h1><script>fetch("/seen")</script>',
      },
    });
    expectHeld(await site.click('Invoices'), [...rent, ...water]);
    expect(site.asked(/Hand|seen|Repairs/)).toEqual(['/Repairs']);
  });

  test('two lists of one day and amount are two bills, behind a menu that opens on no year', async () => {
    const billsOf = (list) =>
      ['2025-02-15', '2025-01-15'].map((date) => ({
        ...bill(date, 30),
        document: `${list}-${date}`,
      }));
    const entries = billsOf('gas').map(
      (each) => `<li><time>${each.date}</time> <b>Total €30.00</b> ${link(each)}</li>`,
    );
    const payment = '<li><h4>Direct Debit payment</h4></li>';
    const site = siteWith({
      menu: '<a href="/power">Power bills</a> <a href="/gas">Gas bills</a>',
      pages: {
        '/': () => '<h1>Welcome</h1>',
        '/power': ({
          query,
        }) => `<h1>Bills</h1><form><select name="y"><option value="">Choose${options(['2025'], query.get('y'))}</select>
          <button>Show</button></form>${query.get('y') ? listOf(billsOf('power'), ['Date', 'Total']) : ''}`,
        '/gas': ({ query }) => `<h1>Bills</h1><ul>${entries[Number(query.has('older'))]}${payment}
          ${query.has('older') ? '' : '<li><a href="?older">Show older</a></li>'}</ul>`,
      },
    });
    expectHeld(await site.click(), [...billsOf('power'), ...billsOf('gas')]);
    expect(await site.sync()).toMatchObject(UNCHANGED);
  });

  test('a menu of pages and a box for paid bills are used', async () => {
    const bills = numbered('P', '2025-04-15', '2025-03-15', '2025-02-15', '2025-01-15');
    const site = siteWith({
      pages: {
        '/': ({ query }) => {
          const page = Number(query.get('page') ?? 1);
          const shown = query.has('paid') ? bills.slice(2 * page - 2, 2 * page) : bills.slice(0, 1);
          const pager = `<select name="page" onchange="form.submit()">${options(['1', '2'], `${page}`)}</select>`;
          return `<h1>Invoices</h1><form><label><input type="checkbox" name="paid" ${query.has('paid') ? 'checked' : ''}>
            Show paid invoices</label><button>Apply</button>${listOf(shown)}${query.has('paid') ? pager : ''}</form>`;
        },
      },
    });
    expectHeld(await site.click(), bills);
  });

  test('an order is a bill until its invoice comes, and is then that invoice', async () => {
    const orders = numbered('O', '2025-03-10', '2025-02-10').map((each) => ({
      ...each,
      document: null,
    }));
    const invoices = numbered('I', '2025-03-12', '2025-02-12');
    const site = siteWith({
      menu: '<a href="/orders">My orders</a> <a href="/invoices">My invoices</a>',
      pages: {
        '/orders': () => `<h1>Orders</h1>${listOf(orders, ['Reference', 'Date', 'Total'])}`,
        '/invoices': () => '<h1>Invoices</h1><p>You have no invoices yet.</p>',
      },
    });
    expectHeld(await site.click('orders'), orders);
    orders.unshift(bill('2025-04-10', 99, 'O-7200'));
    orders[0].document = null;
    site.pages['/invoices'] = () => `<h1>Invoices</h1>${listOf(invoices)}`;
    expectHeld(await site.sync(), invoices);
    expect(await site.sync()).toMatchObject(UNCHANGED);
  });

  test('a card does not replace the recipe, and a list that no link leads to is not forgotten', async () => {
    const [main, apart] = [
      numbered('M', '2025-03-15', '2025-02-15', '2025-01-15'),
      numbered('X', '2024-03-20', '2024-02-20'),
    ];
    const site = siteWith({
      pages: {
        '/': () => `<h2>Latest</h2>${listOf(main.slice(0, 2))}<a href="/bills">View all</a>`,
        '/bills': () => `<h1>Bills</h1>${listOf(main)}`,
        '/shop': () => `<h1>Receipts</h1>${listOf(apart, ['Date', 'Total', 'Invoice'])}`,
      },
    });
    await site.click('bills');
    expect(await site.inspect('')).toMatchObject({ allowed: true, home: `${site.origin}bills` });
    await site.click('shop');
    main.unshift(bill('2025-04-15', 77, 'M-7200'));
    expectHeld(await site.sync(), [...main, ...apart]);
  });

  test('a list whose link has gone is still read, and a file that no list has is named', async () => {
    const [main, apart] = [
      numbered('G', '2025-03-15', '2025-02-15'),
      numbered('H', '2024-03-20', '2024-02-20'),
    ];
    const site = siteWith({
      menu: '<a href="/receipts">Receipts</a>',
      pages: {
        '/': () => `<h1>Invoices</h1>${listOf(main)}`,
        '/receipts': () => `<h1>Receipts</h1>${listOf(apart)}`,
        '/costs': () =>
          '<h1>Your flat</h1><p>Floor survey, 3 May 2024 <a href="/survey.pdf">Download</a></p>',
      },
    });
    await site.click();
    site.menu = '<a href="/costs">Costs</a>';
    apart.unshift(bill('2024-04-20', 77, 'H-7200'));
    const { status, said, bodies } = await site.sync();
    expect({ status, said, saved: bodies('bill').length }).toEqual({
      status: 'incomplete',
      said: [expect.stringMatching(/“Floor survey.*could not tell what it is/)],
      saved: 5,
    });
  });

  test('a file beside a later page, and months that lie between two pages, are named', async () => {
    const months = (year, ...numbers) => numbers.map((month) => `${year}-0${month}-15`);
    const bills = numbered('M', ...months(2025, 6, 5, 4, 3, 2, 1), ...months(2024, 9, 8, 7, 6, 5));
    const site = siteWith({
      pages: {
        '/': () => `<h1>Invoices</h1>${listOf(bills.slice(0, 6))}<a href="/older">Next</a>`,
        '/older': () => `<h1>Invoices</h1>${listOf(bills.slice(6))}
          <p>Floor survey, 3 March 2023 <a href="/survey.pdf">Download</a></p>`,
      },
    });
    const { said } = await site.click();
    expect(said).toEqual([
      expect.stringMatching(/none between .*2024.* and .*2025/),
      expect.stringMatching(/“Floor survey/),
    ]);
  });

  test('an order waits for the invoice that the others have in their details', async () => {
    const orders = numbered('P', '2025-03-15', '2025-02-15');
    const invoiced = [orders[1]];
    const rows = [
      { ...orders[0], status: 'Processing' },
      { ...orders[1], status: 'Delivered' },
    ];
    const details = (order) => () =>
      `<h1>Order ${order.reference}</h1><p>${order.date}</p><p>Total €${order.amount}.00</p>${invoiced.includes(order) ? link(order) : ''}`;
    const view = ({ reference }) => `<a href="/order/${reference}">View</a>`;
    const site = siteWith({
      pages: {
        '/': () => `<h1>Orders</h1>${listOf(rows, ['Reference', 'Date', 'Total', 'Status'], view)}`,
        ...Object.fromEntries(orders.map((order) => [`/order/${order.reference}`, details(order)])),
      },
    });
    const first = await site.click();
    expectHeld(first, invoiced);
    expect(first.coverage.bills).toBe(1);
    invoiced.push(orders[0]);
    rows[0].status = 'Delivered';
    expectHeld(await site.sync(), orders);
  });

  test('bare dates and sums that repeat the invoices are no bills, whatever they are called', async () => {
    const bills = numbered('W', '2025-03-02', '2025-02-02', '2025-01-02');
    const rows = bills.map(
      ({ date, amount }) => `<tr><td>${date.replace(/02$/, '11')}<td>Przelew<td>€${amount}.00`,
    );
    const site = siteWith({
      menu: '<a href="/">Invoices</a> <a href="/wplaty">Wpłaty</a>',
      pages: {
        '/': () => `<h1>Invoices</h1>${listOf(bills)}`,
        '/wplaty': () =>
          `<h1>Historia wpłat</h1><table><tr><th>Data<th>Tytuł<th>Kwota${rows.join('')}</table>`,
      },
    });
    expectHeld(await site.click(), bills);
    expect(site.asked(/wplaty/)).not.toEqual([]);
  });

  test('bills that were reached one by one, from a list that was not read, are not all', async () => {
    const bills = numbered('P', '2025-03-15', '2025-02-15', '2025-01-15');
    const dayOf = ({ date }) =>
      new Date(date).toLocaleDateString('pt-BR', { dateStyle: 'long', timeZone: 'UTC' });
    const pathOf = ({ amount }) => `/compras/20000${amount}77`;
    const cards = bills.map(
      (each) => `<div><h2>${dayOf(each)}</h2><p>Entregue</p><p>Cadeira</p><p>1 unidade</p>
        <a href="${pathOf(each)}">Ver compra</a> <a href="/checkout">Comprar novamente</a></div>`,
    );
    const details = bills.map((each) => [
      pathOf(each),
      () => `<h1>Cadeira</h1><div><h2>Detalhe da compra</h2><p>${dayOf(each)}</p>
        <div><b>Total</b> <b>R$ ${each.amount},00</b></div></div>
        <div><p>Nota fiscal nº ${each.reference}, emitida em ${dayOf(each)}</p>
        <a href="/${each.document}.pdf">Baixar nota fiscal</a></div>`,
    ]);
    const site = siteWith({
      menu: '<a href="/compras">Compras</a>',
      pages: {
        '/': () => '<h1>Ofertas</h1>',
        '/compras': () => `<h1>Compras</h1>${cards.join('')}<a href="?page=2">Seguinte</a>`,
        ...Object.fromEntries(details),
      },
    });
    const { status, said } = await site.click();
    expect([status, said]).toEqual(['incomplete', [expect.stringMatching(/“Compras”.*no list/)]]);
  });

  test('a control that was not used, and a list that did not open, are named', async () => {
    const bills = numbered('U', '2025-03-15', '2025-02-15');
    const site = siteWith({
      menu: '<a href="/credits">Credit notes</a>',
      pages: {
        '/': () => `<h1>Invoices</h1><label>Region <select>${options(['North', 'South'])}</select></label>
          <label>Sort by <select>${options(['Date', 'Amount'])}</select></label>${listOf(bills)}`,
        '/credits': ({ response }) => response.writeHead(403).end(),
      },
    });
    const { status, said, bodies } = await site.click();
    expect({ status, said, saved: bodies('bill').length }).toEqual({
      status: 'incomplete',
      said: [
        expect.stringMatching(/“Credit notes”.*403/),
        expect.stringMatching(/“Region”.*may hide more/),
      ],
      saved: 2,
    });
  });

  test('`garner sync` starts on a dashboard, and allows the host that the documents turn out to be on', async () => {
    const bills = numbered('C', '2025-03-15', '2025-02-15');
    const files = web.serve('dashboard-files.test', ({ url }, response) => sendPdf(response, url));
    const toFile = ({ document }) => `<a href="${files}${document}.pdf">PDF</a>`;
    const site = siteWith({
      menu: '<a href="/billing">Billing</a>',
      pages: {
        '/': () => '<h1>Welcome</h1>',
        '/billing': () => `<h1>Invoices</h1>${listOf(bills, undefined, toFile)}`,
      },
    });
    const { stdout } = await runCommand([
      'sync',
      site.origin,
      '--headless',
      '--json',
      '--',
      ...web.flags,
    ]);
    const { run, records } = JSON.parse(stdout);
    expect(run).toMatchObject({ status: 'ok', created: 4, updated: 0, unchanged: 0, problems: [] });
    expect(records.filter(({ body }) => body.invoice)).toHaveLength(2);
  });

  test('a site whose links lead to no bills says so, and gets no account', async () => {
    const site = siteWith({
      menu: '<a href="/billing">Billing</a>',
      pages: { '/': () => '<h1>Welcome</h1>', '/billing': () => '<h1>Your plan</h1><p>Free</p>' },
    });
    const { status, problems, source } = await site.click();
    expect([status, problems[0].code, source]).toEqual(['failed', 'no_bills', undefined]);
  });
});

test('the directory knows a page that no link leads to', async () => {
  const { host, origin, pathname } = new URL(billingAddressOf('https://github.com/'));
  const bills = numbered('D', '2025-03-15', '2025-02-15');
  const site = siteWith({
    host,
    pages: { '/': () => '<h1>Welcome</h1>', [pathname]: () => `<h1>Invoices</h1>${listOf(bills)}` },
  });
  await garner.browser.grant([`${origin}/*`]);
  expectHeld(await site.click(), bills);
});
