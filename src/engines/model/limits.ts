export const MAX_DOCUMENT_MEGABYTES = 100;
export const MAX_MEGAPIXELS = 65;
export const MAX_PAGE_COUNT = 10_000;

/** Of a longer PDF, the first pages and the last two are read, since a total stands at either end. */
export const MAX_PAGES = 200;
export const MAX_SCANNED_PAGES = 10;
/** How many pages with text are painted to look for a QR code. */
export const MAX_CODE_PAGES = 4;

export const SECONDS_FOR_DOCUMENT = 60;
/** What each page that needs OCR adds to the document's time. */
export const SECONDS_FOR_SCANNED_PAGE = 120;
