import type { TextPage } from './page-text.ts';

export interface EmbeddedFile {
  name: string;
  bytes: Uint8Array;
}

/** What a PDF or a picture holds, before any of it is understood. */
export interface DocumentContent {
  pages: TextPage[];
  embeddedFiles: EmbeddedFile[];
  /** The text of each QR code. */
  codes: string[];
  /** The day on which the file says that it was made. */
  createdOn?: string;
  /** How many pages were damaged or past a limit. Each stands in `pages`, without its text. */
  unreadPages?: number;
}

/**
 * The work that differs by host: PDF parsing, OCR and QR codes. Each method rejects with a
 * `Problem` for a file that is locked, damaged, too large or too slow.
 */
export interface DocumentEngines {
  /** Pages without text of their own are read by OCR. */
  readPdf(bytes: Uint8Array, options: { password?: string }): Promise<DocumentContent>;
  readImage(bytes: Uint8Array, mime: string): Promise<DocumentContent>;
}

/** The OCR of a document has reached `page`, counted from 1, of the `pages` that need it. */
export interface ScanProgress {
  page: number;
  pages: number;
}
