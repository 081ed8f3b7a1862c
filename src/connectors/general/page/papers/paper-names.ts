// What a title or a heading calls a document.

import { PAGE_WORDS, type PaperKind, type WordList } from '../../../../kit/index.ts';
import { anyOf, BILLING, type Pattern } from '../../shared/words.ts';

const { bills, papers } = PAGE_WORDS;

export interface Naming {
  /** A kind that is no bill even with an amount. */
  sure?: PaperKind;
  /** That, or else any other kind. */
  kind?: PaperKind;
  /** An invoice or a receipt. */
  isInvoice: boolean;
  /** That, an order, or billing in general. */
  isBilling: boolean;
  /** A list of papers. */
  isSection: boolean;
  /** The same document for everyone. */
  isGeneral: boolean;
}

const kinds = (...lists: [PaperKind, WordList][]): [PaperKind, Pattern][] =>
  lists.map(([kind, list]) => [kind, anyOf(list)]);

const SURE = kinds(
  ['payslip', [papers.payslips, papers.pay].join()],
  ['tax', papers.taxNotices],
  ['statement', papers.bankStatements],
);
const LIKELY = kinds(
  ['contract', papers.contracts],
  ['tax', papers.taxes],
  ['certificate', papers.certificates],
  ['statement', papers.statements],
  ['letter', papers.letters],
);
/** "Gehaltsabrechnung" and "bank statement" have a word for an invoice in them. */
const NOT_INVOICES = new RegExp(
  anyOf(papers.payslips, papers.taxNotices, papers.bankStatements, papers.statements).source,
  'gu',
);
const INVOICE_OR_RECEIPT = anyOf(bills.invoices, bills.receipts);
const LETTER = anyOf(papers.letters);
const SECTION = anyOf(papers.sections);
const GENERAL = anyOf(papers.general);

export function namingOf(words: string): Naming {
  const named = (table: [PaperKind, Pattern][]): PaperKind | undefined =>
    table.find(([, pattern]) => pattern.test(words))?.[0];
  const rest = words.replace(NOT_INVOICES, '').trim();
  const [invoiceAt, letterAt] = [rest.search(INVOICE_OR_RECEIPT), rest.search(LETTER)];
  // "Reminder for invoice 12" is a letter.
  const isAboutInvoice = letterAt >= 0 && letterAt < invoiceAt;
  const sure = named(SURE);
  return {
    sure,
    kind: sure ?? named(LIKELY),
    isInvoice: invoiceAt >= 0 && !isAboutInvoice,
    isBilling: BILLING.test(rest) && !isAboutInvoice,
    isSection: SECTION.test(words),
    // "Letter about the new general terms" is addressed to the person.
    isGeneral: GENERAL.test(words) && !(letterAt >= 0 && letterAt < rest.search(GENERAL)),
  };
}
