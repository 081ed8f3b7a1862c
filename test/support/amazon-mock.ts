import { redirect, sendHtml, sendPdf } from './web.ts';

const ENGLISH = {
  lang: 'en-us',
  hello: 'Hello,',
  placed: (year) => `Order placed March 3, ${year}`,
  paid: (day) => `March ${day}, 2025`,
  money: (amount) => `$${amount.toFixed(2)}`,
  labels: [
    'Item(s) Subtotal',
    'Shipping & Handling',
    'Estimated tax',
    'Grand Total',
    'Refund Total',
  ],
};

export const GERMAN = {
  lang: 'de-de',
  hello: 'Hallo,',
  placed: (year) => `Bestellung aufgegeben 3. März ${year}`,
  paid: (day) => `${day}. März 2025`,
  money: (amount) => `${amount.toLocaleString('de', { minimumFractionDigits: 2 })} €`,
  labels: [
    'Zwischensumme',
    'Verpackung & Versand',
    'Geschätzte USt.',
    'Gesamtsumme',
    'Summe der Erstattung',
  ],
};

export const SESSION = '140-0000000-0000001';
export const CODE_PAGE = `<html><form id="auth-mfa-form" method="post" action="/ap/signin">
  <input name="otpCode"><button>Sign in</button></form></html>`;

export const numbered = (index) => `111-0000000-${`${index}`.padStart(7, '0')}`;
export const ordersOf = (count, year = 2025, first = 1) =>
  Array.from({ length: count }, (_, index) => ({ number: numbered(first + index), year }));

/**
 * A small Amazon. An order is `{number, year}` and optionally `total`, `status`, `refund`, and
 * `pdfs` for a list of invoices. One with `only` is in the `digital` list or on the `prime` page
 * alone. `digital` is the query that gives that list, and `digitalTab` the filter of the page's tab.
 * `intercept` may answer a request in the shop's place.
 */
export function mockAmazon(settings) {
  const shop = {
    words: ENGLISH,
    orders: [],
    /** Pages of `[day, amount, order number, note]`. */
    payments: [],
    hits: [],
    asked: (pattern) => shop.hits.filter((hit) => pattern.test(hit)),
    ...settings,
    async handle(request, response) {
      const url = new URL(request.url, 'https://amazon.test');
      if (url.pathname !== '/favicon.ico') shop.hits.push(request.url);
      if (shop.intercept?.(url, response, request)) return;
      const query = url.searchParams;
      const number = query.get('orderID') ?? query.get('orderId');
      const order = shop.orders.find((candidate) => candidate.number === number);
      switch (url.pathname) {
        case '/mc/payments':
          return sendHtml(response, framed(shop, primeFees(shop)));
        case '/gp/legacy/order-history':
        case '/your-orders/orders':
          return sendHtml(response, framed(shop, list(shop, query)));
        case '/gp/your-account/order-details':
          return sendHtml(response, framed(shop, details(shop.words, order)));
        case '/gp/css/summary/print.html':
          return sendHtml(response, summary(shop.words, order));
        case '/your-orders/invoice/popover':
          return sendHtml(response, invoiceList(order));
        case '/cpe/yourpayments/transactions': {
          const form = new URLSearchParams(`${Buffer.concat(await request.toArray())}`);
          return sendHtml(response, framed(shop, payments(shop, form)));
        }
        case '/ap/signin':
          if (request.method === 'POST') return redirect(response, '/your-orders/orders');
          return sendHtml(response, CODE_PAGE);
        default:
          if (url.pathname.startsWith('/documents/')) return sendPdf(response, url.pathname);
          return response.writeHead(404).end();
      }
    },
  };
  return shop;
}

function framed({ words, name }, content) {
  return `<!doctype html><html lang="${words.lang}"><meta charset="utf-8">
    <span id="nav-link-accountList-nav-line-1">${words.hello} ${name}</span>
    <a href="/gp/flex/sign-out.html">Sign out</a>${content}</html>`;
}

function list({ words, orders, claimed, isScripted, digital, digitalTab }, query) {
  const years = [...new Set([2025, ...orders.map(({ year }) => year)])];
  const kind = digital && `${query}&`.includes(`${digital}&`) ? 'digital' : undefined;
  const period = query.get('timeFilter') ?? query.get('orderFilter');
  const wanted = orders.filter(({ year, only }) => period === `year-${year}` && only === kind);
  const start = Number(query.get('startIndex'));
  const count = (wanted.length > 0 && claimed) || wanted.length;
  const cards = wanted.slice(start, start + 10).map((order, index) => {
    const markup = card(words, order);
    if (!isScripted) return `<div class="order-card">${markup}</div>`;
    const fill = `card.innerHTML = decodeURIComponent("${encodeURIComponent(markup)}")`;
    return `<div class="order-card"><script>{ const card = document.currentScript.parentNode;
      setTimeout(() => { ${fill} }, ${index * 30}) }</script></div>`;
  });
  const next = `<ul class="a-pagination"><li class="a-last"><a href="?startIndex=${start + 10}">→</a></li></ul>`;
  const tab = digitalTab ? `<a href="?orderFilter=${digitalTab}">Digital Orders</a>` : '';
  return `${tab}<span class="num-orders">${count}</span>
    <select name="timeFilter">${years.map((year) => `<option value="year-${year}">`).join('')}</select>
    ${cards.join('')}${start + 10 < count ? next : ''}`;
}

function primeFees({ orders }) {
  const fees = orders.filter(({ only }) => only === 'prime');
  return fees.map(({ number }) => `<a href="/gp/css/order-details?orderID=${number}">Receipt</a>`);
}

function card(words, { number, year, total = 23, status = 'Delivered', pdfs }) {
  const invoice = pdfs
    ? `<span data-a-popover='{"url":"/your-orders/invoice/popover?orderId=${number}"}'>Invoice</span>`
    : `<a href="/gp/css/summary/print.html?orderID=${number}">Invoice</a>`;
  return `<div class="a-box order-header"><a href="/help?sid=${SESSION}">?</a>
      <div class="a-column">${words.placed(year)}</div><div class="a-column">${words.money(total)}</div>
      <div class="yohtmlc-order-id"># ${number}</div>
      <a href="/gp/css/order-history/archive?orderID=${number}">Archive</a>
      <a href="/gp/css/order-details?sid=${SESSION}&orderID=${number}">Details</a>${invoice}</div>
    <div class="a-box"><div class="delivery-box__primary-text">${status}</div>
      <span class="product-image__qty">2</span><div class="yohtmlc-product-title">Tea &lt;green></div></div>`;
}

function details({ labels, money, placed }, { number, year, only, total = 23, refund }) {
  const rows = [total - 3, 1, 2, total, ...(refund ? [refund] : [])].map(
    (amount, index) =>
      `<div class="a-row"><div>${labels[index]}:</div><div>${money(amount)}</div></div>`,
  );
  return `<div id="orderDetails"><div data-component="orderId">${number}</div>
    ${only === 'prime' ? `<div data-component="orderDate">${placed(year)}</div>` : ''}
    <div id="od-subtotals">${rows.join('')}</div>
    <div class="a-box"><div class="od-item-view-qty">2</div>
      <div data-component="itemTitle">Tea &lt;green></div>
      <div data-component="unitPrice">${money((total - 3) / 2)}</div></div></div>`;
}

/** With all that a stored copy must lose. */
function summary({ money }, { number, total = 23 }) {
  return `<html><link rel="stylesheet" href="https://cdn.test/a.css"><script>var t = "SECRET"</script>
    <body onload="SECRET()" background="https://cdn.test/b.png"><!-- SECRET -->
    <meta http-equiv="refresh" content="9;https://cdn.test/"><style>@import "//cdn.test/c";</style>
    <img src="https://cdn.test/logo.png"><iframe src="https://cdn.test/"></iframe>
    <form action="/x?SECRET"><input type="hidden" name="csrf" value="SECRET">
    <table style="background:url(//cdn.test/d)" data-token="SECRET"><tr>
      <td colspan="2"><a href="/gp/css/summary/edit.html?sid=${SESSION}">${number}</a></td>
      <td>Thé &lt;script>alert(1)&lt;/script></td><td>${money(total)}</td></tr></table></form>
    <div style="display:none">SECRET</div></body></html>`;
}

function invoiceList({ number, pdfs }) {
  const links = pdfs.map(
    (id) => `<li><a href="/documents/download/${id}/invoice.pdf">PDF</a></li>`,
  );
  return `<ul class="invoice-list">${links.join('')}
    <li><a href="/gp/help/contact/contact.html?orderID=${number}">Request an invoice</a></li></ul>`;
}

function payments({ words, payments: pages }, form) {
  if (pages.length === 0) return "<p>You don't have any transactions yet.</p>";
  const button = (key) => `ppw-widgetEvent:DefaultNextPageNavigationEvent:{"nextPageKey":"${key}"}`;
  const asked = pages.findIndex((_, index) => form.has(button(index)));
  const index = form.get('ppw-widgetState') === `state ${asked - 1}` ? asked : 0;
  const rows = pages[index].map(
    ([day, amount, number, note = '']) => `
      <div class="apx-transaction-date-container">${words.paid(day)}</div>
      <div class="apx-transactions-line-item-component-container">
        <div class="a-row"><div>Visa ****1234</div>
          <div>${amount < 0 ? '-' : '+'}${words.money(Math.abs(amount))}</div></div>
        <div class="a-row">${note}</div>
        <div class="a-row"><a href="/gp/css/summary/edit.html?orderID=${number}">#${number}</a></div>
        <div class="a-row">AMZN Mktp</div></div>`,
  );
  const next = index + 1 < pages.length ? `name='${button(index + 1)}'` : 'disabled';
  return `<form method="post"><input type="hidden" name="ppw-widgetState" value="state ${index}">
    ${rows.join('')}<input type="submit" ${next}></form>`;
}

/** An `intercept` for the newer page of payments, which keeps five rows and fetches three more on a scroll. */
export function paymentFeed(payments, refusedFrom) {
  const rows = payments.map(
    ([day, figure, number, status]) => `
      <a data-testid="transaction-link" style="display:block;height:400px">
        <span data-testid="text">${day} Mar 2025</span><span data-testid="text">·</span>
        <span data-testid="text">AMZN Mktp</span>
        <span data-testid="method-details-name">Visa</span><span data-testid="method-details-number">****1234</span>
        <div data-testid="text">Order #${number}</div>
        <div data-testid="text">${figure}</div><div data-testid="text">${status}</div></a>`,
  );
  const page = `<!doctype html><i id="nav-item-signout"></i><main></main><script>
    let [count, isBusy] = [0, false];
    async function more() {
      if (isBusy || innerHeight + scrollY < document.body.offsetHeight - 100) return;
      isBusy = true;
      const [main, reply] = [document.querySelector('main'), await fetch('?from=' + count)];
      if (!reply.ok) return;
      main.insertAdjacentHTML('beforeend', await reply.text());
      main.style.paddingTop = 400 * Math.max(0, (count += 3) - 5) + 'px';
      while (main.children.length > 5) main.firstElementChild.remove();
      isBusy = count >= ${rows.length};
    }
    addEventListener('scroll', more);
    more();</script>`;
  return ({ pathname, searchParams }, response) => {
    if (pathname !== '/cpe/yourpayments/transactions') return false;
    const from = Number(searchParams.get('from') ?? Number.NaN);
    if (from >= refusedFrom) response.writeHead(429).end();
    else sendHtml(response, from >= 0 ? rows.slice(from, from + 3).join('') : page);
    return true;
  };
}

/** An `intercept` for a Business account, whose list has two orders a page and is drawn by a script. */
export function businessList(orders) {
  const cardOf = ({ number, year }) => `<div id="orderCard"><div id="orderCardHeader">
      <div class="a-column">Order placed March 3, ${year}</div><div class="a-column">Total $23.00</div>
      <div id="orderIdField">Order # ${number}</div></div>
    <div id="itemDetail"><a href="/dp/B000000001">Tea</a></div></div>`;
  const page = `<span class="abnav-accountfor">Account for Acme</span>
    <select id="timeFilterDropdown"><option value="yoLast30Days"><option value="2025"><option value="2024"><option value="2023"></select>
    <div id="yourOrderHistorySection"></div><script>
      fetch('/ab/your-orders/orderHistory?' + location.hash.slice(1)).then((reply) => reply.text())
        .then((html) => { yourOrderHistorySection.innerHTML = html })</script>`;
  return ({ pathname, search }, response) => {
    if (/^\/(?:your-orders\/orders|gp\/css\/order-history)$/.test(pathname))
      sendHtml(response, page);
    if (pathname !== '/ab/your-orders/orderHistory') return response.writableEnded;
    const [year, number] = (search.match(/\d+/g) ?? [2025, 1]).map(Number);
    const wanted = orders.filter((order) => order.year === year);
    const cards = wanted.slice(2 * number - 2, 2 * number).map(cardOf);
    const bar = `<ul class="a-pagination"><li class="a-last">${wanted.length > 2 * number ? '<a href="#">→</a>' : '→'}</ul>`;
    sendHtml(response, cards.join('') + (wanted.length > 2 ? bar : '') || 'No orders found');
    return true;
  };
}
