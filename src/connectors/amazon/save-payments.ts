import { type ListPage, type Pilot, problem } from '../../kit/index.ts';
import { PAYMENTS } from './addresses.ts';
import type * as page from './page.ts';
import type { Payment } from './payment-list.ts';

interface Row {
  key: string;
  body: Payment;
}

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

export function savePayments(pilot: Pilot<typeof page>): Promise<void> {
  /** Every page has one address, so a page goes by the button that leads to it. */
  const forms = new Map<string, string>();
  const counts = new Map<string, number>();

  /** Amazon shows no id. Payments that are alike in every way are numbered, across pages. */
  const rowOf = (body: Payment): Row => {
    const likeness = JSON.stringify([body.date, body.vendorRef ?? body.label, body.amount]);
    const count = (counts.get(likeness) ?? 0) + 1;
    counts.set(likeness, count);
    return { key: `${likeness}#${count}`, body };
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
