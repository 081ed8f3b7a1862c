import { type Body, type Page, problem, type Rows } from '../../../kit/index.ts';
import { ORDER_NUMBER, orderNumberIn } from '../shared/addresses.ts';
import { linksIn, moneyOf, visibleText } from './element-text.ts';
import { matchesLabel, NO_PAYMENTS, PENDING, REFUND } from './labels.ts';

export type Payment = Body<'transaction'> & { vendorRef?: string; status?: 'pending' };

export interface PaymentList extends Rows<Payment> {
  empty: boolean;
  /** The name of the Next button, which holds the next page's key, and the form to post. */
  nextForm?: { button: string; body: string };
}

interface PaymentParts {
  date: string;
  method?: string;
  figure: string;
  merchant?: string;
  /** The row's other texts: order numbers, and a status. */
  notes: string[];
}

export const PAYMENT = '.apx-transactions-line-item-component-container';

const DAY = '.apx-transaction-date-container';
const NEXT = 'input[name*="NextPageNavigationEvent"]:not([disabled])';

export function readPayments(page: Page): PaymentList {
  const days = new Map<Element, string>();
  let day = '';
  for (const element of page.all(`${DAY}, ${PAYMENT}`)) {
    if (element.matches(DAY)) day = visibleText(element);
    else days.set(element, day);
  }
  // Some lists hold a row with nothing in it.
  const { items, skipped } = page.rows(PAYMENT, (row) =>
    visibleText(row) ? [readPayment(page, row, page.date(days.get(row)))] : [],
  );
  const empty = days.size === 0 && matchesLabel(visibleText(page.document.body), NO_PAYMENTS);
  return { items: items.flat(), skipped, empty, nextForm: nextFormOf(page) };
}

function readPayment(page: Page, row: Element, date: string): Payment {
  const [head, ...rest] = page.all('.a-row', row);
  if (!head) throw problem('unreadable', { what: 'payment' });
  const [method, figure = ''] = [...head.children].map(visibleText);
  const notes = rest.map(visibleText).filter(Boolean);
  const merchant = notes.findLast((note) => !/\d{7}/.test(note) && !matchesLabel(note, PENDING));
  return paymentOf(page, row, { date, method, figure, notes, merchant });
}

/** Both layouts end here, so that a payment is the same one in either. */
export function paymentOf(
  page: Page,
  row: Element,
  { date, method, figure, notes, merchant }: PaymentParts,
): Payment {
  // A refund to a bank account has a number of another shape, and no link.
  const numbers = notes.flatMap(
    (note) => (ORDER_NUMBER.exec(note) ?? /\d{10,}/.exec(note))?.[0] ?? [],
  );
  const vendorRef = numbers[0] ?? linksIn(page, row).map(orderNumberIn).find(Boolean);
  const money = moneyOf(page, figure);
  const isUnsigned = money !== null && money.amount > 0 && !figure.includes('+');
  const sign = isUnsigned && !matchesLabel(notes.join(), REFUND) ? -1 : 1;
  return {
    date,
    label: [merchant ?? 'Amazon', ...new Set(numbers)].join(' '),
    amount: money && sign * money.amount,
    currency: money?.currency,
    account: method || undefined,
    vendorRef,
    status: notes.some((note) => matchesLabel(note, PENDING)) ? 'pending' : undefined,
  };
}

function nextFormOf(page: Page): PaymentList['nextForm'] {
  const next = page.selectElement(NEXT);
  const button = next?.getAttribute('name');
  if (!button) return undefined;
  const fields = page
    .all('input[type="hidden"][name]', next?.closest('form') ?? page.document)
    .map((field) => [field.getAttribute('name') ?? '', field.getAttribute('value') ?? '']);
  return { button, body: `${new URLSearchParams([...fields, [button, '']])}` };
}
