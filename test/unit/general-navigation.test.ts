import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findAccountLinks } from '../../src/connectors/general/page/navigation/account-links.ts';
import { activitySincePress } from '../../src/connectors/general/page/state/activity.ts';
import { showsSignedOut } from '../../src/connectors/general/page/state/signed-in.ts';
import { Purchases } from '../../src/connectors/general/pilot/purchases.ts';
import { pageTextOf } from '../support/page-text.ts';

function linksIn(html) {
  const { links, refused } = findAccountLinks(pageTextOf(html), []);
  return [
    ...links.map(({ target, text }) => `${target}: ${text}`),
    ...refused.map((text) => `refused: ${text}`),
  ];
}

describe('which links are followed', () => {
  test.for([
    [
      '<a href="/a"><i class="icon cart"></i> Historial de pedidos</a>',
      'bills: Historial de pedidos',
    ],
    ['<a href="/your-orders">Returns & Orders</a>', 'bills: Returns & Orders'],
    ['<a href="/staff/pay">All payslips</a>', 'papers: All payslips'],
    ['<button>Manage billing</button>', 'bills: Manage billing'],
    ['<a href="/b">Billing address</a>', 'hub: Billing address'],
    ['<a href="/pay/all">My invoices</a>', 'refused: My invoices'],
    ['<a href="/a" data-method="post">Invoices</a>', 'refused: Invoices'],
  ])('%s is %s', ([html, found]) => {
    expect(linksIn(html)).toEqual([found]);
  });

  test.for([
    '<a href="/a?o=114392">Archive order</a>',
    '<a href="/a">Pay invoices</a>',
    '<a href="/a">Frobnicate all</a>',
    '<button>Order</button>',
    '<button>Frobnicate invoices</button>',
  ])('%s is left alone', (html) => {
    expect(linksIn(html)).toEqual([]);
  });

  test('an unknown entry of the menu must be one word, on a page with a known sign-out', () => {
    const entries = `<a href="/home">Home</a><a href="/water">Water</a><a href="/a">Hand back keys</a>
      <a href="/b">Upgrade</a><a href="/c?token=1">Gas</a>`;
    expect(linksIn(`<nav>${entries}<a href="/logout">Sign out</a></nav>`)).toEqual([
      'home: Home',
      'menu: Water',
    ]);
    expect(linksIn(`<nav>${entries}<a href="/bye">Bye</a></nav>`)).toEqual(['home: Home']);
  });
});

test('a sign-out that is only an icon shows that the person is signed in', () => {
  const menu = '<a href="/access">Log in</a>';
  expect(showsSignedOut(pageTextOf(menu))).toBe(true);
  expect(showsSignedOut(pageTextOf(`${menu}<a href="/?m=logout"><i></i></a>`))).toBe(false);
});

test('a page on which only a clock runs has not changed', () => {
  const digestOf = (text) => activitySincePress(pageTextOf(`<p>${text}</p>`)).digest;
  expect(digestOf('Signs out in 9:59')).toBe(digestOf('Signs out in 9:58'));
  expect(digestOf('Total 9.59')).not.toBe(digestOf('Total 9.58'));
});

describe('orders beside invoices', () => {
  const dayOf = (offset) => new Date(Date.UTC(2025, 0, 1 + offset)).toISOString().slice(0, 10);
  const order = (id, offset, amount, hasDocument = false) => ({
    id,
    date: dayOf(offset),
    amount,
    hasDocument,
  });

  test('one chance match among many orders costs none of the others', () => {
    const purchases = new Purchases([order('a', 0, 10), order('b', 5, 20), order('c', 9, 30)]);
    purchases.claim('invoice', { date: dayOf(1), amount: 10 });
    expect([...purchases.ownBills('orders')]).toEqual(['b', 'c']);
  });

  test('an order is claimed once, and one with a document is claimed or saved', () => {
    const rows = fc.array(fc.tuple(fc.nat(200), fc.integer({ min: 1, max: 4 }), fc.boolean()), {
      maxLength: 12,
    });
    fc.assert(
      fc.property(rows, rows, (ordered, invoiced) => {
        const orders = ordered.map((values, index) => order(`${index}`, ...values));
        const purchases = new Purchases(orders);
        const claimed = invoiced.flatMap(
          ([offset, amount], key) =>
            purchases.claim(`${key}`, { date: dayOf(offset), amount })?.id ?? [],
        );
        const saved = purchases.ownBills('orders');
        expect(new Set(claimed).size).toBe(claimed.length);
        expect(
          orders.filter(
            ({ id, hasDocument }) => hasDocument && !saved.has(id) && !claimed.includes(id),
          ),
        ).toEqual([]);
      }),
    );
  });
});
