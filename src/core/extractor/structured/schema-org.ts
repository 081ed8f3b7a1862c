import { currencyCodeOf, dayFrom, numberFrom } from '../../formats/e-invoices/values.ts';
import { fieldLine } from '../../formats/reader/parsed-records.ts';
import { parseAmount } from '../../model/amounts.ts';
import { daysBetween } from '../../model/calendars.ts';
import type { HtmlElement } from '../markup/html-tree.ts';
import type { BillFields, BillReading, Reading } from '../model/reading.ts';
import {
  doubtOn,
  isSameValue,
  isSure,
  missingFields,
  withDoubt,
  withoutUndefined,
  withValue,
} from './bill-fields.ts';
import { type Item, itemsAt, itemsOf, termIn, textIn } from './linked-data.ts';

const MAX_BILLS = 20;
const MAX_ITEMS = 200;
/** These tell of an order whose bill came earlier, or will never come. */
const LATER_STATUS = /Cancel|Problem|Returned|InTransit|Shipped|PickupAvailable|PastDue|Declined/i;

export interface StatedBill {
  type: 'Invoice' | 'Order';
  fields: BillFields;
  isStatusUpdate: boolean;
}

/** The invoices and orders with a total that a page describes in schema.org's terms. */
export function statedBills(root: HtmlElement): StatedBill[] {
  const items = itemsOf(root);
  const ofType = (type: StatedBill['type'], read: (item: Item) => BillFields): StatedBill[] =>
    items
      .filter((item) => termIn(item, '@type') === type)
      .slice(0, MAX_BILLS)
      .map((item) => ({
        type,
        fields: withoutUndefined(read(item)),
        isStatusUpdate: LATER_STATUS.test(
          termIn(item, 'orderStatus') + termIn(item, 'paymentStatus'),
        ),
      }))
      .filter(({ fields }) => fields.amount !== undefined);
  const invoices = ofType('Invoice', invoiceOf);
  const bills = invoices.length > 0 ? invoices : ofType('Order', orderOf);
  // A page may say the same in both syntaxes, or once for each thing that was ordered.
  return [
    ...new Map(
      bills.map((bill) => [`${bill.fields.vendorRef} ${bill.fields.amount}`, bill]),
    ).values(),
  ];
}

function invoiceOf(invoice: Item): BillFields {
  const [order] = itemsAt(invoice, 'referencesOrder');
  return {
    vendor: nameIn(invoice, 'provider', 'seller', 'broker') ?? nameIn(order, 'seller', 'merchant'),
    vendorRef: fieldLine(textIn(invoice, 'identifier', 'invoiceNumber', 'confirmationNumber')),
    orderRef: fieldLine(textIn(order, 'orderNumber')),
    date: dayFrom(textIn(invoice, 'dateIssued', 'invoiceDate', 'dateCreated')),
    ...priceIn(invoice, 'totalPaymentDue'),
    dueDate: dayFrom(textIn(invoice, 'paymentDueDate', 'paymentDue')),
  };
}

function orderOf(order: Item): BillFields {
  const offers = itemsAt(order, 'acceptedOffer');
  const number = fieldLine(textIn(order, 'orderNumber', 'confirmationNumber', 'identifier'));
  const items = offers.slice(0, MAX_ITEMS).flatMap((offer) => {
    const name = nameIn(offer, 'itemOffered');
    const quantity = numberFrom(textIn(itemsAt(offer, 'eligibleQuantity')[0], 'value'));
    return name ? [withoutUndefined({ name, quantity })] : [];
  });
  return {
    vendor: nameIn(order, 'seller', 'merchant', 'broker') ?? nameIn(offers[0], 'seller'),
    vendorRef: number,
    orderRef: number,
    date: dayFrom(textIn(order, 'orderDate')),
    // The offers' prices are no total: they leave out delivery, discounts and often tax.
    ...(priceIn(order, 'price', 'totalPrice', 'totalPaymentDue', 'priceSpecification') ??
      priceIn(itemsAt(order, 'partOfInvoice')[0], 'totalPaymentDue')),
    items: items.length > 0 ? items : undefined,
  };
}

function nameIn(item: Item | undefined, ...names: string[]): string | undefined {
  return names
    .map((name) =>
      fieldLine(textIn(itemsAt(item, name)[0], 'name', 'legalName') ?? textIn(item, name)),
    )
    .find((name) => name && !name.includes('://'));
}

/** A number, a printed amount, a PriceSpecification or a MonetaryAmount. */
function priceIn(item: Item | undefined, ...names: string[]): BillFields | undefined {
  const [inner] = itemsAt(item, ...names);
  const text = textIn(item, ...names) ?? textIn(inner, 'price', 'value');
  const currency = currencyCodeOf(
    textIn(inner, 'priceCurrency', 'currency') ?? textIn(item, 'priceCurrency'),
  );
  const amount = numberFrom(text);
  if (amount !== undefined) return { amount, currency };
  try {
    const money = parseAmount(text ?? '', { currency });
    return money
      ? { amount: money.amount, currency: currency ?? money.currency ?? undefined }
      : undefined;
  } catch {
    // The page's own total is still read.
    return undefined;
  }
}

/** What the markup states, filled in from what the page shows, and checked against it. */
export function schemaOrgReading(
  stated: StatedBill,
  shown: Reading | undefined,
  sentOn?: string,
): BillReading {
  const page = shown?.type === 'bill' ? shown : undefined;
  let bill: BillReading = page
    ? {
        ...page,
        doubts: page.doubts.filter(
          ({ field, reason }) => field !== 'kind' || reason === 'contradicted',
        ),
      }
    : { type: 'bill', fields: {}, doubts: missingFields({}), places: {} };

  for (const field of ['vendor', 'vendorRef', 'date', 'amount', 'currency', 'dueDate'] as const) {
    const [value, printed] = [stated.fields[field], bill.fields[field]];
    if (value === undefined) continue;
    const differs = isSure(bill, field) && !isSameValue(field, printed, value);
    if (differs && isAboutSomethingElse(field, stated, bill.fields)) continue;
    bill = withValue(bill, field, value);
    if (differs && (field === 'amount' || field === 'date'))
      bill = withDoubt(bill, field, 'contradicted');
  }
  if (doubtOn(bill, 'date')?.reason === 'missing' && sentOn) bill = withValue(bill, 'date', sentOn);
  if (stated.isStatusUpdate || shown?.type === 'paper') bill = withDoubt(bill, 'kind', 'ambiguous');
  // Nothing is due on an invoice that has been paid, whatever its total was.
  if (bill.fields.amount === 0 && page?.fields.amount !== 0)
    bill = withDoubt(bill, 'amount', 'unconfirmed');
  return { ...bill, fields: { ...stated.fields, ...withoutUndefined(bill.fields) } };
}

/** An order's markup has the order's number and day, and an invoice's has what is left to pay. */
function isAboutSomethingElse(
  field: keyof BillFields,
  { type, fields }: StatedBill,
  shown: BillFields,
): boolean {
  if (field === 'amount')
    return type === 'Invoice' && (fields.amount === 0 || fields.amount === shown.amountDue);
  if (field === 'vendorRef') return type === 'Order' && shown.orderRef === fields.orderRef;
  if (field !== 'date') return false;
  // An instant in UTC may fall on the day beside the printed one.
  const days = daysBetween(fields.date ?? '', shown.date ?? '');
  return (
    Math.abs(days) <= 1 || (type === 'Order' && days > 0 && shown.vendorRef !== fields.vendorRef)
  );
}
