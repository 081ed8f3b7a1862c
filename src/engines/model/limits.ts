export const MAX_DOCUMENT_MEGABYTES = 100;
export const MAX_MEGAPIXELS = 65;
export const MAX_PAGE_COUNT = 10_000;

/** Of a longer PDF, the first pages and the last two are read, since a total stands at either end. */
export const MAX_PAGES = 200;
export const MAX_SCANNED_PAGES = 10;
/** How many pages with text are painted to look for a QR code. */
export const MAX_CODE_PAGES = 4;

export const SECONDS_FOR_DOCUMENT = 60;
/** The time starts again, from this, at each page that needs OCR. */
export const SECONDS_FOR_SCANNED_PAGE = 120;
/** For one file, however many scans a mail may hold. */
export const MAX_SECONDS = 900;
