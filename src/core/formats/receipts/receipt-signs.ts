// Cheap signs of a receipt in markup or text, which need no parser and no layout.

import { decodeHTML } from 'entities/decode';
import { PAGE_WORDS } from '../../languages/index.ts';
import { MAIL_WORDS } from '../../languages/mail/index.ts';
import { plainText } from '../../model/text.ts';
import { wordFinder } from '../../model/word-finder.ts';
import { decodeMarkup, PREFIX_BYTES } from '../encoding/text-decoder.ts';
import { beginsAsHtml } from '../files/file-kind.ts';

const UNSEEN = /<(style|script|title)\b.*?(?:<\/\1>|$)|<!--.*?(?:-->|$)|<[^<>]*>/gis;
/** A figure with cents, or beside the sign or the code of a currency. */
const MONEY =
  /\d[.,](?:\d\d(?![.,]?\d)|-)|(?:\p{Sc}|\b[A-Z]{3}) ?\d|\d ?(?:\p{Sc}|[A-Z]{3}\b|[円元]|kr\b|Kč|zł|TL\b)/gu;
const STATED_BILL =
  /"@type"\s*:\s*\[?\s*"(?:[\w:/.]*[:/])?(?:Invoice|Order)"|schema\.org\/(?:Invoice|Order)\b/;
const FIGURE_DATE = /\b(?:\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{2,4})\b/g;
/** A statement, or a list of bills, has a date on each row. */
const MAX_DATES = 6;
const MAX_AMOUNTS = 300;
const LABEL_LENGTH = 60;

const { total, toPay, paid, plain } = PAGE_WORDS.amountLabels;
const { invoice, refund, receipt } = MAIL_WORDS.subjects;
const namesTotal = wordFinder(total, toPay, paid, plain, PAGE_WORDS.rows.sums);
export const namesBill: (text: string) => boolean = wordFinder(invoice, refund, receipt);

export function roughText(html: string): string {
  return plainText(decodeHTML(html.replace(UNSEEN, ' ')));
}

export function hasMoney(text: string): boolean {
  return text.search(MONEY) >= 0;
}

/** Whether an amount follows the label of a total. */
export function hasTotal(text: string): boolean {
  let count = 0;
  for (const { index } of text.matchAll(MONEY)) {
    if (namesTotal(text.slice(Math.max(0, index - LABEL_LENGTH), index))) return true;
    if (++count === MAX_AMOUNTS) break;
  }
  return false;
}

export function statesBill(html: string): boolean {
  return STATED_BILL.test(html);
}

/** Whether the start of a file is that of one invoice or receipt in HTML, and of no other page. */
export function isHtmlReceipt(bytes: Uint8Array): boolean {
  if (!beginsAsHtml(bytes)) return false;
  const html = decodeMarkup(bytes.subarray(0, PREFIX_BYTES));
  if (/type=["']?password|NETSCAPE-Bookmark/i.test(html)) return false;
  if (statesBill(html)) return true;
  const text = roughText(html);
  return hasTotal(text) && namesBill(text) && new Set(text.match(FIGURE_DATE)).size <= MAX_DATES;
}
