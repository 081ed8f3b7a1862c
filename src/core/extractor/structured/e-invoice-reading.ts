import type { EInvoice, InvoiceTax } from '../../formats/e-invoices/e-invoice.ts';
import { sumOf } from '../../formats/e-invoices/values.ts';
import { groupBy } from '../../model/arrays.ts';
import type { BillReading, Doubt, TaxRate } from '../model/reading.ts';
import { missingFields, withoutUndefined } from './bill-fields.ts';

/** A record has room for these. The invoice's own view shows every line. */
const MAX_ITEMS = 1000;
/** What is left of an entity that a DTD defines, since none is expanded. */
const ENTITY = /&(?!amp;|quot;|apos;|[lg]t;)[a-z_][\w.-]*;/i;

/** The amounts keep the file's signs. A refund is a credit note, or a total below zero. */
export function eInvoiceReading(invoice: EInvoice): BillReading {
  const { net, tax, gross, payable } = invoice.totals;
  const items = invoice.lines
    .filter((line) => line.net !== undefined)
    .slice(0, MAX_ITEMS)
    .map(({ name, quantity, net: amount }) => withoutUndefined({ name, quantity, amount }));
  const fields = withoutUndefined({
    vendor: invoice.seller.name,
    vendorTaxId: invoice.seller.taxId,
    vendorRef: invoice.number,
    orderRef: invoice.orderRef,
    date: invoice.issueDate,
    amount: gross,
    currency: invoice.currency,
    isRefund: invoice.kind === 'credit-note' || (gross ?? 0) < 0 || undefined,
    net,
    tax,
    taxRates: invoice.taxes.length > 0 ? ratesOf(invoice.taxes) : undefined,
    amountDue: payable === gross ? undefined : payable,
    dueDate: invoice.dueDate,
    paymentReference: invoice.payment.reference,
    items: items.length > 0 ? items : undefined,
  });
  const doubts: Doubt[] = [
    ...missingFields(fields),
    ...invoice.contradicted.map(
      (total): Doubt => ({ field: total === 'gross' ? 'amount' : total, reason: 'contradicted' }),
    ),
    ...(['vendor', 'vendorRef'] as const)
      .filter((field) => ENTITY.test(fields[field] ?? ''))
      .map((field): Doubt => ({ field, reason: 'illegible' })),
  ];
  if (invoice.kind === 'pro-forma') doubts.push({ field: 'kind', reason: 'ambiguous' });
  return { type: 'bill', fields, doubts, places: {} };
}

/** An invoice may list one rate several times, for each category or ground of exemption. */
function ratesOf(taxes: InvoiceTax[]): TaxRate[] {
  return groupBy(taxes, ({ rate }) => rate).map((group) =>
    withoutUndefined({
      rate: group[0]?.rate ?? 0,
      net: sumOf(group.map(({ net }) => net)),
      tax: sumOf(group.map(({ tax }) => tax)) ?? 0,
    }),
  );
}
