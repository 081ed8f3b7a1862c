// What a mail says of itself, weighed against the bill that its body seems to be.

import { namesBill } from '../../formats/receipts/receipt-signs.ts';
import { MAIL_WORDS } from '../../languages/mail/index.ts';
import { wordFinder } from '../../model/word-finder.ts';
import { wordsOf } from '../../model/word-patterns.ts';
import type { PartReading } from '../model/extraction.ts';
import type { BillReading } from '../model/reading.ts';
import {
  addsUp,
  compact,
  isSameValue,
  isSure,
  withDoubt,
  withoutDoubt,
  withValue,
} from '../structured/bill-fields.ts';
import type { Envelope } from './envelope.ts';

const { subjects } = MAIL_WORDS;
export const namesReceipt: (text: string) => boolean = wordFinder(subjects.receipt);
export const namesPurchase: (text: string) => boolean = wordFinder(subjects.purchase);
const DISCOUNT = /\d ?%|%\d/;
const namesRefund = wordFinder(subjects.refund);
const namesNoBill = wordFinder(subjects.noBill);
const namesNews = wordFinder(subjects.news);
const saysReady = wordFinder(subjects.ready);
const saysPaymentReceived = wordFinder(subjects.paymentReceived);

/** `notice` tells of a bill, and `news` and `no-bill` are about something else. */
export type Topic = 'bill' | 'purchase' | 'notice' | 'news' | 'no-bill' | 'unknown';

export function topicOf(subject = ''): Topic {
  // A "receipt for your upcoming trip" must not be lost.
  if (namesNoBill(subject)) return namesReceipt(subject) ? 'notice' : 'no-bill';
  if (namesReceipt(subject)) return 'bill';
  if (saysPaymentReceived(subject)) return 'notice';
  if (namesBill(subject)) return saysReady(subject) ? 'notice' : 'bill';
  if (namesNews(subject) || DISCOUNT.test(subject)) return 'news';
  return namesPurchase(subject) ? 'purchase' : 'unknown';
}

/** A body's bill, with what the sender, the day and the subject add to it. */
export function withEnvelope(found: PartReading, envelope: Envelope): PartReading {
  if (found.reading.type !== 'bill') return found;
  let bill = isSure(found.reading, 'vendor') ? found.reading : withSender(found.reading, envelope);
  if (envelope.date && bill.fields.date === envelope.date) bill = withoutDoubt(bill, 'date');
  const isRefund = namesRefund(envelope.subject ?? '');
  return { ...found, reading: isRefund ? { ...bill, fields: { ...bill.fields, isRefund } } : bill };
}

/** A payment service sends receipts for others, whom its subject then names. */
function withSender(
  bill: BillReading,
  { from = '', fromName, subject = '' }: Envelope,
): BillReading {
  const { vendor } = bill.fields;
  if (fromName && isSameValue('vendor', vendor, fromName))
    return withValue(bill, 'vendor', fromName);
  const words = wordsOf(vendor ?? '');
  if (words && ` ${wordsOf(subject)} `.includes(` ${words} `)) return withoutDoubt(bill, 'vendor');
  // A firm writes from a domain of its own name, and a person seldom does.
  const [firstWord = ''] = wordsOf(fromName ?? '').split(' ');
  const isFirm = firstWord.length > 3 && compact(from.slice(from.indexOf('@'))).includes(firstWord);
  if (!isFirm) return bill;
  const named = withValue(bill, 'vendor', fromName);
  return vendor ? withDoubt(named, 'vendor', 'ambiguous') : named;
}

export interface MailEvidence {
  topic: Topic;
  /** It was sent to a list. Some shops send their receipts so too. */
  isBulk: boolean;
}

/** A body's reading as it stands, with a doubt on whether it is a bill, or not at all. */
export function weighed(found: PartReading, { topic, isBulk }: MailEvidence): PartReading[] {
  const { reading, method } = found;
  // The mail is in the archive already, so its body makes no paper.
  if (reading.type !== 'bill') return [];
  const doubted = [{ ...found, reading: withDoubt(reading, 'kind', 'unconfirmed') }];
  const isStated = method === 'schema.org';
  const hasNumber = Boolean(reading.fields.vendorRef ?? reading.fields.orderRef);
  const isItemised = addsUp(reading.fields);
  switch (topic) {
    case 'bill':
      return isStated || hasNumber || isItemised || !isBulk ? [found] : doubted;
    case 'purchase':
      if (isStated || hasNumber || (isItemised && !isBulk)) return [found];
      return isBulk && !isItemised ? [] : doubted;
    case 'notice':
      return hasNumber && isItemised ? [found] : doubted;
    case 'unknown':
      if (isStated || (hasNumber && isItemised)) return [found];
      return hasNumber || (isItemised && !isBulk) ? doubted : [];
    default:
      // A subject may hold such a word by chance, as in the name of what was bought.
      return isStated || (hasNumber && isItemised) ? doubted : [];
  }
}
