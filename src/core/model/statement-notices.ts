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
  sheet_skipped: Empty;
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
  taken_for_total: Empty;
  taken_for_sum_of_all: Empty;
  balance_unmoved: Empty;
  corrected_later: { line: number };
  deletes_another: Empty;
  repeats_another: { line: number };

  // What proves a statement's reading, or leaves it in doubt.
  balance_adds_up: { balance: string };
  balance_missed: { balance: string; difference: string };
  balance_lower: { line: number; difference: string };
  balance_higher: { line: number; difference: string };
  balance_absent: Empty;
  balance_unchecked: { count: number };
  signs_unclear: Empty;
  signs_turned: Empty;
  fees_counted: Empty;
  fees_not_counted: Empty;
  statement_may_be_cut: { line: number };
  corrects_earlier: { line: number; id: string };
  batch_not_itemised: { line: number; count: number };
  saved_earlier: { line: number };
}

const PLAIN_FACTS = ['balance_adds_up', 'balance_absent', 'signs_turned'];

/** Whether a statement's check is a reason to look at the file. */
export function isDoubt({ code }: { code: string }): boolean {
  return !PLAIN_FACTS.includes(code);
}
