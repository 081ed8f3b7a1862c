import { describe, expect, test } from 'vitest';
import { kindOfLine } from '../../src/connectors/amazon/page/labels.ts';
import * as amazon from '../../src/connectors/amazon/page.ts';
import { addedAfter } from '../../src/connectors/amazon/pilot/payment-feed-reader.ts';
import { savedPage } from '../../src/kit/testing.ts';
import { sample, samplesIn } from '../support/amazon-samples.ts';
import { whyNoSamples } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';

const LIST = '/your-orders/orders?timeFilter=year-2024&startIndex=0';
const NUMBER = '111-0000000-0000001';

const pageOf = (html, url = 'https://www.amazon.com/') => savedPage(html, url);

const byName = (a, b) => (a.name < b.name ? -1 : 1);
const itemsOf = (items) =>
  items.map(({ name, quantity, unitPrice }) => ({ name, quantity, unitPrice })).sort(byName);

describeNeeding(
  whyNoSamples(),
  'pages saved from amazon.com',
  () => {
    const expected = whyNoSamples() ? {} : JSON.parse(sample('expected.json'));
    const named = (part) => Object.keys(expected).filter((name) => name.includes(part));

    // expected.json has null for these two, but the pages print "Total $62.92" and "Amount $10.00".
    const PRINTED_TOTALS = { '113-6307059-7336242': 62.92 };
    const PRINTED_PRICES = { 'Amazon eGift Card - Amazon Logo (Animated)': 10 };

    const expectedItems = (items) =>
      itemsOf(
        items.map(({ title, quantity, price }) => ({
          name: title.replace(/\s+/g, ' '),
          quantity: quantity ?? 1,
          unitPrice: price ?? PRINTED_PRICES[title],
        })),
      );

    test.each(named('history'))('%s gives its orders', (name) => {
      const list = amazon.readOrders(pageOf(sample(name)), LIST);
      expect(list.skipped).toEqual([]);
      expect(
        list.items.map(({ number, date, total, items }) => [
          number,
          date,
          total?.amount ?? null,
          itemsOf(items),
        ]),
      ).toEqual(
        expected[name].orders.map(({ number, date, total, items }) => [
          number,
          date,
          total ?? PRINTED_TOTALS[number] ?? null,
          expectedItems(items),
        ]),
      );
      expect(list.empty).toBe(name.includes('zero-orders'));
    });

    test.each(named('history'))('%s leads to the next page of the same year', (name) => {
      const start = name.includes('-10') ? 10 : 0;
      const { next } = amazon.readOrders(pageOf(sample(name)), LIST.replace(/0$/, start));
      const index = /startIndex=(\d+)/.exec(expected[name].next)?.[1];
      expect(next).toBe(index && LIST.replace(/0$/, index));
    });

    test.each(named('details'))('%s gives its items and totals', (name) => {
      const [{ number, items, ...order }] = expected[name].orders;
      const { date, total, breakdown, ...read } = amazon.readOrder(pageOf(sample(name)), number);
      expect({
        date,
        total: total.amount,
        subtotal: breakdown.subtotal,
        shipping: breakdown.shipping ?? null,
        tax: breakdown.tax,
        refund: breakdown.refunded ?? null,
      }).toEqual(order);
      expect(itemsOf(read.items)).toEqual(expectedItems(items));
      expect(() => amazon.readOrder(pageOf(sample(name)), NUMBER)).toThrow('unreadable');
    });

    test.each([
      ['amazon-discount', 18, 1.02, 1],
      ['currency-stripped', 7777.99, 4444.99, 1],
      ['gift-card', 61.82, 3.64, 1],
      ['missing-grand-total', undefined, undefined, 1],
      ['multibuy', 27.78, 1.58, 1],
      ['promotion-applied', 7.9, 0.28, 1],
      ['subscriptions-and-reward-points', 114.28, 2.41, 5, 42.48],
    ])('the %s fragment gives its total and tax', (name, total, tax, count, refunded = null) => {
      const page = pageOf(sample(`orders/order-${name}-snippet.html`));
      const [number] = /\d{3}-\d{7}-\d{7}/.exec(page.text('#orderDetails'));
      const { breakdown, ...read } = amazon.readOrder(page, number);
      expect([read.total?.amount, breakdown.tax, read.items.length]).toEqual([total, tax, count]);
      expect(breakdown.refunded ?? null).toBe(refunded);
    });

    test.each(named('transactions/'))('%s gives its payments', (name) => {
      const { items, skipped, empty, nextForm } = amazon.readPayments(pageOf(sample(name)));
      expect({
        transactions: items.map(({ date, amount, vendorRef }) => ({
          date,
          amount,
          order: vendorRef,
        })),
        has_next: nextForm !== undefined,
      }).toEqual(expected[name]);
      expect([skipped, empty]).toEqual([[], name.includes('zero')]);
    });

    test.each([
      ['transaction-form-tag', [-45.19, -28.79]],
      ['get-transactions-snippet', [-45.19, -28.79]],
      ['transaction-refund-snippet', [12.34]],
      ['transaction-snippet', [-12.34]],
    ])('the fragment %s gives its payments', (name, amounts) => {
      const day = '<div class="apx-transaction-date-container">May 1, 2025</div>';
      const { items } = amazon.readPayments(
        pageOf(
          day +
            sample(`transactions/${name}.html`).replace(/<\/?(html|body)>|<!doctype html>/gi, ''),
        ),
      );
      expect(items).toMatchObject(amounts.map((amount) => ({ amount, currency: 'CAD' })));
    });

    test('cancelled and in-store orders have no detail page to ask for', () => {
      const card = (name, index) =>
        amazon.readOrders(pageOf(sample(`orders/order-history-${name}.html`)), LIST).items[index];
      const bare = { detailUrls: [], summaryUrl: undefined };
      expect(card('canceled-order', 0)).toMatchObject({ ...bare, isCancelled: true, total: null });
      expect(card('wholefoods', 7)).toMatchObject({ ...bare, isCancelled: false });
      expect(card('2024-0', 3).summaryUrl).toMatch(/digital.*orderID=D01-8711688-7680252$/);
    });

    test.each([
      'order-card',
      'js-order-card',
      'order-header',
      'order-info',
      'yohtmlc-order-id',
      'yohtmlc-order-total',
      'num-orders',
    ])('a list without the class %s gives the same orders', (name) => {
      const html = sample('orders/order-history-2024-0.html');
      const changed = html.replace(new RegExp(`(?<=[" ])${name}(?=[" ])`, 'g'), '');
      expect(changed).not.toBe(html);
      const read = (text) => amazon.readOrders(pageOf(text), LIST).items;
      expect(read(changed)).toEqual(read(html));
    });

    test('a detail page without its box of totals gives the same totals', () => {
      const html = sample('orders/order-details-112-0399923-3070642.html');
      const read = (text) => amazon.readOrder(pageOf(text), '112-0399923-3070642');
      expect(read(html.replace('id="od-subtotals"', ''))).toEqual(read(html));
    });

    test('every account page is signed in, and no sign-in, bot check or error page is', () => {
      const isIn = (name) => amazon.checkAuthenticated(pageOf(sample(name)));
      const own = [...samplesIn('orders'), ...samplesIn('transactions')];
      expect(own.filter((name) => !isIn(name))).toEqual([]);
      expect([...samplesIn('auth'), '500.html'].filter(isIn)).toEqual([]);
      const isChallenge = (name) => amazon.isChallenge(pageOf(sample(name)));
      expect([...samplesIn('auth'), '500.html'].filter(isChallenge)).toEqual(samplesIn('auth'));
    });
  },
  { requiredInCi: false },
);

describe('Amazon’s pages', () => {
  test('are recognised on the seven shops and nowhere else', () => {
    const home = (host) => amazon.detect(pageOf('', `https://${host}/ap/signin?token=1`));
    for (const domain of ['com', 'co.uk', 'de', 'fr', 'it', 'es', 'ca']) {
      expect(home(`www.amazon.${domain}`)).toBe(`https://www.amazon.${domain}/your-orders/orders`);
    }
    const others = ['amazon.com.test', 'notamazon.com', 'aws.amazon.com', 'amazon.constructor'];
    expect(others.filter(home)).toEqual([]);
  });

  test.each([
    ['Hello, Zoë', '', 'Zoë'],
    ['Bonjour Zoë', '', 'Zoë'],
    [
      'Hallo, Zoë',
      '{"sessionId":"140-0000000-0000001","customerID":"A1TEST00ABC123"}',
      'Zoë (ABC123)',
    ],
    ['Hello, sign in', '', undefined],
    ['Hola, identifícate', '', undefined],
  ])('name the account from "%s"', (greeting, script, name) => {
    const html = `<span id="nav-link-accountList-nav-line-1">${greeting}</span><script>${script}</script>`;
    expect(amazon.readAccountName(pageOf(html))).toBe(name);
    expect(amazon.checkAuthenticated(pageOf(html))).toBe(name !== undefined);
  });

  test.each([
    ['shipping', 'Postage & Packing', 'Verpackung & Versand', 'Frais d’expédition', 'Envío'],
    ['beforeTax', 'Total before VAT', 'Gesamt vor USt.', 'Total HT', 'Totale IVA esclusa'],
    ['tax', 'Estimated GST/HST', 'Geschätzte USt.', 'TVA estimée', 'IVA'],
    ['total', 'Grand Total', 'Gesamtsumme', 'Montant total TTC', 'Importe total'],
    ['refunded', 'Refund Total', 'Summe der Erstattung', 'Totale rimborso'],
    [undefined, 'Free Shipping', 'Gift Card Amount', 'Total (IVA incluido)'],
  ])('label a %s line in several ways', (kind, ...labels) => {
    expect(labels.map(kindOfLine)).toEqual(labels.map(() => kind));
  });

  test('of amazon.ca are in its dollars, and its two taxes add up', () => {
    const rows = [
      'Estimated GST/HST: $0.50',
      'Estimated PST/RST/QST: $0.70',
      'Grand Total: $11.20',
    ];
    const html = rows.map((row) => `<div class="a-row">${row}</div>`).join('');
    expect(amazon.readOrder(pageOf(html, 'https://www.amazon.ca/'), NUMBER)).toMatchObject({
      total: { amount: 11.2, currency: 'CAD' },
      breakdown: { tax: 1.2 },
    });
  });

  test('with neither cards nor a count are empty only if they say so', () => {
    const isEmpty = (html) => amazon.readOrders(pageOf(html), LIST).empty;
    expect(isEmpty('<p>You have not placed any orders in 2024.</p>')).toBe(true);
    expect(isEmpty('<h1>Your Orders</h1>')).toBe(false);
  });

  const advertisement =
    '<div class="order-card"><a href="/dp/B000000001">Tea</a></div><script></script>';
  const inNotice = (text) => `<div class="your-orders-content-container__content">
    <div class="a-row a-spacing-extra-large"><div class="a-section">${text}</div></div></div>`;

  test.each([
    ["Looks like you didn't place an order in 2024.", true],
    ['0 orders placed in 2024', true],
    ['No orders found', true],
    [inNotice('Geen bestellingen in 2024'), true],
    [`<span class="num-orders">0 orders</span>${advertisement}`, true],
    [`No orders found ${advertisement}`, true],
    ['10 orders placed in 2024', false],
    [inNotice('Er is iets misgegaan'), false],
    ['No orders found <div class="order-card"><script>decrypt()</script></div>', false],
  ])('that say %s are empty: %s', (html, empty) => {
    const list = amazon.readOrders(pageOf(html), LIST);
    expect(list).toMatchObject(empty ? { empty, skipped: [], awaitsScripts: false } : { empty });
  });

  test('of digital orders keep their filter on the next page, and leave out a carousel', () => {
    const page = pageOf(`<span class="num-orders">2 orders</span>
      <div class="order-card"><div class="a-column">May 1, 2024</div> Order # ${NUMBER}
        <div class="yo-enhanced-title"><a>A novel</a></div></div>
      <div class="a-carousel-container">${advertisement}</div>`);
    const list = '/your-orders/orders?timeFilter=year-2024&orderFilter=digital&startIndex=';
    expect(amazon.readOrders(page, `${list}0`)).toMatchObject({
      items: [{ items: [{ name: 'A novel' }] }],
      skipped: [],
      next: `${list}1`,
    });
  });

  test('in the newer markup give the bot check, and an order’s way of paying', () => {
    expect(amazon.isChallenge(pageOf('<div id="aa-challenge-page-captcha-container">'))).toBe(true);
    const page = pageOf(`<p>Last viewed: 111-0000000-0000009</p><div id="odp-main-section">${NUMBER}
      <div class="a-row">Grand Total: $5.00</div><span data-testid="payment-instrument-name">Visa</span></div>`);
    expect(amazon.readOrder(page, NUMBER).breakdown.paymentMethod).toBe('Visa');
  });

  test('that only advertise Amazon Business are no Business account’s', () => {
    const link = '<a aria-label="Amazon Business"></a>';
    expect(amazon.isBusiness(pageOf(link))).toBe(true);
    expect(amazon.isBusiness(pageOf(`${link}<select><option value="year-2024"></select>`))).toBe(
      false,
    );
  });

  test.each([
    ['abb', 'abbbc', false, 'bc'],
    ['abcd', 'cdef', false, 'ef'],
    ['abcd', 'bc', false, ''],
    ['ab', 'bc', true, 'bc'],
    ['ab', 'ab', true, ''],
  ])(
    'of payments that showed %s and now %s (turned: %s) have added %s',
    (before, now, isTurned, added) => {
      expect(addedAfter([...before], [...now], isTurned).join('')).toBe(added);
    },
  );

  test('case 17: with cards that hold only a script are reported, and never empty', () => {
    const card = `<div class="order-card"><script>decrypt("${NUMBER}")</script></div>`;
    const page = pageOf(`<span class="num-orders">2 orders</span>${card}${card}`);
    expect(amazon.readOrdersIfGrown(page, LIST, 0)).toBe(false);
    expect(amazon.readOrders(page, LIST)).toMatchObject({
      items: [],
      skipped: [{ code: 'item_skipped' }, { code: 'item_skipped' }],
      empty: false,
    });
  });

  test('that a script is filling in are waited for afresh after each card', () => {
    const page = pageOf(`<span class="num-orders">2 orders</span>
      <div class="order-card"><div class="a-column">May 1, 2024</div> Order # ${NUMBER}</div>
      <div class="order-card"><script>decrypt()</script></div>`);
    expect(amazon.readOrdersIfGrown(page, LIST, 0)).toMatchObject({
      filled: 1,
      awaitsScripts: true,
    });
    expect(amazon.readOrdersIfGrown(page, LIST, 1)).toBe(false);
  });

  test.each([['Total'], ['Total 1 Credit']])('with "%s" on a card give no amount', (total) => {
    const html = `<div class="order-card"><div class="a-column">May 1, 2024</div>
      <div class="a-column">${total}</div> Order # ${NUMBER}</div>`;
    expect(amazon.readOrders(pageOf(html), LIST).items).toMatchObject([
      { number: NUMBER, date: '2024-05-01', total: null },
    ]);
  });
});
