import { convert } from 'html-to-text';
import { type Address, decodeWords, type Email } from 'postal-mime';
import { type Body, MAX_LINE, MAX_TEXT } from '../../model/data-maps.ts';
import { problem } from '../../model/notices.ts';
import { clip } from '../../model/text.ts';
import { repairWindows1252 } from '../encoding/code-pages.ts';
import { parseInstant } from '../reader/instants.ts';
import { fieldLine } from '../reader/parsed-records.ts';
import { parseMime } from './mime-parts.ts';

export interface MailAttachment {
  name: string;
  mime: string;
  bytes: Uint8Array<ArrayBuffer>;
  /** What a `cid:` address in the HTML calls this part, without angle brackets. */
  contentId?: string;
}

export interface Mail {
  message: Body<'message'>;
  /** The HTML part as the sender wrote it. It has to be sanitised before it is shown. */
  html?: string;
  /** The labels that Gmail lists in a header of an exported message. */
  labels: string[];
  attachments: MailAttachment[];
}

const MAX_ELEMENTS = 50_000;
const HEADER_FIRST = /^\s*(?:From \S|[!-9;=?-~]+[ \t]*:)/;

/** Whether bytes begin as a mail does, and not as an error page. */
export function looksLikeMail(source: Uint8Array): boolean {
  return HEADER_FIRST.test(new TextDecoder().decode(source.subarray(0, 1000)));
}

/** Reads one RFC 5322 message. Text past the data map's limits is cut; keep the source too. */
export async function readMail(source: Uint8Array<ArrayBuffer>): Promise<Mail> {
  if (!looksLikeMail(source)) throw problem('unreadable', { what: 'mail headers' });
  const email = await parseMime(source);
  const header = (name: string): string =>
    email.headers.find(({ key }) => key === name)?.value ?? '';
  const [from] = mailboxes(email.from ? [email.from] : []);
  const cc = addresses(email.cc);
  return {
    message: {
      subject: oneLine(email.subject) ?? '',
      from: oneLine(from?.address),
      fromName: oneLine(from?.name),
      to: addresses(email.to),
      cc: cc.length > 0 ? cc : undefined,
      date: parseInstant(header('date')),
      text: repairWindows1252(clip(textOf(email).trimEnd(), MAX_TEXT)),
      messageId: withoutBrackets(email.messageId),
    },
    html: email.html && repairWindows1252(email.html),
    labels: labelsOf(header('x-gmail-labels')),
    attachments: email.attachments.map(attachmentOf),
  };
}

function oneLine(text: string | undefined): string | undefined {
  return fieldLine(repairWindows1252(text ?? ''));
}

function withoutBrackets(id: string | undefined): string | undefined {
  return oneLine(id?.trim().replace(/^<|>$/g, ''));
}

/** Labels are separated by commas, and one that holds a comma or a quote is quoted as in CSV. */
function labelsOf(header: string): string[] {
  const labels = decodeWords(header).match(/(?:"[^"]*")+|[^,\s][^,]*/g) ?? [];
  const unquoted = labels.map((label) =>
    /^".*"$/s.test(label) ? label.slice(1, -1).replaceAll('""', '"') : label,
  );
  return [...new Set(unquoted.flatMap((label) => oneLine(label) ?? []))];
}

function mailboxes(list: Address[]): { name: string; address?: string }[] {
  return list.flatMap((entry) => entry.group ?? [entry]);
}

function addresses(list: Address[] = []): string[] {
  return mailboxes(list).flatMap(({ address }) => oneLine(address) ?? []);
}

function textOf({ text, html }: Email): string {
  if (text?.trim() || !html) return text ?? '';
  return convert(firstElements(html), {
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

/** The HTML parser's time grows with the square of the number of elements left open. */
function firstElements(html: string): string {
  let count = 0;
  for (const { index } of html.matchAll(/<[a-z]/gi)) {
    if (++count > MAX_ELEMENTS) return html.slice(0, index);
  }
  return html;
}

/** Spelt out, since the kit's types must not need the parser's package. */
interface ParsedAttachment {
  filename: string | null;
  mimeType: string;
  content: ArrayBuffer | Uint8Array | string;
  contentId?: string;
}

export function attachmentOf(attachment: ParsedAttachment, index: number): MailAttachment {
  const { filename, mimeType, content, contentId } = attachment;
  const extension = mimeType === 'message/rfc822' ? '.eml' : '';
  return {
    name: oneLine(filename ?? '') ?? `attachment-${index + 1}${extension}`,
    mime: clip(mimeType, MAX_LINE),
    bytes:
      typeof content === 'string' ? new TextEncoder().encode(content) : new Uint8Array(content),
    contentId: withoutBrackets(contentId),
  };
}
