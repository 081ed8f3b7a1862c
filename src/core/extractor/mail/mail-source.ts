import type { Email } from 'postal-mime';
import { repairWindows1252 } from '../../formats/encoding/code-pages.ts';
import { parseMime } from '../../formats/mail/mime-parts.ts';
import { attachmentOf } from '../../formats/mail/read-mail.ts';
import { fieldLine } from '../../formats/reader/parsed-records.ts';
import { namesBill, roughText } from '../../formats/receipts/receipt-signs.ts';
import { notice, noticeOf } from '../../model/notices.ts';
import type { Extraction, Part, PartNotice, PartReading } from '../model/extraction.ts';
import type { LayoutHints } from '../model/layout.ts';
import type { Source } from '../sources/source.ts';
import { type Attachment, couldBeScan, isDocument, isMail, nameAsWords } from './attachments.ts';
import { dayOfHeader, ownEnvelope } from './envelope.ts';
import { type BodyReading, type MailBody, readBody } from './mail-body.ts';
import { topicOf } from './mail-evidence.ts';
import { distinctBills, type MailBill } from './one-bill.ts';

const BODY: Part = { kind: 'body' };
const MAX_ATTACHMENTS = 50;
/** After so many pictures in a row that are no bill, the rest are taken for photos. */
const MAX_FRUITLESS_SCANS = 2;
/** A note that comes with a scan is short, and names it early. */
const NOTE_LENGTH = 500;

/** One message: its body, and the invoices, scans and forwarded mails that are attached to it. */
export const mailSource: Source = {
  canRead: isMail,

  async read({ bytes }, { hints, isInside, readInner }) {
    const email = await parseMime(new Uint8Array(bytes));
    const mail = bodyOf(email, hints);
    const notices: PartNotice[] = [];
    let body: BodyReading = { envelope: ownEnvelope(mail.envelope), pages: [], readings: [] };
    try {
      body = readBody(mail, hints);
    } catch (error) {
      notices.push({ part: BODY, notice: noticeOf(error) });
    }

    const found: (PartReading & { name: string })[] = [];
    /** Whether it held a bill. */
    const readAttachment = async ({ index, name, bytes }: Attachment): Promise<boolean> => {
      const part: Part = { kind: 'attachment', index };

      const read = await readInner({ name, bytes }, { ...hints, mail: body.envelope });
      for (const one of read.readings) {
        // Where this mail is itself attached, only its attachment has the pages.
        const inner =
          one.inner ?? (isInside && one.part.kind === 'file' ? { name, bytes } : undefined);
        found.push({ ...one, part, name, ...(inner && { inner }) });
      }
      for (const one of read.notices) notices.push({ ...one, part });
      return read.readings.some(isBill);
    };

    const attachments = attachmentsOf(email, mail.html);
    const documents = attachments.filter(isDocument);
    for (const document of documents.slice(0, MAX_ATTACHMENTS)) await readAttachment(document);
    const hasBill =
      found.some(isBill) ||
      body.readings.some(({ reading }) => reading.type === 'bill' && reading.doubts.length === 0);
    const scans = scansAmong(attachments, mail, hasBill);
    let fruitless = 0;
    for (const scan of scans.slice(0, MAX_ATTACHMENTS)) {
      fruitless = (await readAttachment(scan)) ? 0 : fruitless + 1;
      if (fruitless === MAX_FRUITLESS_SCANS) break;
    }
    const unread =
      Math.max(0, documents.length - MAX_ATTACHMENTS) +
      (fruitless < MAX_FRUITLESS_SCANS ? Math.max(0, scans.length - MAX_ATTACHMENTS) : 0);
    if (unread > 0)
      notices.push({ part: BODY, notice: notice('mail_parts_unread', { count: unread }) });

    const inBody = body.readings.map((one) => ({ ...one, part: BODY, name: '' }));
    const bills = distinctBills(found.filter(isBill) as MailBill[], inBody as MailBill[]);
    return {
      readings: inMailOrder([...bills, ...found.filter((one) => !isBill(one))]),
      pages: body.pages,
      notices,
    };
  },
};

function isBill({ reading }: PartReading): boolean {
  return reading.type === 'bill';
}

function inMailOrder(readings: (PartReading & { name: string })[]): Extraction['readings'] {
  const position = ({ part }: PartReading): number =>
    part.kind === 'attachment' ? part.index : -1;
  return readings
    .sort((a, b) => position(a) - position(b))
    .map(({ name: _, ...reading }) => reading);
}

function bodyOf(
  { headers, from, subject, html = '', text = '', attachments }: Email,
  hints: LayoutHints,
): MailBody {
  const header = (name: string): string | undefined =>
    headers.find(({ key }) => key === name)?.value;
  const line = (value = ''): string | undefined => fieldLine(repairWindows1252(value));
  return {
    envelope: {
      from: line(from?.address),
      fromName: line(from?.name),
      subject: line(subject),
      date: dayOfHeader(header('date'), hints),
    },
    hasAttachments: attachments.length > 0,
    html: repairWindows1252(html),
    text: repairWindows1252(text),
    isBulk:
      Boolean(header('list-unsubscribe') ?? header('list-id')) ||
      /bulk|list/i.test(header('precedence') ?? ''),
  };
}

function attachmentsOf({ attachments }: Email, html: string): Attachment[] {
  const shown = new Set(html.match(/(?<=cid:)[^\s"'>)]+/g));
  return attachments.map((attachment, index) => {
    const { name, bytes, contentId = '' } = attachmentOf(attachment, index);
    return { index, name, bytes, isShown: shown.has(contentId) };
  });
}

/** OCR takes seconds, so a picture is read only where the mail gives a reason to. */
function scansAmong(attachments: Attachment[], mail: MailBody, hasBill: boolean): Attachment[] {
  if (attachments.length === 0) return [];
  const { subject = '' } = ownEnvelope(mail.envelope);
  const note = (mail.text.trim() || roughText(mail.html)).slice(0, NOTE_LENGTH);
  const isAnnounced =
    !hasBill &&
    !mail.isBulk &&
    (['bill', 'purchase'].includes(topicOf(subject)) || namesBill(note));
  // People send themselves the photo of a receipt without a word.
  const isWordless = !subject && attachments.length === 1;
  return attachments
    .filter(({ name }) => isAnnounced || isWordless || namesBill(nameAsWords(name)))
    .filter(couldBeScan);
}
