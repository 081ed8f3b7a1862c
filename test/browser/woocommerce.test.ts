import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launch } from '../support/extension.ts';
import { checkLooks } from '../support/looks.ts';
import { whyNoSamples } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';
import { startWeb } from '../support/web.ts';
import { mockShop, price } from '../support/woocommerce-mock.ts';
import { sample, sampleShop } from '../support/woocommerce-samples.ts';

const UNSAFE = /cancel_order|order-pay|order_again|logout|sortir|add-to-cart=/;

let web, garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

const order = (bodies, number) => bodies('bill').find(({ vendorRef }) => vendorRef === `${number}`);

describeNeeding(
  whyNoSamples(),
  'the pages of a real WooCommerce shop',
  () => {
    const shop = sampleShop();
    let tab;

    beforeAll(async () => {
      tab = await garner.open(`${web.serve('shop.test', shop.handle)}my-account/orders/`);
    });

    test('all 23 orders match the shop’s database, even those whose detail page fails', async () => {
      const { run, bodies, fileOf } = await garner.sync(tab);
      const expected = JSON.parse(sample('expected.json'));
      expect(expected).toHaveLength(23);
      expect(bodies('bill')).toHaveLength(23);
      for (const { id, date, total, refunded, currency, status, qty } of expected) {
        const bill = order(bodies, id);
        expect(bill).toMatchObject({
          vendor: 'Test Shop',
          date: date.slice(0, 10),
          amount: total - refunded,
          currency,
          status,
        });
        expect(bill.refunded ?? 0).toBe(refunded);
        expect(bill.items?.[0].quantity).toBe([23, 49, 56].includes(id) ? qty : undefined);
        expect(fileOf(bill.invoice).mime).toBe('application/pdf');
      }
      expect(order(bodies, 49)).toMatchObject({
        originalAmount: 3675,
        items: [{ name: 'Théière n° 20', quantity: 3, amount: 3675 }],
        totals: [{ amount: 3675 }, { label: 'Refund', amount: -100 }, { amount: 3575 }],
      });
      expect(bodies('identity')).toMatchObject([
        {
          identifier: 'alice@home.example',
          contact: {
            fullname: 'Alice Exemple',
            address: [{ formattedAddress: '1 rue du Test, 69001 Lyon, France' }],
          },
        },
      ]);
      expect(run).toMatchObject({
        status: 'incomplete',
        problems: Array(20).fill({ code: 'detail_missing' }),
      });
      expect(web.asked('shop.test', UNSAFE)).toEqual([]);
    });

    test('the next run asks only for the details that failed', async () => {
      shop.standIns = true;
      web.forget();
      expect((await garner.sync(tab)).run).toMatchObject({ status: 'ok', created: 0, updated: 20 });
      expect(web.asked('shop.test', /view-order/)).toHaveLength(20);
      expect(web.asked('shop.test', /wcpdf/)).toEqual([]);

      const options = await garner.options('#/bill?q=vendorRef:47');
      await options.getByRole('row', { name: 'Shop 47 ' }).click();
      await options.getByText('Changed').waitFor();
      await checkLooks(options, 'order');
      await options.close();
    });

    test('case 22: an invoice that the shop rebuilds stays one file, and a sync adds no entry', async () => {
      expect(
        sample('invoice-order-54-first.pdf').equals(sample('invoice-order-54-second.pdf')),
      ).toBe(false);
      const entries = await garner.entries();
      for (const everything of [false, true]) {
        web.forget();
        const { run, bodies } = await garner.sync(tab, { everything });
        expect(run).toMatchObject({ status: 'ok', created: 0, updated: 0, unchanged: 47 });
        expect(bodies('file').filter(({ name }) => name.includes('_54'))).toHaveLength(1);
        expect(web.asked('shop.test', /wcpdf/)).toEqual([]);
      }
      expect(await garner.entries()).toBe(entries);
    });

    test('the signed-out page, which answers 200, is a sign-in and not an empty list', async () => {
      shop.signedIn = false;
      await tab.page.reload();
      expect((await garner.sync(tab, { signInTimeout: 0 })).run.status).toBe('signed-out');
    });
  },
  { requiredInCi: false },
);

describe('a translated shop in a subfolder', () => {
  test('is found from its front page, and follows a refund', async () => {
    const shop = mockShop();
    const tab = await garner.open(`${web.serve('the.test', shop.handle)}boutique/`);
    const { run, bodies } = await garner.sync(tab);
    expect(run).toMatchObject({
      status: 'ok',
      account: 'client@exemple.example',
      createdByKind: { bill: 2, pdf: 2 },
    });
    expect(order(bodies, 'TC-2')).toMatchObject({
      vendor: 'Thés & Cie',
      date: '2025-03-01',
      amount: 1204.5,
      currency: 'CAD',
    });
    expect(order(bodies, 'TC-1')).toMatchObject({
      items: [{ name: 'Thé <vert>', quantity: 2, amount: 20 }],
      totals: [
        { label: 'Remise', amount: -2 },
        { label: 'Total', amount: 18 },
      ],
    });
    expect(bodies('identity')[0].contact).toMatchObject({
      fullname: 'Cliente',
      address: [{ city: 'Québec' }],
    });

    Object.assign(shop.orders[1], {
      status: 'refunded',
      total: `<del>18,00 $</del> <ins>${price('0,00 $')}</ins>`,
    });
    shop.detailsFail = true;
    const later = await garner.sync(tab);
    expect(later.run).toMatchObject({ status: 'incomplete', created: 0, updated: 1 });
    expect(order(later.bodies, 'TC-1')).toEqual({
      ...order(bodies, 'TC-1'),
      status: 'refunded',
      amount: 0,
      originalAmount: 18,
      refunded: 18,
    });
    expect(web.asked('the.test', UNSAFE)).toEqual([]);
  });

  test('whose account page is gone still gives its orders, but never to a second account', async () => {
    const shop = mockShop();
    const url = web.serve('gone.test', (request, response) =>
      request.url.includes('/details/')
        ? response.writeHead(404).end()
        : shop.handle(request, response),
    );
    const tab = await garner.open(`${url}boutique/mon-compte/`);
    expect((await garner.sync(tab)).run).toMatchObject({
      status: 'incomplete',
      account: 'client@exemple.example',
      createdByKind: { bill: 2 },
    });
    shop.billingEmail = 'accounts@exemple.example';
    expect((await garner.sync(tab)).run).toMatchObject({ status: 'failed', created: 0 });
  });

  test('with the oldest table gives the invoices that its orders’ pages link to', async () => {
    const shop = Object.assign(mockShop(), { hasOldTable: true });
    const tab = await garner.open(`${web.serve('old.test', shop.handle)}boutique/mon-compte/`);
    expect((await garner.sync(tab)).run).toMatchObject({
      status: 'ok',
      createdByKind: { bill: 2, pdf: 2 },
    });
    expect(web.asked('old.test', UNSAFE)).toEqual([]);
  });

  test('with no orders, and saying so, is ok', async () => {
    const shop = Object.assign(mockShop(), { orders: [] });
    const tab = await garner.open(`${web.serve('new.test', shop.handle)}boutique/mon-compte/`);
    expect((await garner.sync(tab)).run).toMatchObject({
      status: 'ok',
      createdByKind: { identity: 1 },
      created: 1,
    });
  });
});
