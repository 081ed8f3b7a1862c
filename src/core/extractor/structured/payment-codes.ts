import { numberFrom } from '../../formats/e-invoices/values.ts';
import { fieldLine } from '../../formats/reader/parsed-records.ts';
import { calendarDay, DAY_MS } from '../../model/calendars.ts';
import { sumAmounts } from '../../model/money.ts';
import type { BillFields, TaxRate } from '../model/reading.ts';
import { withoutUndefined } from './bill-fields.ts';

/** A request for payment. Its `amount` may be an instalment, or what is left after a deposit. */
export interface PaymentCode {
  fields: BillFields;
  /** The name of who is to pay, who is therefore not the vendor. */
  debtor?: string;
}

const FORMATS: Record<
  string,
  (line: (number: number) => string | undefined) => PaymentCode | undefined
> = {
  SPC: swissQrBill,
  BCD: epcCode,
};

/** A Swiss QR-bill or an EPC code. Any other text gives undefined. */
export function readPaymentCode(text: string): PaymentCode | undefined {
  const lines = text
    .trimStart()
    .split(/\r\n|\r|\n/, 40)
    .map(fieldLine);
  const [header = ''] = lines;
  return Object.hasOwn(FORMATS, header)
    ? FORMATS[header]?.((number) => lines[number - 1])
    : undefined;
}

function swissQrBill(line: (number: number) => string | undefined): PaymentCode | undefined {
  const currency = line(20);
  if (!line(2)?.startsWith('02') || line(31) !== 'EPD') return undefined;
  if (currency !== 'CHF' && currency !== 'EUR') return undefined;
  // An amount of zero marks a notice that is not to be paid.
  const amount = numberFrom(line(19)) || undefined;
  const fields = {
    vendor: line(6),
    amount,
    currency,
    paymentReference: line(29),
    ...billingData(line(32) ?? '', amount),
  };
  return { fields: withoutUndefined(fields), debtor: line(22) };
}

function epcCode(line: (number: number) => string | undefined): PaymentCode | undefined {
  if (!/^(?:SCT|INST)$/.test(line(4) ?? '') || !line(7)) return undefined;
  const [, currency, amount] = /^([A-Z]{3})(.+)$/.exec(line(8) ?? '') ?? [];
  const fields = {
    vendor: line(6),
    amount: numberFrom(amount) || undefined,
    currency,
    paymentReference: line(10) ?? line(11),
  };
  return { fields: withoutUndefined(fields) };
}

/** Swico's syntax S1: `//S1/10/number/11/YYMMDD/…`, where a backslash escapes a slash. */
function billingData(text: string, amount: number | undefined): BillFields {
  if (!text.startsWith('//S1/')) return {};
  const tags = new Map<string, string>();
  for (const [, tag = '', value = ''] of text.slice(4).matchAll(/\/(\d\d)\/((?:\\.|[^\\/])*)/gy)) {
    if (value) tags.set(tag, value.replace(/\\(.)/g, '$1'));
  }
  const pairs = (tag: string): (number | undefined)[][] =>
    tags
      .get(tag)
      ?.split(';')
      .map((pair) => pair.split(':').map(numberFrom)) ?? [];
  const [, year, month, day] = /^(\d\d)(\d\d)(\d\d)$/.exec(tags.get('11') ?? '') ?? [];
  const date = year && calendarDay(2000 + Number(year), Number(month), Number(day));
  const days = pairs('40').find(([discount]) => discount === 0)?.[1];
  const vatNumber = tags.get('30');
  return {
    vendorRef: tags.get('10'),
    date,
    vendorTaxId: vatNumber && `CHE${vatNumber}`,
    dueDate:
      date && days !== undefined && days < 1000
        ? new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10)
        : undefined,
    ...(amount !== undefined && taxesOf(pairs('32'), amount)),
  };
}

/** Either one rate for the whole amount, or each rate with its net amount. */
function taxesOf(rates: (number | undefined)[][], amount: number): BillFields {
  const cents = (value: number): number => Math.round(value * 100) / 100;
  const taxRates = rates.flatMap(([rate, given]): TaxRate[] => {
    if (rate === undefined || rate < 0) return [];
    if (given !== undefined) return [{ rate, net: given, tax: cents((given * rate) / 100) }];
    const net = cents((amount * 100) / (100 + rate));
    return [{ rate, net, tax: sumAmounts([amount, -net]) }];
  });
  const net = sumAmounts(taxRates.map((rate) => rate.net ?? 0));
  const tax = sumAmounts(taxRates.map((rate) => rate.tax));
  return taxRates.length > 0 && Math.abs(net + tax - amount) < 0.05 ? { net, tax, taxRates } : {};
}
