type Empty = Record<never, never>;

/** What reading a file, and a bank statement above all, can have to tell a person. */
export interface StatementNotices {
  // The whole file is refused.
  file_is_empty: Empty;
  file_is_workbook: Empty;
  file_is_archive: Empty;
  file_is_web_page: Empty;
  file_kind_unknown: Empty;
  not_transactions: Empty;
  orders_not_transactions: Empty;
  columns_unclear: Empty;
  no_statement: Empty;
  bank_sign_on_failed: { reason: string };
  bank_error: { reason: string };
  too_many_lines: { limit: number };
  too_many_columns: { limit: number };
  too_many_elements: { limit: number };
  nested_too_deep: { limit: number };

  // A part is left out.
  row_skipped: { line: number };
  statement_cut_short: Empty;

  // Why a row is left out.
  date_missing: Empty;
  amount_missing: Empty;
  direction_unclear: Empty;
  extra_cells: Empty;
  two_currencies: { printed: string; named: string };
  not_booked: { status: string };
  moves_no_money: Empty;
  taken_for_balance: Empty;
}
