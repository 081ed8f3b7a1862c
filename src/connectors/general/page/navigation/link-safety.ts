// Whether a link to a part of the account may be followed, though it has a word for paying.

import { PAGE_WORDS } from '../../../../kit/index.ts';
import {
  isHarmfulAddress,
  isHarmfulCode,
  isHarmfulLabel,
  leadsToPayment,
} from '../../shared/harmful-controls.ts';
import { anyOf, oneOf, PLURAL } from '../../shared/words.ts';
import type { PageText } from '../text/page-text.ts';
import {
  type Candidate,
  CONJUNCTION,
  isForOneItem,
  KNOWN,
  MONEY,
  NAMES_BILLS,
  OTHER_PAGE,
  PAYMENTS,
  partsOfName,
  SECTION,
  SITE_MENU,
} from './link-targets.ts';

const { bills, harmful, pagination, papers } = PAGE_WORDS;
const ONLY_SHOWS = oneOf(pagination.verbs, bills.plurals);
const PAYING = anyOf(harmful.pay, harmful.paymentPages);
const PAPER_SECTION = oneOf(papers.sections);
const PAYSLIPS = anyOf(papers.payslips);
/** Attributes that do nothing, among them those that frameworks put on every link. */
const INERT = /^(?:href|class|tabindex|aria-current|routerlink\w*|(?:mat-|_ng|data-v-).*)$/;

/**
 * A plain link that names a list is judged by its own class and address, as its icon may be a
 * shopping cart. One to pay slips may have "pay" in its address.
 */
function isPlainListLink({ url: here }: PageText, candidate: Candidate): boolean {
  const { element, url } = candidate.control;
  const isForPayslips =
    (PAYSLIPS.test(candidate.name) && KNOWN.test(candidate.name)) ||
    PAPER_SECTION.test(candidate.name);
  if (!url || !(isForPayslips || namesOnlyList(candidate))) return false;
  const isBare = /^[^?\d]*$/.test(url.replace(/^\w+:\/\/[^/]+/, ''));
  return (
    element.getAttributeNames().every((name) => INERT.test(name)) &&
    !isHarmfulCode(element.getAttribute('class') ?? '') &&
    !isHarmfulAddress(isForPayslips && isBare ? url.replace(/\bpay\b/g, '') : url, here)
  );
}

/** "View and pay bills" is a page that lists them, if it is a plain link to no bill in particular. */
function showsBeforePaying(pageText: PageText, { control, name }: Candidate): boolean {
  const { url, text, names, element } = control;
  if (!url || url.includes('?') || names.length > 1 || element.matches('[onclick]')) return false;
  const parts = partsOfName(text);
  const rest = name.replace(PAYING, '').trim();
  return (
    parts.length === 2 &&
    parts.some((part) => ONLY_SHOWS.test(part)) &&
    NAMES_BILLS.test(rest) &&
    KNOWN.test(rest) &&
    !isHarmfulLabel(rest) &&
    !isForOneItem(pageText, url) &&
    !leadsToPayment(url, pageText.url)
  );
}

/** "Billing & payments" is the name of a page, though "Payment" alone may be where one pays. */
export function isSafe(pageText: PageText, candidate: Candidate): boolean {
  const { control, name } = candidate;
  if (isPlainListLink(pageText, candidate) && control.names.length === 1) return true;
  if (control.doesHarm) return false;
  if (showsBeforePaying(pageText, candidate)) return true;
  const others = CONJUNCTION.test(name) ? name.replace(PAYMENTS, '').trim() : name;
  const isSection = KNOWN.test(others) && NAMES_BILLS.test(name);
  const harms = (words: string): boolean =>
    isHarmfulLabel(isSection ? words.replace(PAYMENTS, '').trim() : words);
  // The rest of a tile describes its page, as in "View and pay your bills".
  const isTile = control.url !== undefined && control.names[0] !== name;
  return (
    !(isTile ? [name] : [name, ...control.names]).some(harms) &&
    !(control.isLarge && control.isHarmful)
  );
}

/** Its name is nothing but that of a list, so something is missed if it cannot be followed. */
export function namesOnlyList({ name }: Candidate): boolean {
  const isList =
    PLURAL.test(name) || (NAMES_BILLS.test(name) && (SECTION.test(name) || MONEY.test(name)));
  return isList && KNOWN.test(name) && !isHarmfulLabel(name);
}

/** An entry of the site's menu such as "Pay" is never opened, though some sites keep the bills there. */
export function isPayingSection({ name, control: { url, element } }: Candidate): boolean {
  return (
    url !== undefined &&
    element.closest(SITE_MENU) !== null &&
    PAYING.test(name) &&
    // "Make a payment" leaves no doubt about what is there.
    (name.replace(PAYING, '').trim() === '' || NAMES_BILLS.test(name)) &&
    !OTHER_PAGE.test(name)
  );
}
