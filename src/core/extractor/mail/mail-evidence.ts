// What a mail says of itself, weighed against the bill that its body seems to be.

import { namesBill } from '../../formats/receipts/receipt-signs.ts';
import { MAIL_WORDS } from '../../languages/mail/index.ts';
import { wordFinder } from '../../model/word-finder.ts';
import type { PartReading } from '../model/extraction.ts';
import { addsUp, withDoubt } from '../structured/bill-fields.ts';

const { subjects } = MAIL_WORDS;
export const namesReceipt: (text: string) => boolean = wordFinder(subjects.receipt);
export const namesPurchase: (text: string) => boolean = wordFinder(subjects.purchase);
const namesNoBill = wordFinder(subjects.noBill);
const namesNews = wordFinder(subjects.news);
const saysReady = wordFinder(subjects.ready);
const saysPaymentReceived = wordFinder(subjects.paymentReceived);

/** `notice` tells of a bill, and `news` and `no-bill` are about something else. */
export type Topic = 'bill' | 'purchase' | 'notice' | 'news' | 'no-bill' | 'unknown';

export function topicOf(subject = ''): Topic {
  if (namesNoBill(subject)) return 'no-bill';
  if (namesReceipt(subject)) return 'bill';
  if (saysPaymentReceived(subject)) return 'notice';
  if (namesBill(subject)) return saysReady(subject) ? 'notice' : 'bill';
  if (namesNews(subject)) return 'news';
  return namesPurchase(subject) ? 'purchase' : 'unknown';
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
