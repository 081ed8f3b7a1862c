import PostalMime, { type Email } from 'postal-mime';
import { legacyEncoding } from './encoding/code-pages.ts';
import { strictUtf8 } from './encoding/text-decoding.ts';

/** What is used here of postal-mime's tree of parts, which its types leave out. */
interface MimePart {
  childNodes: MimePart[];
  contentType: { parsed: { value: string; params: { charset?: string } } };
  contentDisposition: { parsed: { value: string } };
  content: ArrayBuffer | null;
  getTextContent(): string;
}

const CALENDAR_TYPES = ['text/calendar', 'application/ics'];

/** A mail as postal-mime reads it, with its attachments as sent and false charsets overruled. */
export async function parseMime(source: Uint8Array<ArrayBuffer>): Promise<Email> {
  const parser = new PostalMime({ forceRfc822Attachments: true });
  const email = await parser.parse(source);
  const parts = leavesOf((parser as unknown as { root: MimePart }).root);

  // The library re-encodes an invitation and changes its line ends.
  const calendars = parts.filter(({ contentType }) =>
    CALENDAR_TYPES.includes(contentType.parsed.value),
  );
  for (const attachment of email.attachments) {
    if (!CALENDAR_TYPES.includes(attachment.mimeType)) continue;
    attachment.content = calendars.shift()?.content ?? attachment.content;
  }

  // Each costs a pass over the whole text, and a real mail has few.
  for (const part of parts.filter(hasFalseCharset).slice(0, 20)) {
    const { value, params } = part.contentType.parsed;
    const garbled = part.getTextContent();
    params.charset = legacyEncoding(params.charset) ? 'utf-8' : 'windows-1252';
    const field = value === 'text/html' ? 'html' : 'text';
    email[field] = email[field]?.replace(garbled, () => part.getTextContent());
  }
  return email;
}

function leavesOf(part: MimePart): MimePart[] {
  if (part.childNodes.length > 0) return part.childNodes.flatMap(leavesOf);
  return part.content ? [part] : [];
}

/** Scripts that send mail often call UTF-8 ASCII or Latin-1, or the other way round. */
function hasFalseCharset({ contentType, contentDisposition, content }: MimePart): boolean {
  const { value, params } = contentType.parsed;
  const isBody =
    /^text\/(?:plain|html)$/.test(value) && contentDisposition.parsed.value !== 'attachment';
  if (!isBody || !content || !params.charset) return false;
  const bytes = new Uint8Array(content);
  if (/^utf-?8$/i.test(params.charset)) {
    const lenient = new TextDecoder().decode(bytes);
    return strictUtf8(bytes) === undefined && !/[\x80-\ufffc]/.test(lenient);
  }
  const isSingleByte = /^(?:windows-125|iso-8859)/.test(legacyEncoding(params.charset) ?? '');
  return isSingleByte && /[\x80-\uffff]/.test(strictUtf8(bytes) ?? '');
}
