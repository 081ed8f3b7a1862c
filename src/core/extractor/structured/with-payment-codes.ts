import { sumAmounts } from '../../model/money.ts';
import type { BillFields, BillReading, Reading } from '../model/reading.ts';
import {
  addsUp,
  doubtOn,
  isSameValue,
  isSure,
  missingFields,
  withDoubt,
  withoutDoubt,
  withoutUndefined,
  withValue,
} from './bill-fields.ts';
import type { PaymentCode } from './payment-codes.ts';

const MAX_INSTALMENTS = 12;
/** Swiss francs are paid in steps of five cents. */
const FRANC_ROUNDING = 0.04;

/**
 * The page's reading, weighed against its payment codes. Agreement settles a value, and
 * disagreement is a doubt. `printed` has every amount on the page.
 */
export function withPaymentCodes(
  reading: Reading | undefined,
  codes: PaymentCode[],
  printed: number[],
): Reading | undefined {
  const [code] = codes;
  // A reminder has a payment slip too.
  if (!code || reading?.type === 'paper') return reading;
  const amounts = codes.flatMap(({ fields }) => fields.amount ?? []);
  if (!reading && amounts.length === 0) return undefined;

  const { vendorRef, date, vendorTaxId, dueDate, paymentReference, net, tax, taxRates } =
    code.fields;
  let bill: BillReading = reading ?? {
    type: 'bill',
    fields: {},
    doubts: [...missingFields({}), { field: 'kind', reason: 'unconfirmed' }],
    places: {},
  };
  // An appeal for donations has a code, but no invoice's number.
  if (vendorRef && date && doubtOn(bill, 'kind')?.reason === 'unconfirmed') {
    bill = withoutDoubt(bill, 'kind');
  }
  for (const field of ['vendorRef', 'date', 'currency'] as const) {
    const stated = code.fields[field];
    if (stated === undefined) continue;
    const disagrees = isSure(bill, field) && !isSameValue(field, bill.fields[field], stated);
    if (!disagrees) bill = withValue(bill, field, stated);
    else bill = withDoubt(bill, field, 'contradicted');
  }
  bill = withAmounts(withCreditor(bill, code), amounts, printed);
  if (paymentReference) bill = withValue(bill, 'paymentReference', paymentReference);

  const isWhole = bill.fields.amount === code.fields.amount && bill.fields.tax === undefined;
  const taxes: BillFields = isWhole ? withoutUndefined({ net, tax, taxRates }) : {};
  return {
    ...bill,
    fields: withoutUndefined({ vendorTaxId, dueDate, ...withoutUndefined(bill.fields), ...taxes }),
  };
}

/** The creditor is mostly the vendor, but may be a firm that collects for it. */
function withCreditor(
  bill: BillReading,
  { fields: { vendor: creditor }, debtor }: PaymentCode,
): BillReading {
  const { vendor } = bill.fields;
  if (!creditor) return bill;
  if (isSameValue('vendor', vendor, creditor)) {
    return isSure(bill, 'vendor') ? bill : withValue(bill, 'vendor', creditor);
  }
  const named = withValue(bill, 'vendor', creditor);
  if (!vendor || isSameValue('vendor', vendor, debtor)) return named;
  return withDoubt(isSure(bill, 'vendor') ? bill : named, 'vendor', 'contradicted');
}

function withAmounts(bill: BillReading, amounts: number[], printed: number[]): BillReading {
  if (amounts.length === 0) return bill;
  const { amount, amountDue, currency } = bill.fields;
  const [largest, sum] = [Math.max(...amounts), sumAmounts(amounts)];
  const isLargest = (total: number): boolean =>
    printed.every((other) => other <= total + FRANC_ROUNDING);
  if (amount === undefined) {
    const stated = withValue(bill, 'amount', largest);
    return amounts.length === 1 && printed.includes(largest) && isLargest(largest)
      ? stated
      : withDoubt(stated, 'amount', 'unconfirmed');
  }

  const tolerance = currency === 'CHF' ? FRANC_ROUNDING : 0.001;
  // Several slips are the instalments, perhaps beside one for the whole.
  const asks = (total: number | undefined): boolean =>
    total !== undefined && [largest, sum].some((asked) => Math.abs(asked - total) <= tolerance);
  if (asks(amount)) {
    // Page and code may both give what is left to pay, so a larger total must be ruled out.
    const isGross = addsUp(bill.fields) || isLargest(amount);
    const isSettled = isGross && doubtOn(bill, 'amount')?.reason !== 'contradicted';
    return isSettled ? withoutDoubt(bill, 'amount') : bill;
  }
  if (asks(amountDue)) return bill;

  const parts = Math.round(amount / largest);
  const isInstalment =
    parts > 1 && parts <= MAX_INSTALMENTS && Math.abs(amount / parts - largest) <= tolerance + 0.01;
  const isRest =
    largest < amount && printed.some((paid) => Math.abs(paid) === sumAmounts([amount, -largest]));
  if (!addsUp(bill.fields) || !(isInstalment || isRest))
    return withDoubt(bill, 'amount', 'contradicted');
  return isRest && !isInstalment
    ? { ...bill, fields: { ...bill.fields, amountDue: largest } }
    : bill;
}
