import type { PaperKind } from '../../record-types/paper.ts';
import type { Place } from './page-text.ts';

export interface TaxRate {
  /** In per cent. */
  rate: number;
  net?: number;
  tax: number;
}

/** What a document says of a bill. Days are `YYYY-MM-DD`, and amounts are decimal numbers. */
export interface BillFields {
  /** The seller. */
  vendor?: string;
  vendorTaxId?: string;
  vendorRef?: string;
  orderRef?: string;
  date?: string;
  /** The gross total. */
  amount?: number;
  currency?: string;
  isRefund?: boolean;
  net?: number;
  tax?: number;
  taxRates?: TaxRate[];
  /** What is left to pay, where that is not the gross total. */
  amountDue?: number;
  dueDate?: string;
  paymentReference?: string;
  items?: { name: string; quantity?: number; amount?: number }[];
}

/** The fields that a person can check against the page. */
export type ReviewedField =
  | 'vendor'
  | 'vendorRef'
  | 'date'
  | 'amount'
  | 'currency'
  | 'net'
  | 'tax'
  | 'dueDate'
  | 'paymentReference';

/** What the evidence leaves open. `kind` means that the document may be no bill at all. */
export interface Doubt {
  field: ReviewedField | 'kind';
  reason: 'missing' | 'ambiguous' | 'unconfirmed' | 'contradicted' | 'illegible';
}

/** A value on the page that a person can click. */
export interface Candidate {
  kind: 'amount' | 'date' | 'text';
  /** As it is printed. */
  text: string;
  value: string | number;
  currency?: string;
  place: Place;
}

export interface BillReading {
  type: 'bill';
  fields: BillFields;
  /** A bill with any doubt needs review. */
  doubts: Doubt[];
  places: Partial<Record<ReviewedField, Place>>;
}

export interface PaperReading {
  type: 'paper';
  fields: { title: string; kind: PaperKind; date?: string; issuer?: string };
}

export type Reading = BillReading | PaperReading;
