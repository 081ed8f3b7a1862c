type Nothing = Record<never, never>;

/** What reading a file, and a bank statement above all, can have to tell a person. */
export interface StatementNotices {
  // The whole file is refused.
  file_is_empty: Nothing;
  file_is_workbook: Nothing;
  file_is_archive: Nothing;
  file_is_web_page: Nothing;
  file_kind_unknown: Nothing;
  not_transactions: Nothing;
  orders_not_transactions: Nothing;
  columns_unclear: Nothing;
  no_statement: Nothing;
  bank_sign_on_failed: { reason: string };
  bank_error: { reason: string };
  too_many_lines: { limit: number };
  too_many_columns: { limit: number };
  too_many_elements: { limit: number };
  nested_too_deep: { limit: number };

  // A part is left out.
  row_skipped: { line: number };
  statement_cut_short: Nothing;

  // Why a row is left out.
  date_missing: Nothing;
  amount_missing: Nothing;
  direction_unclear: Nothing;
  extra_cells: Nothing;
  two_currencies: { printed: string; named: string };
  not_booked: { status: string };
  moves_no_money: Nothing;
  taken_for_balance: Nothing;
}
