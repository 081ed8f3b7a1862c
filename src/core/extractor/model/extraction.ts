import type { Notice } from '../../model/notices.ts';
import type { EmbeddedFile } from './engines.ts';
import type { TextPage } from './page-text.ts';
import type { Reading } from './reading.ts';

/**
 * The file itself, the body of a mail, or an attachment by its index in the
 * message's `attachments`. All that a forwarded mail holds is from the attachment that it is.
 */
export type Part = { kind: 'file' } | { kind: 'body' } | { kind: 'attachment'; index: number };

/** What a reading rests on, the surest first. The last three are the origins of a page's text. */
export const METHODS = ['e-invoice', 'schema.org', 'payment-code', 'pdf', 'markup', 'ocr'] as const;
export type Method = (typeof METHODS)[number];

export interface PartReading {
  reading: Reading;
  part: Part;
  method: Method;
  /** The pages that the reading's places point into. A bare e-invoice has none. */
  pages: TextPage[];
  /** The file that has these pages, where it is inside the part: in a .p7m, or a forwarded mail. */
  inner?: EmbeddedFile;
}

/** Why a part could not be read, or not in full. */
export interface PartNotice {
  part: Part;
  notice: Notice;
}

export interface Extraction {
  /** One for each bill or paper, in the file's order. A file that is neither has none. */
  readings: PartReading[];
  /** The text of the file itself, or of a mail's body. */
  pages: TextPage[];
  notices: PartNotice[];
}
