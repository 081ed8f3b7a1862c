import { hasMoney, hasTotal, roughText, statesBill } from '../../formats/receipts/receipt-signs.ts';
import { plainText } from '../../model/text.ts';
import { htmlPage } from '../markup/html-page.ts';
import { parseHtml } from '../markup/html-tree.ts';
import { plainPage } from '../markup/plain-page.ts';
import type { PartReading } from '../model/extraction.ts';
import type { LayoutHints } from '../model/layout.ts';
import type { TextPage } from '../model/page-text.ts';
import { readMarkup } from '../sources/web-page-source.ts';
import { type Envelope, forwardedMail, ownEnvelope } from './envelope.ts';
import { topicOf, weighed, withEnvelope } from './mail-evidence.ts';

export interface MailBody {
  envelope: Envelope;
  html: string;
  text: string;
  isBulk: boolean;
  hasAttachments: boolean;
}

export interface BodyReading {
  /** The original's, where the body is a forwarded mail. */
  envelope: Envelope;
  pages: TextPage[];
  readings: PartReading[];
}

/** Most mail shows no total, and is dismissed without being laid out. */
export function readBody(
  { envelope: outer, html, text, isBulk, hasAttachments }: MailBody,
  hints: LayoutHints,
): BodyReading {
  const own = ownEnvelope(outer);
  const isAboutBill = ['bill', 'purchase', 'notice'].includes(topicOf(own.subject));
  const mayBeBill = (shown: string): boolean => (isAboutBill ? hasMoney(shown) : hasTotal(shown));
  const root =
    html && (statesBill(html) || mayBeBill(roughText(html))) ? parseHtml(html) : undefined;
  if (!root && !mayBeBill(plainText(text))) {
    // What is attached to a forward came from the original's sender.
    const isForward = hasAttachments && own !== outer;
    const original = isForward
      ? forwardedMail(text.trim() ? plainPage(text) : htmlPage(parseHtml(html)), hints)
      : undefined;
    return { envelope: original?.envelope ?? own, pages: [], readings: [] };
  }

  const whole = root ? htmlPage(root) : plainPage(text);
  const { envelope, page } = forwardedMail(whole, hints) ?? { envelope: own, page: whole };
  const evidence = { topic: topicOf(envelope.subject), isBulk };
  const readings = readMarkup(page, root, { ...hints, mail: envelope });
  return {
    envelope,
    pages: [page],
    readings: readings.flatMap((found) => weighed(withEnvelope(found, envelope), evidence)),
  };
}
