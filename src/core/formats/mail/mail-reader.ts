import { notice, problem } from '../../model/notices.ts';
import { utf16Of } from '../encoding/text-decoder.ts';
import { type InputFile, startOf } from '../reader/input.ts';
import type { Reader, ReadItem } from '../reader/reader.ts';
import { separatorLength } from './from-lines.ts';
import { isMarkedDeleted } from './mail-state.ts';
import { messageItems } from './message-items.ts';
import { mailSources } from './split-mbox.ts';

const HEADER_LINE = /^(?:[!-9;-~]+[ \t]*:|[ \t])/;
/** A bank statement can begin with `From:`, `To:` and `Date:` too, but has no address there. */
const MAIL_HEADER =
  /^(?:(?:from|to|cc)[ \t]*:.*@|(?:subject|message-id|received|return-path|delivered-to|mime-version):)/i;

/** An mbox or one .eml: for each message, its record, its source and its attachments. */
export const mailReader: Reader = {
  canRead(_, text) {
    const start = text.trimStart().replace(/\r\n?/g, '\n');
    if (separatorLength(new TextEncoder().encode(start.slice(0, 2048)), 0, true) > 0) return true;
    const lines = start.split('\n').slice(start.startsWith('From ') ? 1 : 0);
    const end = lines.findIndex((line) => !HEADER_LINE.test(line));
    const headers = lines.slice(0, end < 0 ? undefined : end);
    return !/^begin:/i.test(start) && headers.some((line) => MAIL_HEADER.test(line));
  },

  read: readMailbox,
  readStream: readMailbox,
};

async function* readMailbox(file: InputFile): AsyncGenerator<ReadItem> {
  const start = await startOf(file);
  if (!mailReader.canRead(start, new TextDecoder(utf16Of(start)).decode(start))) {
    throw problem('no_mail_headers', {});
  }
  // A second copy would replace the first one's source at every import.
  const seen = new Set<string>();
  for await (const source of mailSources(file)) {
    const { line, bytes, isInMbox } = source;
    if (isInMbox && bytes && isMarkedDeleted(bytes))
      yield { skipped: notice('mail_skipped', { line }, notice('mail_deleted', {})) };
    else yield* messageItems(source, seen);
  }
}
