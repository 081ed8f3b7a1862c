import { defineRecordType } from './record-type.ts';
import {
  AMOUNT_COLUMN,
  DATE_COLUMN,
  EDIT_DAY_AND_AMOUNT,
  EDIT_NOTE,
  EXPORT_AMOUNT,
  EXPORT_DATE,
  titleColumn,
} from './shared-fields.ts';

/** A line of a bank statement. Its amount is negative for money out. */
export const transaction = defineRecordType({
  name: 'transaction',
  version: 1,
  schema: ({ z, line, day, currency }) =>
    z.looseObject({
      date: day,
      label: line,
      amount: z.number().nullable(),
      currency: currency.nullish(),
      /** What a foreign purchase cost before conversion, with the sign of `amount`. */
      originalAmount: z.number().optional(),
      originalCurrency: currency.optional(),
      /** The bank's charge, which `amount` includes. */
      fee: z.number().optional(),
      account: line.optional(),
      vendorId: line.optional(),
      bills: z.array(line).optional(),
    }),
  date: 'day',
  hasAmount: true,
  indexes: ['account', 'vendorId'],

  mergeKeys({ account, date, amount, label }, { compact }) {
    // Without an account, the same fee on the same day may well be another bank's.
    if (!account) return [];
    return [`transaction ${compact(account)} ${date} ${amount} ${compact(label).slice(0, 80)}`];
  },
  // A payment that looks like an erased one may well be another.
  erasureKeys: () => [],

  search: {
    typeWords: 'transactions payments operations paiements',
    boosted: ['label'],
    skipped: ['bills'],
  },
  // A shop's own list of payments also says whom and what each was for.
  summary: (b) => ({ title: b.label, vendor: b.vendor, reference: b.vendorRef }),
  cozy: {
    doctype: 'io.cozy.bank.operations',
    // Garner links payments by itself.
    fromCozy: (fields) => ({ ...fields, bills: undefined }),
  },

  icon: 'M4 8h15l-4-4M20 16H5l4 4',
  isAlwaysListed: true,
  title: (b) => b.label,
  detail: (b) => b.account,
  facts: (b, format) => ({ field_date: format.date(b.date), field_account: b.account }),
  columns: [
    titleColumn('field_label'),
    DATE_COLUMN,
    { label: 'field_bill', show: 'linked', class: 'minor roomy' },
    AMOUNT_COLUMN,
  ],
  editable: [
    { name: 'label', label: 'field_label', required: true },
    ...EDIT_DAY_AND_AMOUNT,
    EDIT_NOTE,
  ],
  export: {
    formats: ['csv', 'jsonl'],
    columns: [
      EXPORT_DATE,
      { label: 'field_label', field: 'label' },
      ...EXPORT_AMOUNT,
      { label: 'field_account', field: 'account' },
      { label: 'field_bill', value: 'linked titles' },
    ],
  },
});
