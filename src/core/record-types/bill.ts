import { defineRecordType } from './record-type.ts';
import {
  AMOUNT_COLUMN,
  DATE_COLUMN,
  EDIT_DAY_AND_AMOUNT,
  EDIT_NOTE,
  EDIT_TITLE,
  EXPORT_AMOUNT,
  EXPORT_DATE,
  EXPORT_REVIEW,
} from './shared-fields.ts';

/** A part of the total, with the sign that an export gives the total. */
function signed(part: unknown, { isRefund }: { isRefund?: boolean }): number | undefined {
  if (typeof part !== 'number') return undefined;
  return isRefund && part > 0 ? -part : part;
}

/** A bill, an order or a refund. */
export const bill = defineRecordType({
  name: 'bill',
  version: 1,
  schema: ({ z, line, day, currency, file }) =>
    z.looseObject({
      vendor: line.min(1),
      vendorRef: line.optional(),
      /** The order's number and day, where the bill is one of its invoices. */
      orderRef: line.optional(),
      orderDate: day.optional(),
      title: line.optional(),
      date: day,
      amount: z.number().nullable(),
      currency: currency.nullish(),
      isRefund: z.boolean().optional(),
      status: line.optional(),
      /** Where part was refunded: what was first charged, and how much came back. */
      originalAmount: z.number().optional(),
      refunded: z.number().optional(),
      items: z
        .array(
          z.looseObject({
            name: line,
            quantity: z.number().optional(),
            amount: z.number().nullish(),
          }),
        )
        .optional(),
      invoice: file.optional(),
      /** The site offers a document that has not been fetched yet. */
      invoicePending: z.literal(true).optional(),
      /** `invoice` is from before the amount, date or number changed, and the new one has not come. */
      invoiceOutdated: z.literal(true).optional(),

      // The first release kept these as unknown fields, so no value in them may refuse a bill.
      net: z.number().optional().catch(undefined),
      tax: z.number().optional().catch(undefined),
      taxRates: z
        .array(z.looseObject({ rate: z.number(), net: z.number().optional(), tax: z.number() }))
        .optional()
        .catch(undefined),
      /** What is left to pay, where that is not the total. */
      amountDue: z.number().optional().catch(undefined),
      dueDate: day.optional().catch(undefined),
      paymentReference: line.optional().catch(undefined),
      vendorTaxId: line.optional().catch(undefined),
      /** The evidence does not settle this bill, for the reasons in `doubts`. */
      needsReview: z.boolean().optional().catch(undefined),
      doubts: z
        .array(z.looseObject({ field: line, reason: line }))
        .optional()
        .catch(undefined),
    }),
  date: 'day',
  hasAmount: true,
  fileFields: ['invoice'],
  indexes: ['vendor', 'vendorRef'],

  mergeKeys({ vendor, vendorRef = '', isRefund }, { compact }) {
    const reference = compact(vendorRef);
    return reference ? [`${isRefund ? 'refund' : 'bill'} ${compact(vendor)} ${reference}`] : [];
  },
  erasureKeys: ({ date }, mergeKeys) => mergeKeys.map((key) => `${key} ${date}`),

  search: {
    typeWords: 'bills invoices factures',
    boosted: ['vendor', 'vendorRef', 'title'],
    skipped: ['doubts', 'taxRates'],
  },
  summary: (b) => ({ title: b.title ?? b.vendor, vendor: b.vendor, reference: b.vendorRef }),
  cozy: {
    doctype: 'io.cozy.bills',
    isPushed: true,
    // Cozy's amount is positive even for a refund. Garner keeps the sign that the site gave.
    toCozy: (fields) =>
      typeof fields.amount === 'number' && fields.amount < 0
        ? { ...fields, amount: -fields.amount, isRefund: true }
        : fields,
    coupledFields: ['amount', 'isRefund'],
    describeFile: (b) => ({
      qualification: 'other_invoice',
      issueDay: b.date,
      invoiceNumber: b.vendorRef,
    }),
  },

  icon: 'M6 3h12v18l-3-2-3 2-3-2-3 2zM9.5 8h5M9.5 12h5',
  isAlwaysListed: true,
  title: (b) => b.title ?? [b.vendor, b.vendorRef].filter(Boolean).join(' · '),
  detail: (b) => b.items?.map(({ name }) => name).join(', '),
  facts: (b, format) => ({
    field_vendor: b.title && b.vendor,
    field_date: format.date(b.date),
    field_original_amount: format.money(b.originalAmount, b.currency),
    field_refunded: format.money(b.refunded, b.currency),
    field_net: format.money(b.net, b.currency),
    field_tax: format.money(b.tax, b.currency),
    field_amount_due: format.money(b.amountDue, b.currency),
    field_due_date: format.date(b.dueDate),
    field_payment_reference: b.paymentReference?.toString(),
    field_status: b.status,
  }),
  columns: [
    { label: 'field_vendor', show: (b) => b.vendor, sort: 'vendor', class: 'roomy' },
    {
      label: 'field_reference',
      show: (b) => b.vendorRef ?? b.title,
      sort: 'reference',
      class: 'minor',
    },
    DATE_COLUMN,
    { label: 'field_document', class: 'minor' },
    { label: 'field_paid', show: 'linked', class: 'minor' },
    AMOUNT_COLUMN,
  ],
  editable: [
    { name: 'vendor', label: 'field_vendor', required: true },
    { name: 'vendorRef', label: 'field_reference' },
    EDIT_TITLE,
    ...EDIT_DAY_AND_AMOUNT,
    { name: 'net', label: 'field_net', kind: 'number' },
    { name: 'tax', label: 'field_tax', kind: 'number' },
    { name: 'dueDate', label: 'field_due_date', kind: 'date' },
    { name: 'paymentReference', label: 'field_payment_reference' },
    EDIT_NOTE,
  ],
  export: {
    formats: ['zip', 'csv', 'jsonl'],
    filePattern: '{vendor}/{date} {amount}.pdf',
    columns: [
      EXPORT_DATE,
      { label: 'field_vendor', field: 'vendor' },
      { label: 'field_reference', field: 'vendorRef' },
      { label: 'field_title', field: 'title' },
      ...EXPORT_AMOUNT,
      { label: 'field_refunded', field: 'refunded' },
      { label: 'field_status', field: 'status' },
      { label: 'field_paid', value: 'linked dates' },
      {
        label: 'field_items',
        // Names often have commas of their own.
        value: (b) =>
          b.items
            ?.map(({ name, quantity }) =>
              quantity && quantity !== 1 ? `${quantity} × ${name}` : name,
            )
            .join(' | '),
      },
    ],
    laterColumns: [
      { label: 'field_net', value: (b) => signed(b.net, b) },
      { label: 'field_tax', value: (b) => signed(b.tax, b) },
      { label: 'field_due_date', field: 'dueDate' },
      EXPORT_REVIEW,
    ],
  },
});
