/** Why a file of contacts, bookmarks, mail or invoices, or a part of one, was not imported. */
export interface PersonalFileNotices {
  no_contacts: Record<never, never>;
  card_cut_off: { line: number };
  card_empty: { line: number };
  card_skipped: { line: number };
  card_line_skipped: { line: number };
  no_bookmarks: Record<never, never>;
  bookmark_without_address: { line: number; title: string };
  bookmark_is_search: { line: number; title: string };
  bookmark_skipped: { line: number };
  mail_skipped: { line: number };
  no_mail_headers: Record<never, never>;
  mail_too_complex: Record<never, never>;
  not_pdf_or_image: Record<never, never>;
  e_invoice_damaged: Record<never, never>;
  e_invoice_too_complex: Record<never, never>;
  markup_too_complex: Record<never, never>;
  mail_parts_unread: { count: number };
}
