/** Why a file of contacts, bookmarks, mail or invoices, or a part of one, was not imported. */
export interface PersonalFileNotices {
  no_contacts: Record<never, never>;
  card_cut_off: { line: number };
  card_empty: { line: number };
  card_skipped: { line: number };
  card_line_skipped: { line: number };
  group_is_empty: { line: number; name: string };
  group_lacks_members: { line: number; name: string; count: number };
  columns_left_out: { names: string };
  table_cut_off: { line: number };
  table_row_too_long: { line: number };
  no_bookmarks: Record<never, never>;
  bookmark_without_address: { line: number; title: string };
  bookmark_is_search: { line: number; title: string };
  bookmark_skipped: { line: number };
  mail_skipped: { line: number };
  mail_deleted: Record<never, never>;
  mail_cut_off: { line: number };
  attachment_cut_off: { line: number; name: string };
  attachment_kept_elsewhere: { name: string };
  no_mail_headers: Record<never, never>;
  mail_too_complex: Record<never, never>;
  not_pdf_or_image: Record<never, never>;
  e_invoice_damaged: Record<never, never>;
  e_invoice_too_complex: Record<never, never>;
  markup_too_complex: Record<never, never>;
  mail_parts_unread: { count: number };

  // A ZIP or a folder of such files.
  in_entry: { name: string };
  container_is_empty: Record<never, never>;
  too_many_entries: { limit: number };
  zip_too_large: Record<never, never>;
  zip_too_deep: { limit: number };
  zip_damaged: Record<never, never>;
  entry_locked: Record<never, never>;
  entry_damaged: Record<never, never>;
  entry_method_unknown: Record<never, never>;
  entry_unopened: Record<never, never>;
  file_is_backup: Record<never, never>;
}
