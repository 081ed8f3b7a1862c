// Apart from the data maps, so that a script which runs in each page need not build those.

export const MAX_LINE = 2000;
export const MAX_URL = 65_536;
export const MAX_TEXT = 1_000_000;
export const MAX_RECORD = 4_000_000;
/** The most that a browser takes as one file, or holds in memory while it reads one. */
export const MAX_FILE_MEGABYTES = 200;
