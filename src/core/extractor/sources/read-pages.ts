import { candidatesOf, readLayout } from '../layout/read-layout.ts';
import type { DocumentContent } from '../model/engines.ts';
import type { PartReading } from '../model/extraction.ts';
import type { LayoutHints } from '../model/layout.ts';
import type { TextPage } from '../model/page-text.ts';
import type { BillFields, Reading } from '../model/reading.ts';
import { addsUp, withDoubt } from '../structured/bill-fields.ts';
import { type PaymentCode, readPaymentCode } from '../structured/payment-codes.ts';
import { withPaymentCodes } from '../structured/with-payment-codes.ts';
import { FILE } from './source.ts';

/** What the pages of a PDF or a picture show, weighed against their payment codes. */
export function readPages(content: DocumentContent, given: LayoutHints): PartReading[] {
  const { pages, createdOn, unreadPages } = content;
  const codes = [...new Set(content.codes)].flatMap((text) => readPaymentCode(text) ?? []);
  const hints = { ...given, createdOn };
  let reading = readBeside(codes, pages, hints);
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

/**
 * The page is first read without its codes, or their agreement would prove nothing. A code that asks
 * for more than an unproven total shows that the total was misread, and then guides a second reading.
 */
function readBeside(
  codes: PaymentCode[],
  pages: TextPage[],
  hints: LayoutHints,
): Reading | undefined {
  const alone = readLayout(pages, hints);
  const asked = Math.max(0, ...codes.map(({ fields }) => fields.amount ?? 0));
  if (asked === 0 || alone?.type === 'paper') return alone;
  if (alone && ((alone.fields.amount ?? 0) >= asked || isProven(alone.fields))) return alone;
  const guided = readLayout(pages, { ...hints, known: { amount: asked } });
  return alone || guided?.type !== 'bill' ? guided : withDoubt(guided, 'kind', 'unconfirmed');
}

function isProven(fields: BillFields): boolean {
  return addsUp({ ...fields, items: undefined });
}
