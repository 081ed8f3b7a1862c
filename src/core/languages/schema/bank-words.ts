// The words of bank statements in CSV. An entry is a whole heading or cell, and spaces do not
// count. So `*amount*` is any heading that holds the word, and `amt*` any that begins with it.

import type { WordList } from './word-list.ts';

export interface BankWords {
  dates: DateHeadings;
  money: MoneyHeadings;
  columns: OtherHeadings;
  cells: CellWords;
}

/** The headings of a statement's dates. */
interface DateHeadings {
  /** Any date. */
  any: WordList;
  /** The day of booking, which is the one that Garner keeps. */
  booking: WordList;
  /** The day from which interest counts. */
  value: WordList;
  /** A date of the statement or of a deadline, and not of the transaction. */
  other: WordList;
  /** A heading's own word for the format `DD/MM`. */
  dayFirstFormats: WordList;
  /** A heading's own word for the format `MM/DD`. */
  monthFirstFormats: WordList;
  /**
   * Headings of any column that give away a language whose countries all put the day first. "Date"
   * and "Data" alone say nothing.
   */
  dayFirstHeadings: WordList;
}

/** The headings of a statement's figures. */
interface MoneyHeadings {
  /** The amount that was booked, which comes before any other. */
  net: WordList;
  /** Any amount. A heading that is the word alone comes before one that holds it. */
  amount: WordList;
  /** May be the amount, if no other column is. A currency's code may follow it. */
  vagueAmount: WordList;
  /** Money out. */
  debit: WordList;
  /** Money in. */
  credit: WordList;
  /** Holds a word of `debit` or `credit`, and is neither. */
  neitherSide: WordList;
  /** The account's balance. */
  balance: WordList;
  /** The amount before conversion, a charge on it, or a part of it. */
  sideFigures: WordList;
  /** A fee, which counts in a row whose amount is zero. */
  fee: WordList;
  /** The currency. */
  currency: WordList;
  /** A column of plus and minus signs. */
  sign: WordList;
  /** A column whose cells look like `cells.moneyIn` or `cells.moneyOut`, and tell no direction. */
  notDirection: WordList;
}

/** The headings of a statement's other columns. */
interface OtherHeadings {
  /** The number of the person's account. */
  accountNumber: WordList;
  /** The person's account or card, by any name. */
  accountName: WordList;
  /** As often the other party's account as the person's, which comes before the date. */
  eitherAccount: WordList;
  /** The bank's id for a transaction. */
  id: WordList;
  /** Whether a transaction has been booked. */
  status: WordList;
  /** Who was paid, or paid. A transaction's label begins with it. */
  otherParty: WordList;
  /** What a transaction was. It comes second in the label. */
  description: WordList;
  /** A message with the payment. It comes last in the label. */
  memo: WordList;
  /** Holds one of those words, and is no part of the label. */
  notLabels: WordList;
  /** Says less than a label, or is the person's to change. It is used where a row has no label. */
  kind: WordList;
  /** An order's number or date. With `goods`, the file is a shop's and no statement. */
  order: WordList;
  /** What was ordered. */
  goods: WordList;
  /** Found in the exports of card issuers that print a purchase as positive. */
  cardIssuer: WordList;
}

/** What a statement's rows say. */
interface CellWords {
  /** The direction of money out, or a kind of transaction that has it. */
  moneyOut: WordList;
  /** The direction of money in, or a kind of transaction that has it. */
  moneyIn: WordList;
  /** Beside a figure, makes it money out. As printed. */
  debitMarks: WordList;
  /** Beside a figure, makes it money in. As printed. */
  creditMarks: WordList;
  /** A kind of transaction that is surely money out. A cheque or an ATM can be a deposit. */
  spending: WordList;
  /** A label that speaks for money in, where no figure does. */
  income: WordList;
  /** On a card's statement this label is money in, whichever sign it has. */
  cardRepayment: WordList;
  /** The status of a transaction that is pending or was refused. */
  notBooked: WordList;
  /**
   * A row that sums others up, unless it has a date and an amount: "Total" is a filling station.
   */
  sums: WordList;
  /** The whole label of a row that gives the balance. */
  balances: WordList;
  /** May stand between one of `balances` and its date. */
  beforeBalanceDate: WordList;
  /** Begins a line above the table that gives the account's number. As printed. */
  accountTitles: WordList;
  /** Marks a line above the table whose number is not the account's. As printed. */
  otherTitles: WordList;
}
