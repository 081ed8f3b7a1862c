import { MAX_FILE_MEGABYTES } from '../../model/data-maps.ts';
import { sha256Of, shortDigest } from '../../model/digest.ts';
import { safeFileName, splitFileName } from '../../model/file-names.ts';
import { type Notice, notice, noticeOf, problem } from '../../model/notices.ts';
import { squeeze } from '../../model/text.ts';
import { byteString } from '../encoding/byte-strings.ts';
import { checkAttachment } from '../files/check-file.ts';
import { isCutOff } from '../files/file-end.ts';
import { hasSignature, mimeOfExtension } from '../files/file-kind.ts';
import {
  importedFileReference,
  type ParsedFile,
  parsedFile,
  parsedRecord,
} from '../reader/parsed-records.ts';
import type { ParsedRecord, ReadItem } from '../reader/reader.ts';
import { mailRecords } from './mail-records.ts';
import { endOf } from './mail-state.ts';
import { looksLikeMail, type Mail, type MailAttachment } from './read-mail.ts';
import type { MailSource } from './split-mbox.ts';

/** A message's records, unless its key is among those `seen`, and what has to be said about it. */
export async function* messageItems(
  source: MailSource,
  seen = new Set<string>(),
): AsyncGenerator<ReadItem> {
  try {
    const { key, records, warning } = await messageOf(source);
    if (!seen.has(key)) yield { records };
    seen.add(key);
    if (warning) yield { skipped: warning };
  } catch (error) {
    yield { skipped: notice('mail_skipped', { line: source.line }, noticeOf(error)) };
  }
}

async function messageOf({
  bytes,
  line,
  isCut,
}: MailSource): Promise<{ key: string; records: ParsedRecord[]; warning?: Notice }> {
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

  const end = endOf(bytes);
  const last = checked.at(-1);
  let warning = isCut || end === 'unclosed' ? notice('mail_cut_off', { line }) : undefined;
  if (
    last &&
    end !== 'closed' &&
    ((warning && lacksStart(last)) || isCutOff(last.bytes, last.mime))
  ) {
    // Part of a PDF would pass for the document. The source still has the bytes that came.
    warning = notice('attachment_cut_off', { line, name: last.name });
    files.pop();
    body.attachments?.pop();
  }
  const records = [parsedRecord('message', key, body)];
  for (const [position, file] of files.entries()) {
    const found = checked[position - 1] ?? { ...file, sha256: await sha256Of(file.bytes) };
    records.push(parsedFile(file.key, found));
  }
  return { key, records, warning };
}

/** A part that stops in its headers or its signature has no true type to be judged by. */
function lacksStart({ name, mime, bytes }: ParsedFile): boolean {
  const named = mimeOfExtension(splitFileName(name).extension) ?? '';
  return bytes.length === 0 || (hasSignature(named) && !hasSignature(mime));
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
