import type { WordList } from './word-list.ts';

/** What the person's documents are called when they are no bills. */
export interface PaperWords {
  /** A link, a tab or a heading for a list of them. */
  sections: WordList;
  /** A pay slip, which is no bill even where it shows an amount. */
  payslips: WordList;
  /** The label of an amount that only a pay slip has. */
  pay: WordList;
  /** A form or a notice about the tax on income, which is no bill even where it shows an amount. */
  taxNotices: WordList;
  /** Any tax. With an amount, such a document may be a bill. */
  taxes: WordList;
  /** A bank's statement, or the label of its balance. It is no bill even where it shows an amount. */
  bankStatements: WordList;
  /** Any statement. With an amount it is a bill, as a utility's is. */
  statements: WordList;
  contracts: WordList;
  certificates: WordList;
  letters: WordList;
  /** A document that is the same for everyone: general terms, a manual or a brochure. */
  general: WordList;
  /** Heads the column of titles. */
  titleLabels: WordList;
  /** Heads the column that says whom each is from. */
  issuerLabels: WordList;
  /** The whole of a mark beside a title, which changes once the paper has been opened. */
  marks: WordList;
}
