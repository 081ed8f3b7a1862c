import { createHash } from 'node:crypto';
import { fakePdf } from './web.ts';

const modules = import.meta.glob('../fixtures/billing-sites/*/*.ts', { eager: true });

/** Each mock site, with the bills that it lists and the addresses that must never be asked for. */
export const BILLING_SITES = Object.entries(modules).map(([path, site], index) => ({
  ...site,
  name: /([^/]+\/[^/]+)\.ts$/.exec(path)[1],
  host: `site${index}.test`,
}));

/**
 * Saved bills in the form of a fixture's, with each PDF told by its bytes. The copy of a web page
 * is `{ page: 'a text that it holds' }`, and is told by `pages`, which `withPages` adds.
 */
export function asListed({ bodies, fileOf, pages }, bills) {
  const hashOf = (label) => createHash('sha256').update(fakePdf(label)).digest('hex');
  const labels = new Map(bills.map(({ document }) => [hashOf(document), document]));
  const documentOf = ({ sha256, mime }, date) => {
    if (mime !== 'text/html') return labels.get(sha256) ?? 'another file';
    const holds = (bill) =>
      bill.date === date && bill.document?.page && pages?.get(sha256).includes(bill.document.page);
    return bills.find(holds)?.document ?? 'another page';
  };
  return inOrder(
    bodies('bill').map(({ date, amount, currency, vendorRef, invoice, invoicePending }) => ({
      date,
      amount,
      currency,
      reference: vendorRef ?? null,
      document: invoice ? documentOf(fileOf(invoice), date) : invoicePending ? 'pending' : null,
    })),
  );
}

/** A sync's result, with the markup of the pages that it has copied, by their SHA-256. */
export async function withPages(garner, synced) {
  const copies = synced.bodies('file').filter(({ mime }) => mime === 'text/html');
  const pages = new Map();
  for (const copy of copies)
    pages.set(copy.sha256, Buffer.from(await garner.contentOf(copy), 'latin1').toString());
  return { ...synced, pages };
}

export function inOrder(bills) {
  const keyOf = ({ date, amount, reference, document }) =>
    `${date} ${amount} ${reference} ${document?.page ?? document}`;
  return bills.toSorted((a, b) => keyOf(a).localeCompare(keyOf(b)));
}
