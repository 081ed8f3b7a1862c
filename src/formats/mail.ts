import { convert } from 'html-to-text';
import PostalMime, { type Address, type Attachment, type Email } from 'postal-mime';
import { type Body, MAX_LINE, MAX_TEXT } from '../model/data-maps.ts';
import { problem } from '../model/notices.ts';
import { clip, squeeze } from '../model/text.ts';

export interface MailAttachment {
  name: string;
  mime: string;
  bytes: Uint8Array<ArrayBuffer>;
}

export interface Mail {
  message: Body<'message'>;
  attachments: MailAttachment[];
}

const HEADER_FIRST = /^\s*(?:From \S|[!-9;=?-~]+[ \t]*:)/;

/** Whether bytes begin as a mail does, and not as an error page. */
export function looksLikeMail(source: Uint8Array): boolean {
  return HEADER_FIRST.test(new TextDecoder().decode(source.subarray(0, 1000)));
}

/** Reads one RFC 5322 message. Text past the data map's limits is cut; keep the source too. */
export async function readMail(source: Uint8Array<ArrayBuffer>): Promise<Mail> {
  if (!looksLikeMail(source)) throw problem('unreadable', { what: 'mail headers' });
  const email = await PostalMime.parse(withUtf8Headers(source), { forceRfc822Attachments: true });
  const [from] = mailboxes(email.from ? [email.from] : []);
  const cc = addresses(email.cc);
  const time = Date.parse(email.date ?? '');
  const date = Number.isNaN(time) ? '' : new Date(time).toISOString();
  return {
    message: {
      subject: oneLine(email.subject) ?? '',
      from: oneLine(from?.address),
      fromName: oneLine(from?.name),
      to: addresses(email.to),
      cc: cc.length > 0 ? cc : undefined,
      date: /^\d{4}-/.test(date) ? date : null,
      text: clip(textOf(email).trimEnd(), MAX_TEXT),
      messageId: oneLine(email.messageId?.replace(/^\s*<|>\s*$/g, '')),
    },
    attachments: email.attachments.map(attachmentOf),
  };
}

/** Old mailers put raw Windows-1252 in headers, where only ASCII and UTF-8 belong. */
function withUtf8Headers(source: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const legacy = new TextDecoder('windows-1252').decode(source.subarray(0, 65_536));
  const end = legacy.search(/\r?\n\r?\n/);
  if (end < 0) return source;
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(source.subarray(0, end));
    return source;
  } catch {
    const headers = new TextEncoder().encode(legacy.slice(0, end));
    const mended = new Uint8Array(headers.length + source.length - end);
    mended.set(headers);
    mended.set(source.subarray(end), headers.length);
    return mended;
  }
}

function oneLine(text: string | undefined): string | undefined {
  return clip(squeeze(text ?? ''), MAX_LINE) || undefined;
}

function mailboxes(list: Address[]): { name: string; address?: string }[] {
  return list.flatMap((entry) => entry.group ?? [entry]);
}

function addresses(list: Address[] = []): string[] {
  return mailboxes(list).flatMap(({ address }) => oneLine(address) ?? []);
}

function textOf({ text, html }: Email): string {
  if (text?.trim() || !html) return text ?? '';
  return convert(html, {
    wordwrap: false,
    limits: { maxDepth: 200 },
    selectors: [
      { selector: 'img', format: 'skip' },
      { selector: 'a', options: { hideLinkHrefIfSameAsText: true } },
      { selector: 'tr', format: 'block', options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
      { selector: 'td', format: 'inlineSurround', options: { suffix: ' ' } },
      ...['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((selector) => ({
        selector,
        options: { uppercase: false },
      })),
    ],
  });
}

function attachmentOf({ filename, mimeType, content }: Attachment, index: number): MailAttachment {
  const extension = mimeType === 'message/rfc822' ? '.eml' : '';
  return {
    name: oneLine(filename ?? '') ?? `attachment-${index + 1}${extension}`,
    mime: clip(mimeType, MAX_LINE),
    bytes:
      typeof content === 'string' ? new TextEncoder().encode(content) : new Uint8Array(content),
  };
}
