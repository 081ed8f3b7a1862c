import { type ListPage, problem } from '../../../kit/index.ts';
import type { Payment } from '../page/payment-list.ts';
import { PAYMENTS } from '../shared/addresses.ts';
import type { AmazonPilot } from './amazon-pilot.ts';
import { PaymentFeedReader } from './payment-feed-reader.ts';
import type { SeenOrders } from './save-orders.ts';

interface Row {
  key: string;
  body: Payment;
}

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

export function savePayments(
  pilot: AmazonPilot,
  account: string,
  orders: SeenOrders,
): Promise<void> {
  /** Every page has one address, so a page goes by the button that leads to it. */
  const forms = new Map<string, string>();
  let feed: PaymentFeedReader | undefined;
  const counts = new Map<string, number>();

  /** Amazon shows no id. Payments that are alike in every way are numbered, across pages. */
  const rowOf = (body: Payment): Row => {
    const identity = JSON.stringify([body.date, body.vendorRef ?? body.label, body.amount]);
    const count = (counts.get(identity) ?? 0) + 1;
    counts.set(identity, count);
    return { key: `${identity}#${count}`, body };
  };
  const rowsOf = (list: ListPage<Payment>): ListPage<Row> => ({
    ...list,
    items: list.items.map(rowOf),
  });

  return pilot.saveList<Row>({
    name: 'Payments',
    first: PAYMENTS,
    async read(button): Promise<ListPage<Row>> {
      if (feed) return rowsOf(await feed.nextPage());
      const body = forms.get(button);
      const { nextForm, ...list } = await pilot.fetchPage(
        body ? { url: PAYMENTS, method: 'POST', headers: FORM, body } : PAYMENTS,
        'readPayments',
      );
      if (!body && list.items.length === 0 && !list.skipped?.length && !list.empty) {
        feed = new PaymentFeedReader(pilot, account, orders);
        return rowsOf(await feed.nextPage());
      }
      if (nextForm) {
        // A page served twice would pass for a page of look-alikes.
        if (forms.has(nextForm.button)) throw problem('unreadable', { what: 'next page' });
        forms.set(nextForm.button, nextForm.body);
      }
      return rowsOf({ ...list, next: nextForm?.button });
    },
    key: ({ key }) => key,
    label: ({ body }) => `${body.date} ${body.label}`,
    fingerprint: ({ body }) => body,
    newestFirst: true,
    fromRow: (row) => ({ records: [{ type: 'transaction', ...row }] }),
  });
}
