import { type ListPage, problem } from '../../../kit/index.ts';
import type { Payment } from '../page/payment-list.ts';
import { PAYMENTS } from '../shared/addresses.ts';
import type { AmazonPilot } from './amazon-pilot.ts';

interface Row {
  key: string;
  body: Payment;
}

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

export function savePayments(pilot: AmazonPilot): Promise<void> {
  /** Every page has one address, so a page goes by the button that leads to it. */
  const forms = new Map<string, string>();
  const counts = new Map<string, number>();

  /** Amazon shows no id. Payments that are alike in every way are numbered, across pages. */
  const rowOf = (body: Payment): Row => {
    const identity = JSON.stringify([body.date, body.vendorRef ?? body.label, body.amount]);
    const count = (counts.get(identity) ?? 0) + 1;
    counts.set(identity, count);
    return { key: `${identity}#${count}`, body };
  };

  return pilot.saveList<Row>({
    name: 'Payments',
    first: PAYMENTS,
    async read(button): Promise<ListPage<Row>> {
      const body = forms.get(button);
      const { nextForm, ...list } = await pilot.fetchPage(
        body ? { url: PAYMENTS, method: 'POST', headers: FORM, body } : PAYMENTS,
        'readPayments',
      );
      if (nextForm) {
        // A page served twice would pass for a page of look-alikes.
        if (forms.has(nextForm.button)) throw problem('unreadable', { what: 'next page' });
        forms.set(nextForm.button, nextForm.body);
      }
      return { ...list, items: list.items.map(rowOf), next: nextForm?.button };
    },
    key: ({ key }) => key,
    label: ({ body }) => `${body.date} ${body.label}`,
    fingerprint: ({ body }) => body,
    newestFirst: true,
    fromRow: (row) => ({ records: [{ type: 'transaction', ...row }] }),
  });
}
