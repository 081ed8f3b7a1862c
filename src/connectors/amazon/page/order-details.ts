import { type Money, type Page, problem, sumAmounts } from '../../../kit/index.ts';
import { ORDER_NUMBER, orderNumberIn } from '../shared/addresses.ts';
import { INVISIBLE, moneyOf, tryRead, visibleText } from './element-text.ts';
import { kindOfLine, type LineKind } from './labels.ts';
import { itemsIn, type OrderItem } from './order-items.ts';

export interface OrderDetails {
  date?: string;
  total?: Money;
  items: OrderItem[];
  /** Fields of the bill. */
  breakdown: {
    subtotal?: number;
    shipping?: number;
    tax?: number;
    refunded?: number;
    totals: { label: string; amount: number }[];
    paymentMethod?: string;
  };
}

type Line = Money & { label: string; kind?: LineKind };

export const DETAILS_BOX =
  '#orderDetails, #ordersContainer, #digitalOrderSummaryContainer, #odp-main-section';

const TOTALS = '#od-subtotals, [data-component="orderSubtotals"], [data-component="chargeSummary"]';
const ROW = '.a-row, .od-line-item-row, tr';
const HEADING = '[data-component="orderId"], .order-date-invoice-item';
const DATE = '[data-component="orderDate"], .order-date-invoice-item';
const METHOD =
  '.pmts-payments-instrument-detail-box-paystationpaymentmethod, [data-testid="payment-instrument-name"]';

export function readOrder(page: Page, number: string): OrderDetails {
  const order = page.selectElement(DETAILS_BOX) ?? page.need('body');
  const heading = page.all(HEADING, order).map(visibleText).join(' ');
  const printed = (ORDER_NUMBER.exec(heading) ?? ORDER_NUMBER.exec(visibleText(order)))?.[0];
  // A digital order has a second number, which only its address gives.
  const isOwn = printed === number || printed === orderNumberIn(new URL(page.url));
  const items = itemsIn(page, order);
  const lines = linesIn(page, order);
  const isOrder = lines.length > 0 || (isOwn && items.length > 0);
  if (!isOrder || (printed && !isOwn)) throw problem('unreadable', { what: `order ${number}` });

  const ofKind = (kind: LineKind): Line[] => lines.filter((line) => line.kind === kind);
  // Canada has two taxes. A negative line is a rebate, and stays in `totals` alone.
  const charged = (kind: LineKind): number | undefined => {
    const amounts = ofKind(kind).flatMap(({ amount }) => (amount < 0 ? [] : amount));
    return amounts.length > 0 ? sumAmounts(amounts) : undefined;
  };
  const total = ofKind('total').at(-1);
  const refund = ofKind('refunded').at(-1);
  const methods = page.all(`:is(${METHOD}):not(:is(${METHOD}) *)`, order);
  return {
    date: tryRead(() => page.date(visibleText(order.querySelector(DATE)))),
    total: total && { amount: total.amount, currency: total.currency },
    items,
    breakdown: {
      subtotal: ofKind('subtotal')[0]?.amount,
      shipping: charged('shipping'),
      tax: charged('tax'),
      refunded: refund && Math.abs(refund.amount),
      totals: lines.map(({ label, amount }) => ({ label, amount })),
      paymentMethod: methods.map(visibleText).join(', ') || undefined,
    },
  };
}

/** Without the box of totals, only lines with a known label can be told from the rest. */
function linesIn(page: Page, order: Element): Line[] {
  const box = order.querySelector(TOTALS);
  const rows = page.all(ROW, box ?? order).filter((row) => !row.closest(INVISIBLE));
  return rows
    .filter((row) => !rows.some((other) => other !== row && row.contains(other)))
    .flatMap((row) => {
      const cells = [...row.children].map(visibleText).filter(Boolean);
      const [label = '', figure = ''] = cells.length === 2 ? cells : visibleText(row).split(':');
      const kind = kindOfLine(label);
      const isMoney = /\d[.,]\d\d(?!\d)/.test(figure) && (box || kind);
      const money = isMoney && tryRead(() => moneyOf(page, figure));
      return money ? [{ ...money, label: label.replace(/\s*:$/, ''), kind }] : [];
    });
}
