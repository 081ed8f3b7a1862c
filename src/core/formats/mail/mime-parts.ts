import PostalMime, { type Email } from 'postal-mime';
import { repairedBody, withUtf8Headers } from '../encoding/mail-charsets.ts';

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
  const email = await parser.parse(withUtf8Headers(source));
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
  for (const part of parts.filter(isBody).slice(0, 20)) {
    const { value, params } = part.contentType.parsed;
    const bytes = new Uint8Array(part.content ?? []);
    const mended = repairedBody(bytes, params.charset, value === 'text/html');
    if (mended === undefined) continue;
    const garbled = part.getTextContent();
    part.content = new TextEncoder().encode(mended).buffer;
    params.charset = 'utf-8';
    const field = value === 'text/html' ? 'html' : 'text';
    email[field] = email[field]?.replace(garbled, () => part.getTextContent());
  }
  return email;
}

function leavesOf(part: MimePart): MimePart[] {
  if (part.childNodes.length > 0) return part.childNodes.flatMap(leavesOf);
  return part.content ? [part] : [];
}

function isBody({ contentType, contentDisposition }: MimePart): boolean {
  const isText = /^text\/(?:plain|html)$/.test(contentType.parsed.value);
  return isText && contentDisposition.parsed.value !== 'attachment';
}
