// The newer page of payments, which its scripts draw and extend as it is scrolled.

import {
  noticesScrolling,
  type Page,
  problem,
  type Rows,
  scrollToTop,
} from '../../../kit/index.ts';
import { visibleText } from './element-text.ts';
import { matchesLabel, NEXT_PAGE, NO_PAYMENTS } from './labels.ts';
import { type Payment, paymentOf } from './payment-list.ts';

export interface PaymentFeed extends Rows<Payment> {
  empty: boolean;
  /** The page shows that it is fetching rows. */
  isLoading: boolean;
  hasNextButton: boolean;
}

export const PAYMENT_LINK = 'a[data-testid="transaction-link"]';

const TEXT = '[data-testid="text"]';
const METHOD = '[data-testid="method-details-name"], [data-testid="method-details-number"]';
const SPINNER = '[role="progressbar"], [aria-busy="true"]';
const FIGURE =
  /^[+\-−]?\s*(?:[A-Z]{0,3}\s?[$£€]|[A-Z]{3})?\s*[+\-−]?\d[\d., ]*[.,]\d\d\s*(?:[$£€]|[A-Z]{3})?$/;

/** The rows that are drawn now. Earlier ones may have been dropped. */
export function readPaymentFeed(page: Page): PaymentFeed {
  const isBare = !page.checkForElement(PAYMENT_LINK);
  return {
    ...page.rows(PAYMENT_LINK, (row) => readPayment(page, row)),
    empty: isBare && matchesLabel(visibleText(page.document.body), NO_PAYMENTS),
    isLoading: page.all(SPINNER).some((spinner) => spinner.checkVisibility()),
    hasNextButton: nextButtonOf(page) !== undefined,
  };
}

/**
 * Asks for more rows, by scrolling or, where the page has one, by its Next button.
 * False if the page cannot have noticed.
 */
export function advancePaymentFeed(page: Page): boolean {
  const next = nextButtonOf(page);
  const last = page.all(PAYMENT_LINK).at(-1);
  if (next) next.click();
  else if (last) scrollToTop(last);
  return next !== undefined || noticesScrolling();
}

function nextButtonOf(page: Page): HTMLElement | undefined {
  return (page.all('button, [role="button"]') as HTMLElement[]).find(
    (button) =>
      matchesLabel(visibleText(button), NEXT_PAGE) &&
      !button.closest('[disabled], [aria-disabled="true"], [class*="carousel"]'),
  );
}

function readPayment(page: Page, row: Element): Payment {
  const [day, ...parts] = page
    .all(TEXT, row)
    .filter((part) => !part.closest(METHOD) && !part.querySelector(TEXT))
    .map(visibleText)
    .filter((text) => /[\p{L}\d]/u.test(text));
  const figure = [...parts, ...page.all('*', row).map(visibleText)].find((text) =>
    FIGURE.test(text),
  );
  if (!figure) throw problem('unreadable', { what: 'amount' });
  return paymentOf(page, row, {
    date: page.date(day),
    method: page.all(METHOD, row).map(visibleText).join(' '),
    figure,
    notes: parts.filter((part) => part !== figure),
    merchant: /\d{7}/.test(parts[0] ?? '') || parts[0] === figure ? undefined : parts[0],
  });
}
