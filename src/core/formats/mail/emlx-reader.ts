import { notice } from '../../model/notices.ts';
import { byteString, bytesOfString } from '../encoding/byte-strings.ts';
import { withLineFeeds } from '../encoding/text-decoder.ts';
import { wholeFile } from '../reader/parsed-records.ts';
import type { Reader } from '../reader/reader.ts';
import { mailReader } from './mail-reader.ts';
import { messageItems } from './message-items.ts';
import { readMail } from './read-mail.ts';

const BYTE_COUNT = /^(?:\xef\xbb\xbf)?\s{0,20}(\d{1,10})[ \t]*(?:\r?\n|\r)/;
const PROPERTY_LIST = /^<\?xml[^>]*>\s*(?:<!DOCTYPE plist[^>]*>\s*)?<plist/;
/** A part with headers and no body. */
const EMPTY_PART = /^--.{1,80}\r?\n((?:(?!--).{1,1000}\r?\n){1,50})(?:\r?\n){1,9}(?=--)/gm;
const KEPT_ELSEWHERE = /^X-Apple-Content-Length:/im;

/** Apple Mail's file for one message: a count of bytes, the message, and then a property list. */
export const emlxReader: Reader = {
  canRead(start, text) {
    const count = BYTE_COUNT.exec(text)?.[0];
    return count !== undefined && mailReader.canRead(start, text.slice(count.length));
  },

  async *read(file) {
    const written = byteString(await wholeFile(file));
    const text = written.includes('\n') ? written : withLineFeeds(written);
    const [first = '', count = '0'] = BYTE_COUNT.exec(text) ?? [];
    const rest = text.slice(first.length);
    // The count is wrong once a program has changed the line ends, so the list is looked for first.
    const list = rest.lastIndexOf('<?xml');
    const hasList = PROPERTY_LIST.test(rest.slice(list)) && list >= Number(count) * 0.9;
    const message = rest.slice(0, hasList ? list : Number(count));

    // In a .partial.emlx, an attachment is only its headers. Kept, it would be an empty PDF.
    const stubs: string[] = [];
    const source = message.replace(EMPTY_PART, (part, headers: string) => {
      if (!KEPT_ELSEWHERE.test(headers)) return part;
      stubs.push(headers);
      return '';
    });
    const isCut = !hasList && message.length < Number(count);
    yield* messageItems({ line: 1, bytes: bytesOfString(source), isCut });
    for (const headers of stubs) {
      const { attachments } = await readMail(bytesOfString(`${headers}\n`));
      yield { skipped: notice('attachment_kept_elsewhere', { name: attachments[0]?.name ?? '' }) };
    }
  },
};
