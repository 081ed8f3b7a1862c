import { candidatesOf, readLayout } from '../layout/read-layout.ts';
import type { DocumentContent } from '../model/engines.ts';
import type { PartReading } from '../model/extraction.ts';
import type { LayoutHints } from '../model/layout.ts';
import { withDoubt } from '../structured/bill-fields.ts';
import { readPaymentCode } from '../structured/payment-codes.ts';
import { withPaymentCodes } from '../structured/with-payment-codes.ts';
import { FILE } from './source.ts';

/** What the pages of a PDF or a picture show, weighed against their payment codes. */
export function readPages(content: DocumentContent, given: LayoutHints): PartReading[] {
  const { pages, createdOn, unreadPages } = content;
  const codes = [...new Set(content.codes)].flatMap((text) => readPaymentCode(text) ?? []);
  // The code's amount is kept from the page's reader, or their agreement would prove nothing.
  const known = codes[0] && { ...codes[0].fields, amount: undefined };
  const hints = { ...given, createdOn, known };
  let reading = readLayout(pages, hints);
  if (codes.length > 0) {
    const printed = candidatesOf(pages, hints).flatMap(({ kind, value }) =>
      kind === 'amount' ? [Number(value)] : [],
    );
    reading = withPaymentCodes(reading, codes, printed);
  }
  if (!reading) return [];
  if (unreadPages && reading.type === 'bill') reading = withDoubt(reading, 'amount', 'unconfirmed');
  const origin = pages.some((page) => page.origin === 'ocr') ? 'ocr' : 'pdf';
  const method = reading.type === 'bill' && codes.length > 0 ? 'payment-code' : origin;
  return [{ reading, part: FILE, method, pages }];
}
