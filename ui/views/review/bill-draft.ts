// A bill's fields while the person checks or types them.

import type { Place } from '../../../src/core/extractor/model/page-text.ts';
import type {
  BillFields,
  Candidate,
  ReviewedField,
} from '../../../src/core/extractor/model/reading.ts';
import { parseAmount } from '../../../src/core/model/amounts.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import { minorDigits, sumAmounts } from '../../../src/core/model/money.ts';
import type { BillDoubt } from '../../../src/core/record-types/bill-review.ts';
import { formatDate, formatMoney, locale } from '../../components/format.ts';

export type FieldValue = string | number;
export type FieldValues = Partial<Record<ReviewedField, FieldValue | null>>;
export type Places = Partial<Record<ReviewedField, Place>>;

interface FieldDescription {
  label: MessageName;
  kind: Candidate['kind'] | 'currency';
  isRequired?: boolean;
}

/** In the order in which they are shown, after the doubtful ones. */
export const FIELDS: Record<ReviewedField, FieldDescription> = {
  vendor: { label: 'field_vendor', kind: 'text', isRequired: true },
  date: { label: 'field_date', kind: 'date', isRequired: true },
  vendorRef: { label: 'field_reference', kind: 'text' },
  amount: { label: 'field_total', kind: 'amount', isRequired: true },
  currency: { label: 'field_currency', kind: 'currency', isRequired: true },
  net: { label: 'field_net', kind: 'amount' },
  tax: { label: 'field_tax', kind: 'amount' },
  dueDate: { label: 'field_due_date', kind: 'date' },
  paymentReference: { label: 'field_payment_reference', kind: 'text' },
};

export const FIELD_NAMES = Object.keys(FIELDS) as ReviewedField[];

export interface DraftField {
  /** What its input shows. */
  text: string;
  /** Undefined where the text is empty, or is no such value. */
  value?: FieldValue;
  place?: Place;
}

export type Draft = Record<ReviewedField, DraftField> & { isRefund: boolean };

export function draftOf(fields: FieldValues & Pick<BillFields, 'isRefund'>, places: Places): Draft {
  const entries = FIELD_NAMES.map((name) => [
    name,
    fieldWith(fields[name] ?? undefined, places[name], fields.currency),
  ]);
  return { ...Object.fromEntries(entries), isRefund: Boolean(fields.isRefund) };
}

export function fieldWith(
  value: FieldValue | undefined,
  place: Place | undefined,
  currency: FieldValue | null | undefined,
): DraftField {
  if (typeof value !== 'number') return { text: value ?? '', value, place };
  const text = value.toLocaleString(locale(), {
    useGrouping: false,
    minimumFractionDigits: minorDigits(currency ? `${currency}` : null),
    maximumFractionDigits: 4,
  });
  return { text, value, place };
}

/** Amounts are taken as people type them, with either decimal mark and with a currency's sign. */
export function typedField(name: ReviewedField, text: string, draft: Draft): DraftField {
  const { kind } = FIELDS[name];
  const typed = text.trim();
  if (kind === 'amount') return { text, value: typedAmount(typed, draft.currency.value) };
  if (kind === 'currency')
    return { text, value: /^[a-z]{3}$/i.test(typed) ? typed.toUpperCase() : undefined };
  return { text, value: typed || undefined };
}

function typedAmount(text: string, currency: FieldValue | undefined): number | undefined {
  try {
    return parseAmount(text, { currency: currency ? `${currency}` : undefined })?.amount;
  } catch {
    return undefined;
  }
}

/** What a value on the page would put in a field. Undefined if it is of another kind. */
export function valueFor(name: ReviewedField, candidate: Candidate): FieldValue | undefined {
  const { kind } = FIELDS[name];
  if (kind === 'currency') return candidate.currency;
  if (kind !== candidate.kind) return undefined;
  // A minus on the page is as often a payment or a discount as a refund, which has its own box.
  return typeof candidate.value === 'number' ? Math.abs(candidate.value) : candidate.value;
}

export function withCandidate(draft: Draft, name: ReviewedField, candidate: Candidate): Draft {
  const currency =
    draft.currency.value === undefined && name === 'amount' && candidate.currency
      ? fieldWith(candidate.currency, undefined, undefined)
      : draft.currency;
  const field = fieldWith(valueFor(name, candidate), candidate.place, currency.value);
  return { ...draft, currency, [name]: field };
}

/** Why a field cannot be saved as it is. */
export function faultOf(name: ReviewedField, { text, value }: DraftField): MessageName | undefined {
  const { kind, isRequired } = FIELDS[name];
  if (value !== undefined) return undefined;
  if (text.trim() === '') return isRequired ? 'review_fault_empty' : undefined;
  return kind === 'currency' ? 'review_fault_currency' : 'review_fault_amount';
}

/** Net plus tax, where the draft has both and they do not make its total. */
export function wrongSumOf({ net, tax, amount }: Draft): number | undefined {
  const [first, second, total] = [net.value, tax.value, amount.value];
  if (typeof first !== 'number' || typeof second !== 'number' || typeof total !== 'number')
    return undefined;
  const sum = Math.abs(sumAmounts([first, second]));
  return sum === Math.abs(total) ? undefined : sum;
}

/** `2026-03-04` for `2026-04-03`. */
export function withDayAndMonthSwapped(day: string): string | undefined {
  const [year, month, date] = day.split('-');
  return date && date !== month && Number(date) <= 12 ? `${year}-${date}-${month}` : undefined;
}

export function valuesOf(draft: Draft): FieldValues & { isRefund: boolean } {
  const entries = FIELD_NAMES.map((name) => [name, draft[name].value ?? null]);
  return { ...Object.fromEntries(entries), isRefund: draft.isRefund };
}

/** Where the site's value is kept against its document's, the place shows a value that is not it. */
export function placesOf(draft: Draft, read: Draft, doubts: BillDoubt[]): Places {
  const isOverruled = (name: ReviewedField): boolean =>
    draft[name].place === read[name].place &&
    doubts.some(
      ({ field, other }) => field === name && other !== undefined && other !== draft[name].value,
    );
  const placed = FIELD_NAMES.filter((name) => draft[name].place && !isOverruled(name));
  return Object.fromEntries(placed.map((name) => [name, draft[name].place]));
}

export function formatValue(name: ReviewedField, value: FieldValue, draft: Draft): string {
  const { value: currency } = draft.currency;
  if (typeof value === 'number') return formatMoney(value, currency ? `${currency}` : null);
  return FIELDS[name].kind === 'date' ? formatDate(value) : value;
}
