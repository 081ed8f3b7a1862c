// What Garner never activates. This is the second lock: a control must first be known as harmless.

import { PAGE_WORDS, UNSPACED, wordPattern, wordsOf } from '../../../kit/index.ts';
import { parsedAddress } from './parsed-address.ts';
import { anyOf, anywhere, oneOf, RECEIPT } from './words.ts';

const { bills, filters, harmful, numberLabels } = PAGE_WORDS;
const { newBeforeOrder, otherActions, paymentPages, ...harmfulAnywhere } = harmful;

/** Pays, cancels, deletes, orders again or signs out. */
const HARMFUL = anywhere(
  `${wordPattern(...Object.values(harmfulAnywhere))}|${wordPattern(newBeforeOrder)} ${wordPattern(bills.orders)}`,
);

/** A page for paying, which a link that only seems to show a bill may lead to. */
const PAYMENT_PAGE = anyOf(paymentPages, 'paypal');

/** A parameter such as `cart_order_id` says which order is meant, and puts nothing in a cart. */
const ORDER_ID = new RegExp(
  `^${wordPattern(bills.notBilled)} ${wordPattern(bills.orders)} ${wordPattern(numberLabels.plain)}$`,
);

const ACTION = wordPattern(otherActions);
/**
 * The verb of a label is among its first words, or its last. Others may say what was bought. In
 * Chinese and Japanese, whose words cannot be counted, it may be anywhere.
 */
const AS_VERB = new RegExp(
  `(?:^(?:\\S+ )?|(?<=[${UNSPACED}]) | (?=[${UNSPACED}]))${ACTION}(?: |$)| ${ACTION}$`,
  'u',
);

export function isHarmfulLabel(words: string): boolean {
  return (
    HARMFUL.test(words) || AS_VERB.test(words) || (PAYMENT_PAGE.test(words) && !RECEIPT.test(words))
  );
}

const UNPAID = oneOf(filters.toPay);

/**
 * In a row that is one control, a short line such as "Pay now" is what a press on it does. "To pay"
 * is only the bill's state.
 */
export function isHarmfulLine(line: string): boolean {
  return line.length < 30 && HARMFUL.test(wordsOf(line)) && !UNPAID.test(wordsOf(line));
}

/** What a script does to the page alone, such as hiding the button that was pressed. */
const DOM_REMOVAL =
  /\b(?:this(?:\.parent(?:Node|Element))*|classList)\.remove\(|\.remove(?:Attribute|Attr|Class|Child)\(/g;
const DOWNLOAD_HANDLER = anyOf(PAGE_WORDS.links.downloadHandlers);

/** A handler as words, without those that only seem harmful there. */
export function handlerWords(handler: string, saysDownload: boolean): string {
  const code = handler.replace(DOM_REMOVAL, ' ').replace(/javascript: ?void|\d+/g, ' ');
  return saysDownload ? wordsOf(code).replace(DOWNLOAD_HANDLER, '') : wordsOf(code);
}

/** For class names, handlers and addresses, whose other words say little. */
export function isHarmfulCode(code: string): boolean {
  return HARMFUL.test(wordsOf(code.replace(/javascript: ?void|\d+/g, ' ')));
}

export function isHarmfulAddress(url: string, from: string): boolean {
  return isHarmfulCode(ownPart(url, from));
}

export function leadsToPayment(url: string, from: string): boolean {
  return PAYMENT_PAGE.test(wordsOf(ownPart(url, from)));
}

/** A redirect is held to the same rules as a link: only a file or a receipt may speak of payment. */
export function isSafeRedirect(url: string, from: string, isForFile: boolean): boolean {
  const isDocumentAddress =
    isForFile || /(?:^| )pdf(?: |$)/.test(wordsOf(url)) || RECEIPT.test(wordsOf(url));
  return !isHarmfulAddress(url, from) && (isDocumentAddress || !leadsToPayment(url, from));
}

/** An address without the folders that it shares with the page, and without its tokens. */
export function ownPart(url: string, from: string): string {
  const [target, here] = [parsedAddress(url), parsedAddress(from)];
  const [folders, shared] = [target.pathname.split('/'), here.pathname.split('/')];
  const first = folders.findIndex((folder, index) => folder !== shared[index]);
  const query = (target.search ? [...target.searchParams] : []).filter(
    ([name, value]) => here.searchParams.get(name) !== value,
  );
  const said = query.flatMap(([name, value]) =>
    ORDER_ID.test(wordsOf(name)) ? value : [name, value],
  );
  const parts = [...(first < 0 ? [] : folders.slice(first)), ...said, target.hash];
  return parts.filter((part) => !/^(?=.*\d)[A-Za-z\d+/=]{24,}$/.test(part)).join(' ');
}
