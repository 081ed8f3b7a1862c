/** A rectangle on an upright page, in the page's own units, from its top left corner. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Text that stands together on one line: a letter, a word or several, as its source gave it. */
export interface TextRun extends Box {
  text: string;
  isBold?: boolean;
  /** From 0 to 1, where the text was recognised in a picture. */
  confidence?: number;
}

/** The text of one page with its layout. A run's height stands for the size of its type. */
export interface TextPage {
  width: number;
  height: number;
  runs: TextRun[];
  /** A mail or a web page has no positions of its own, so its layout is worked out from its markup. */
  origin: 'pdf' | 'ocr' | 'markup';
  /** The degrees, clockwise, by which the page or picture was turned to stand upright. */
  rotation?: number;
  /** Text across the page's lines, such as a watermark or a note up the margin. */
  asides?: TextRun[];
}

/** Where a value stands in a document. Pages count from 0. */
export interface Place extends Box {
  page: number;
}
