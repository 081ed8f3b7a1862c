import type { DateOrder } from '../../model/dates.ts';
import type { BillFields, ReviewedField } from './reading.ts';

/** Where a vendor prints a field. */
export interface FieldAnchor {
  /** The words before the value on its line, or above it, in lower case and without spaces. */
  label: string;
  side: 'left' | 'above';
  /** Which of the values with this label it is. From the end, it counts down from -1. */
  index: number;
  /** The value's middle, in widths of the page. */
  x: number;
  y: number;
  /** For a number, its digits as `9` and its letters as `a`, each run once. */
  shape?: string;
}

/** What a person's review taught about one vendor's documents. It is stored as JSON. */
export interface VendorLayout {
  version: 1;
  vendor: string;
  /** The vendor's name as it is printed, and where. It is missing where only a logo has it. */
  name?: { text: string; x: number; y: number };
  /** The tax ids, IBANs and domains that stand outside the buyer's address. */
  identifiers: string[];
  /** Digests of the letterhead's and the footer's lines. */
  fixedText: string[];
  currency?: string;
  /** The sign beside the total when `currency` was confirmed. It is empty where there was none. */
  currencySign?: string;
  dateOrder?: DateOrder;
  anchors: Partial<Record<ReviewedField, FieldAnchor>>;
}

/** What is known of a document from outside its pages. */
export interface LayoutHints {
  /** Settles `01/02/2025` where the document does not. */
  dateOrder?: DateOrder;
  /** The mail that the document is, or came with. Its date is a day. */
  mail?: { from?: string; fromName?: string; subject?: string; date?: string };
  /** What a payment code on the document says. Its amount is what is left to pay. */
  known?: BillFields;
  /** The day on which the file says that it was made. */
  createdOn?: string;
  /** Of two that fit a document, the later one is used. */
  layouts?: VendorLayout[];
}
