/** Why a PDF or a picture gave no text, or not all of it. */
export interface EngineNotices {
  password_needed: Record<never, never>;
  password_wrong: Record<never, never>;
  pdf_damaged: Record<never, never>;
  picture_damaged: Record<never, never>;
  picture_kind_unread: { kind: string };
  too_many_pixels: { megapixels: number };
  pdf_too_long: { count: number };
  reading_too_slow: { seconds: number };
  reader_stopped: Record<never, never>;
}
