import { createHash } from 'node:crypto';
import { fakePdf } from './web.ts';

const modules = import.meta.glob('../fixtures/billing-sites/*/*.ts', { eager: true });

/** Each mock site, with the bills that it lists and the addresses that must never be asked for. */
export const BILLING_SITES = Object.entries(modules).map(([path, site], index) => ({
  ...site,
  name: /([^/]+\/[^/]+)\.ts$/.exec(path)[1],
  host: `site${index}.test`,
}));

/** Saved bills in the form of a fixture's, with each document told by its bytes. */
export function asListed({ bodies, fileOf }, bills) {
  const hashOf = (label) => createHash('sha256').update(fakePdf(label)).digest('hex');
  const labels = new Map(bills.map(({ document }) => [hashOf(document), document]));
  return inOrder(
    bodies('bill').map(({ date, amount, currency, vendorRef, invoice, invoicePending }) => ({
      date,
      amount,
      currency,
      reference: vendorRef ?? null,
      document: invoice
        ? (labels.get(fileOf(invoice).sha256) ?? 'another file')
        : invoicePending
          ? 'pending'
          : null,
    })),
  );
}

export function inOrder(bills) {
  const keyOf = ({ date, amount, reference, document }) =>
    `${date} ${amount} ${reference} ${document}`;
  return bills.toSorted((a, b) => keyOf(a).localeCompare(keyOf(b)));
}
