import type { WordList } from './word-list.ts';

/**
 * The words of invoices, receipts and the documents that look like them. Spaces do not count, so
 * `subtotal` is also "sub total" and "S U B T O T A L". The longest entry at a place wins, and a
 * label means what its entries mean together: "total", "excluding" and "tax" make a net amount.
 * An entry may have brackets and a final star, but no question mark, ellipsis or exception.
 */
export interface DocumentWords {
  invoice: WordList;
  receipt: WordList;
  creditNote: WordList;
  /** Those of `creditNote` and `credit` that a charge may have too: a higher price, a card's line. */
  correction: WordList;
  /** A stamp or a status that says that the document does not count. */
  voided: WordList;
  /** An order, as in "order number" and "order date". */
  order: WordList;
  /** The title of an order that the seller has accepted. */
  confirmation: WordList;
  /** Titles of what has a bill's shape and is none: quotes, pro formas, order forms, delivery notes. */
  lookAlike: WordList;
  reminder: WordList;
  /** A statement of several invoices and payments. */
  statement: WordList;
  /** A notice from a tax office, by its title or its sender. */
  taxNotice: WordList;
  /** A credit or a refund. These words count only as a title, or in the label of the total. */
  credit: WordList;

  /** A sum of any kind. */
  total: WordList;
  /** The sum of the whole document. */
  gross: WordList;
  /** A sum before tax, or before other charges. */
  net: WordList;
  /** Any amount, such as the heading of a column. */
  amount: WordList;
  tax: WordList;
  including: WordList;
  excluding: WordList;
  /** What is left to pay. */
  due: WordList;
  /** What was paid, before or with the document. */
  paid: WordList;
  /** Cash or a card. */
  tender: WordList;
  change: WordList;
  rounding: WordList;
  discount: WordList;
  /** Shipping, a fee or a tip. */
  charge: WordList;
  /** Tax that the buyer keeps back. */
  withholding: WordList;
  /** An earlier balance, or a sum that is carried forward. */
  previous: WordList;
  /** Marks a figure that is no part of the sum: points, share capital, a converted amount. */
  aside: WordList;

  /** Any date. */
  date: WordList;
  /** The day of issue. */
  issued: WordList;
  /** Stands between a document's name or number and its date. */
  dated: WordList;
  dueDate: WordList;
  /** Marks a date of delivery, a period, or any other that is not the document's own. */
  otherDate: WordList;

  /** Any number, as "No." is. */
  number: WordList;
  /** The document's own number, where that is not its title with `number`. */
  ownNumber: WordList;
  paymentReference: WordList;

  /** Heads the seller's address. */
  seller: WordList;
  /** Those of `seller` that may also name a salesperson, a branch or the start of a trip. */
  origin: WordList;
  /** Heads the buyer's address, or that of delivery. */
  buyer: WordList;
  /** Stands before the name of whoever is paid or thanks the buyer. */
  payee: WordList;
  /** The label of a name within an address. */
  name: WordList;
  legalForm: WordList;
  /** The label of a number in a tax or company register. */
  taxId: WordList;
  bank: WordList;
  /** Marks a line of an address, or a telephone number. */
  address: WordList;
  /** Marks a line that names no party: a greeting, a page number, a stamp, the software's credit. */
  boilerplate: WordList;

  /** The headings of the table of lines. */
  item: WordList;
  quantity: WordList;
  price: WordList;
}
