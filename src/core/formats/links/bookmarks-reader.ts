import { problem } from '../../model/notices.ts';
import { decodeFileText, withLineFeeds } from '../encoding/text-decoder.ts';
import { wholeFile } from '../reader/parsed-records.ts';
import type { Reader } from '../reader/reader.ts';
import { bookmarksOf, READING_LIST } from './bookmarks.ts';
import { linkItems } from './link-items.ts';

const HEAD_LENGTH = 4096;
const DOCTYPE = /<!doctype\s+netscape-bookmark/i;
/** Google Bookmarks and some scripts write no doctype. */
const DATED_ENTRY = /<dt>\s*<(?:a|h3)\s[^<>]*\b(?:add_date|tags)=/i;
const BARE_LIST = /^\s*<d[lt]>|<(?:title|h1)>\s*bookmarks\s*</i;

export const bookmarksReader: Reader = {
  canRead(_, text) {
    const head = text.slice(0, HEAD_LENGTH);
    if (BARE_LIST.test(head) && /<dt>\s*<(?:a|h3)[\s>]/i.test(head)) return true;
    return [DOCTYPE, DATED_ENTRY, READING_LIST].some((sign) => sign.test(head));
  },

  async *read(file) {
    const bytes = await wholeFile(file);
    const head = new TextDecoder().decode(bytes.subarray(0, HEAD_LENGTH));
    const charset = /<meta\s[^<>]*charset=["']?([\w-]+)/i.exec(head)?.[1];
    const bookmarks = bookmarksOf(withLineFeeds(decodeFileText(bytes, charset)));
    if (bookmarks.length === 0) throw problem('no_bookmarks', {});
    yield* linkItems(bookmarks);
  },
};
