import { MAX_FILE_MEGABYTES } from '../../model/data-maps.ts';
import { sha256Of, shortDigest } from '../../model/digest.ts';
import { safeFileName } from '../../model/file-names.ts';
import { notice, noticeOf, problem } from '../../model/notices.ts';
import { squeeze } from '../../model/text.ts';
import { byteString } from '../encoding/byte-strings.ts';
import { PREFIX_BYTES, utf16Of } from '../encoding/text-decoder.ts';
import { checkAttachment } from '../files/check-file.ts';
import {
  importedFileReference,
  type ParsedFile,
  parsedFile,
  parsedRecord,
} from '../reader/parsed-records.ts';
import type { ParsedRecord, Reader } from '../reader/reader.ts';
import { separatorLength } from './from-lines.ts';
import { mailRecords } from './mail-records.ts';
import { looksLikeMail, type Mail, type MailAttachment } from './read-mail.ts';
import { type MailSource, mailSources } from './split-mbox.ts';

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

  async *read(file) {
    const start = new Uint8Array(await file.slice(0, PREFIX_BYTES).arrayBuffer());
    if (!mailReader.canRead(start, new TextDecoder(utf16Of(start)).decode(start))) {
      throw problem('no_mail_headers', {});
    }
    // A second copy would replace the first one's source at every import.
    const seen = new Set<string>();
    for await (const source of mailSources(file)) {
      try {
        const { key, records } = await messageOf(source);
        if (!seen.has(key)) yield { records };
        seen.add(key);
      } catch (error) {
        yield { skipped: notice('mail_skipped', { line: source.line }, noticeOf(error)) };
      }
    }
  },
};

async function messageOf({ bytes }: MailSource): Promise<{ key: string; records: ParsedRecord[] }> {
  if (!bytes) throw problem('too_large', { megabytes: MAX_FILE_MEGABYTES });
  if (!looksLikeMail(bytes)) throw problem('no_mail_headers', {});
  // The key needs the attachments' true types and digests, which their records need too.
  const checked: ParsedFile[] = [];
  const { key, body, files } = await mailRecords(bytes, {
    async messageKey({ message, attachments }) {
      for (const attachment of attachments) checked.push(await checkedFile(attachment));
      return keyOf(message, checked);
    },
    sourceName: (subject) => safeFileName(`${subject || 'message'}.eml`),
    fileReferences: (all) => all.map((file) => importedFileReference(file.key)),
  }).catch((error: unknown) => {
    const isLimit = error instanceof Error && 'code' in error && `${error.code}`.startsWith('EMAX');
    throw isLimit ? problem('mail_too_complex', {}) : error;
  });
  const records = [parsedRecord('message', key, body)];
  for (const [position, file] of files.entries()) {
    const found = checked[position - 1] ?? { ...file, sha256: await sha256Of(file.bytes) };
    records.push(parsedFile(file.key, found));
  }
  return { key, records };
}

async function checkedFile({ name, mime, bytes }: MailAttachment): Promise<ParsedFile> {
  const checked = await checkAttachment(bytes, safeFileName(name), mime);
  return { ...checked, bytes, sha256: await sha256Of(bytes) };
}

/**
 * What a mail says, and not its Message-ID alone, which some senders reuse, nor its bytes, which
 * change with each server and file that it passes through.
 */
function keyOf(message: Mail['message'], files: ParsedFile[]): string {
  const { messageId, date, from, to, cc, subject, text } = message;
  const parts = files.map(({ mime, bytes, sha256 }) =>
    /^(?:text|message)\/|[/+](?:xml|json|ics)$|\/pgp-/.test(mime)
      ? shortDigest(normalisedText(byteString(bytes)))
      : sha256,
  );
  return shortDigest(
    JSON.stringify([
      messageId,
      date,
      from,
      to,
      cc,
      subject,
      normalisedText(text.normalize('NFC')),
      parts,
    ]),
  );
}

/** Text without what an mbox can change: its line ends, and the quoting of `From `. */
function normalisedText(text: string): string {
  return squeeze(text.replace(/(?<!>)>+From /g, 'From '));
}
