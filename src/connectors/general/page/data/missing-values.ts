// What a row's item in the JSON knows and the row does not show. No row can vouch for such a
// field, so it is taken only if its name and its values both fit, and no other field's do.

import { currencyOf, minorDigits } from '../../../../kit/index.ts';
import { DATE_ORDERS, type DateReadings, isAmbiguous } from '../../shared/date-order.ts';
import { isHarmfulAddress, leadsToPayment } from '../../shared/harmful-controls.ts';
import { type Item, nameOf, pathsOf, type Scalar } from './json-lists.ts';
import { daysOf, numberOf } from './json-values.ts';
import type { ShownRow, Tie } from './tie-lists.ts';

export interface ItemValues {
  total?: number;
  currency?: string;
  reference?: string;
  /** Where the row shows only the month. */
  day?: string;
  /** The address of its PDF. */
  url?: string;
  /** The one way to read the row's date, where it could be read in two. */
  provenDays?: DateReadings;
}

// The names that APIs give these, as `nameOf` has them. They are not words of any page.
const BILL = '(?:invoice|bill|document|receipt)';
const money = (names: string): RegExp =>
  new RegExp(
    `^(?:${BILL}|totals|amounts)?(?:${names})(?:amount|value)?(?:in)?(?:cents|minor(?:units)?)?$`,
  );
const TOTAL = money(
  '(?:amount|grand)?total(?:price|gross)?|(?:amount)?gross(?:total)?|(?:amount|total)(?:incl(?:uding)?(?:tax|vat)|withtax|ttc)',
);
const AMOUNT = money('amount');
const TAX = money('(?:total|amount)?(?:tax|vat)(?:total)?');
const MINOR_UNITS = /cents|minor/;
const CURRENCY = /currency(?:code|iso)?$/;
const REFERENCE = new RegExp(`^(?:${BILL}(?:number|no|nr|num|ref|reference)|number|reference)$`);
const ISSUED = new RegExp(`^(?:date|(?:${BILL}|billing|issued?|invoiced|billed)(?:date|at|on))$`);

export function missingValues(tie: Tie, pageUrl: string): Map<ShownRow, ItemValues> {
  const items = [...tie.items.values()];
  const fields = new Fields(items);
  const currency = fields.only(CURRENCY, (value) => currencyCodeOf(value) !== undefined);
  const reference = fields.only(
    REFERENCE,
    (value) => /^(?=.*\d)[^\n]{1,40}$/.test(`${value}`),
    true,
  );
  const issued = fields.only(ISSUED, (value) => daysOf(value).length > 0);
  const address = pdfField(fields, pageUrl);
  const total = totalField(fields, tie);
  const dated = tie.columns.find(({ reading }) => reading.name === 'day');

  const result = new Map<ShownRow, ItemValues>();
  for (const [row, item] of tie.items) {
    const at = (path: string | undefined): Scalar | undefined =>
      path === undefined ? undefined : (item.get(path) ?? undefined);
    const code = currencyCodeOf(at(currency));
    const sum = numberOf(at(total?.path));
    const scale = total?.isMinor ? 10 ** minorDigits(code ?? row.currency) : 1;
    const month = row.days.dmy?.slice(0, 7) ?? '';
    const days = daysOf(at(dated?.path));
    const orders = DATE_ORDERS.filter((order) => days.includes(`${row.days[order]}`));
    const isProof = isAmbiguous(row.days) && orders.length === 1 && tie.columns.length > 1;
    result.set(row, {
      total: sum === undefined ? undefined : sum / scale,
      currency: code,
      reference: at(reference)?.toString(),
      day: row.lacksDay ? daysOf(at(issued)).find((day) => day.startsWith(month)) : undefined,
      url: safeAddress(at(address), pageUrl),
      provenDays: isProof ? Object.fromEntries(orders.map((it) => [it, row.days[it]])) : undefined,
    });
  }
  return result;
}

/** The fields of the items that are on show. */
class Fields {
  readonly #items: Item[];
  readonly paths: string[];

  constructor(items: Item[]) {
    this.#items = items;
    this.paths = pathsOf(items).filter((path) => this.given(path).length > 0);
  }

  column(path: string): (Scalar | undefined)[] {
    return this.#items.map((item) => item.get(path));
  }

  /** A field's values, without the empty ones. */
  given(path: string): Scalar[] {
    return this.column(path).flatMap((value) => ((value ?? '') === '' ? [] : [value ?? null]));
  }

  named(name: RegExp, fits: (value: Scalar) => boolean): string[] {
    return this.paths.filter((path) => name.test(nameOf(path)) && this.given(path).every(fits));
  }

  /** The field of such a name and such values, unless another one says otherwise. */
  only(name: RegExp, fits: (value: Scalar) => boolean, isEachOwn = false): string | undefined {
    const paths = this.named(name, fits);
    return this.agreed(isEachOwn ? paths.filter((path) => this.differs(path)) : paths);
  }

  /** Whether each item has a value of its own. */
  differs(path: string): boolean {
    return new Set(this.given(path)).size === this.given(path).length;
  }

  agreed(paths: string[]): string | undefined {
    return new Set(paths.map((path) => `${this.column(path)}`)).size === 1 ? paths[0] : undefined;
  }
}

function currencyCodeOf(value: Scalar | undefined): string | undefined {
  const isCode = typeof value === 'string' && /^[a-z]{3}$/i.test(value);
  return isCode ? currencyOf(value.toUpperCase(), {}) : undefined;
}

/** The gross total, if it is also settled whether 1299 means 12.99. */
function totalField(fields: Fields, tie: Tie): { path: string; isMinor: boolean } | undefined {
  const isNumber = (value: Scalar): boolean => numberOf(value) !== undefined;
  const numbers = (path: string): number[] => fields.column(path).map((it) => numberOf(it) ?? 0);
  const taxes = fields.named(TAX, isNumber).filter((path) => numbers(path).some(Boolean));
  const columns = new Map(fields.named(/./, isNumber).map((path) => [path, numbers(path)]));
  const keyOf = (values: number[]): string => `${values.map((value) => value.toFixed(3))}`;
  const keys = new Set([...columns.values()].map(keyOf));
  /** Whether adding a tax to a field, or taking it off, gives another field. */
  const isApartByTax = (path: string, sign: number): boolean =>
    taxes.some((tax) => {
      const [values = [], amounts = []] = [columns.get(path), columns.get(tax)];
      return keys.has(keyOf(values.map((value, index) => value + sign * (amounts[index] ?? 0))));
    });

  // Where some rows show a sum, the field that has it tells the unit of all.
  const priced = [...tie.items].filter(([{ amount }]) => amount);
  const [inMajor = [], inMinor = []] = [false, true].map((isMinor) =>
    [...columns.keys()].filter(
      (path) =>
        priced.length > 0 &&
        priced.every(([{ amount, currency }, item]) => {
          const size = Math.abs(Number(amount)) * (isMinor ? 10 ** minorDigits(currency) : 1);
          return Math.abs(size - Math.abs(Number(item.get(path)))) < 0.001;
        }),
    ),
  );
  const printed = inMajor.length > 0 ? inMajor : inMinor;
  const isPrintedTotal = priced.every(([{ isAmountDue }]) => !isAmountDue);
  const shown = isPrintedTotal ? fields.agreed(printed) : undefined;
  if (shown !== undefined) return { path: shown, isMinor: printed === inMinor };

  const totals = fields.named(TOTAL, isNumber).filter((path) => !isApartByTax(path, 1));
  const sums = [...columns.keys()].filter((path) => isApartByTax(path, -1));
  const amounts = taxes.length === 0 ? fields.named(AMOUNT, isNumber) : [];
  const path = fields.agreed([totals, sums, amounts].find(({ length }) => length > 0) ?? []);
  if (path === undefined) return undefined;

  if (MINOR_UNITS.test(nameOf(path))) return { path, isMinor: true };
  if (fields.given(path).some((value) => `${value}`.includes('.'))) return { path, isMinor: false };
  if (printed.length > 0) return { path, isMinor: printed === inMinor };
  const hasNoMinorUnit = (value: Scalar): boolean =>
    minorDigits(currencyCodeOf(value) ?? null) === 0;
  return fields.only(CURRENCY, hasNoMinorUnit) ? { path, isMinor: false } : undefined;
}

function pdfField(fields: Fields, pageUrl: string): string | undefined {
  const isPdf = (value: Scalar): boolean => /(?<![a-z])pdf(?![a-z])/i.test(`${value}`);
  const paths = fields
    .named(/./, (value) => addressOf(value, pageUrl) !== undefined)
    .filter((path) => fields.differs(path))
    .filter((path) => nameOf(path).includes('pdf') || fields.given(path).every(isPdf));
  return fields.agreed(paths) ?? fields.agreed(paths.filter((it) => /invoice|bill/i.test(it)));
}

function addressOf(value: Scalar | undefined, pageUrl: string): URL | undefined {
  const isAddress = typeof value === 'string' && /^(?:https?:\/)?\//.test(value);
  return (isAddress && URL.parse(value, pageUrl)) || undefined;
}

/** Nothing on the page leads there, so it must be the site's own, and may not even speak of paying. */
function safeAddress(value: Scalar | undefined, pageUrl: string): string | undefined {
  const { href, origin } = addressOf(value, pageUrl) ?? {};
  if (!href || origin !== new URL(pageUrl).origin) return undefined;
  return isHarmfulAddress(href, pageUrl) || leadsToPayment(href, pageUrl) ? undefined : href;
}
