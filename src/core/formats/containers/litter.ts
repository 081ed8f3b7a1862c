/** What systems keep for themselves: resource forks, indexes, bins and version history. */
const SYSTEM_FOLDER =
  /^(?:__MACOSX|\.AppleDouble|\.Spotlight-V100|\.fseventsd|\.TemporaryItems|\.Trash(?:es|-\d+)?|\$RECYCLE\.BIN|System Volume Information|@eaDir|\.git)$/i;

/** Folder settings, thumbnails, and the lock files of office programs. */
const SYSTEM_FILE =
  /^(?:\.DS_Store|\._.*|\.localized|Icon\r|\.directory|(?:eh)?Thumbs\.db|desktop\.ini|~\$.*|\.~lock\..*#)$/i;

/** The indexes that Thunderbird, Apple Mail and Google Takeout put beside the data. */
const INDEX_FILE = /^(?:.*\.msf|table_of_contents|Info\.plist|archive_browser\.html)$/;

/** Whether a path is nothing that the person put there, so that it is passed over without a word. */
export function isLitter(path: string): boolean {
  const names = path.split('/');
  const last = names.at(-1) ?? '';
  return (
    names.some((name) => SYSTEM_FOLDER.test(name)) ||
    SYSTEM_FILE.test(last) ||
    INDEX_FILE.test(last)
  );
}
