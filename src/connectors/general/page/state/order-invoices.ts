// The invoices and credit notes that an order's row or details list, each with its own values.

import { PAGE_WORDS, parseAmount, type SiteRecipe } from '../../../../kit/index.ts';
import type { DateReadings } from '../../shared/date-order.ts';
import { leadsToPayment } from '../../shared/harmful-controls.ts';
import type { BillValues, OrderInvoice, OrderTab } from '../../shared/page-api.ts';
import { anyOf, INVOICE } from '../../shared/words.ts';
import { findTotal } from '../bills/bill-total.ts';
import type { BillOnPage } from '../bills/read-bills.ts';
import { readDate } from '../bills/read-date.ts';
import { addressShape, addressWords } from '../controls/addresses.ts';
import { controlLabel, controlsIn } from '../controls/controls.ts';
import { findDocumentLinks, findRowLinks } from '../controls/document-links.ts';
import { countUnknownWords, MANY } from '../controls/document-words.ts';
import {
  type Box,
  encloses,
  isTableRow,
  type PageText,
  rowAround,
  selfAndAncestors,
  within,
} from '../text/page-text.ts';
import { findValues, type PageValues, type Value } from '../values/find-values.ts';
import { bestCandidate, candidatesIn, moneyIn } from '../values/row-fields.ts';
import {
  type InvoiceNumber,
  invoiceNumbersIn,
  isOrderNumber,
  orderNumberOver,
  orderNumbersIn,
  receiptNumbersIn,
} from './invoice-numbers.ts';
import { namesBill } from './other-bills.ts';

type Entry = Omit<OrderInvoice, 'orderRef'>;

const { bills, dateLabels, numberLabels } = PAGE_WORDS;
const CREDIT_NOTE = anyOf(bills.creditNotes);
const OF_INVOICE = anyOf(bills.invoices, numberLabels.invoice);
const ISSUED = anyOf(dateLabels.issue, dateLabels.plain, bills.invoices);
const OF_ORDER = anyOf(bills.orders, numberLabels.order);
/** Two links to one file may each have a token of their own. */
const TOKEN = /[?&][^=&]*(?:token|nonce|key|sig)[^=&]*=[^&]*/gi;
/** More than this many are an account's list, and no order's. */
const MAX_INVOICES = 50;

/** A recipe that was found may know an order's row by its first invoice's number. */
export function invoicesInRow(
  pageText: PageText,
  row: BillOnPage,
  { origin }: SiteRecipe,
): OrderInvoice[] | undefined {
  if (row.paper || !row.reference) return undefined;
  const own = invoicesOf(pageText, row.box, row);
  if (own || origin !== 'found') return own;
  const reference = orderNumberOver(findValues(pageText), row.box);
  const invoices = invoicesOf(pageText, row.box, { ...row, reference });
  const same = invoices?.find((invoice) => invoice.reference === row.reference);
  const hasOtherDate = same?.days && same.days.dmy !== row.days.dmy;
  return same && (hasOtherDate || invoices?.length !== 1) ? invoices : undefined;
}

/**
 * Undefined unless `scope` calls the bill an order and lists invoices under other numbers. `others` are
 * the rows of other bills.
 */
export function invoicesOf(
  pageText: PageText,
  scope: Box,
  { reference, currency }: BillValues,
  others: Box[] = [],
): OrderInvoice[] | undefined {
  const values = findValues(pageText);
  if (!reference || !isOrderNumber(values, scope, reference)) return undefined;
  const numbers = invoiceNumbersIn(values, scope).filter(
    ({ value }) => value.text !== reference && !rowAround(others, value.box),
  );
  const byNumber = Map.groupBy(numbers, ({ value, isRefund }) => `${value.text} ${isRefund}`);
  if (byNumber.size > MAX_INVOICES) return undefined;
  const invoices = [...byNumber.values()].flatMap((mentions) => {
    const rivals = numbers.filter((number) => !mentions.includes(number));
    const isOwn = (box: Box): boolean =>
      box !== scope &&
      encloses(scope, box) &&
      !rivals.some(({ value }) => encloses(box, value.box)) &&
      !namesBill(pageText, box, [reference]);
    const entries = mentions.flatMap((each) => entryOf(values, each, isOwn, currency) ?? []);
    const entry = entries.find(hasOwnValues) ?? entries[0];
    return entry ? { ...entry, orderRef: reference } : [];
  });
  return invoices.length > 0 ? invoices : unnumberedIn(pageText, scope, reference, others);
}

/**
 * Links such as "Invoice 1", "Invoice 2" and "Credit note". Two lead to two documents if their
 * addresses differ in an id alone: to view an invoice and to download it is one.
 */
function unnumberedIn(
  pageText: PageText,
  scope: Box,
  reference: string,
  others: Box[],
): OrderInvoice[] | undefined {
  const links = findDocumentLinks(pageText, scope).flatMap(({ control, purpose }) => {
    const { url, names, box } = control;
    const isRefund = names.some((name) => CREDIT_NOTE.test(name));
    const isNamed = isRefund || names.some((name) => INVOICE.test(name));
    if (!url || !isNamed || rowAround(others, box)) return [];
    const kind = `${addressShape(url)} ${controlLabel(control)}`;
    return [{ purpose, url, isRefund, kind, id: url.replace(TOKEN, '') }];
  });
  const all = [false, true].flatMap((isRefund) => {
    const best = links.find((link) => link.isRefund === isRefund);
    const alike = links.filter(({ kind }) => kind === best?.kind);
    return [...new Map(alike.map((link) => [link.id, link])).values()]
      .sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }))
      .map(({ purpose, url }, index): OrderInvoice => {
        const place = index > 0 ? index + 1 : undefined;
        return { reference, orderRef: reference, place, isRefund, source: { purpose, url } };
      });
  });
  return all.length > 1 && all.length <= MAX_INVOICES ? all : undefined;
}

function hasOwnValues({ days, total }: Entry): boolean {
  return days !== undefined || total !== undefined;
}

/** An entry is the smallest box with the number and a link. A mere title has its sums below it. */
function entryOf(
  values: PageValues,
  { value, isRefund }: InvoiceNumber,
  isOwn: (box: Box) => boolean,
  currency: string | null,
): Entry | undefined {
  const { pageText } = values;
  const outers = selfAndAncestors(value.box).filter(isOwn);
  const linkIn = (box: Box): ReturnType<typeof findRowLinks>[number] | undefined =>
    findRowLinks(pageText, box, value.text).find(({ control }) => encloses(box, control.box));
  const linked = outers.find(linkIn);
  const link = linked && linkIn(linked);
  if (!linked || !link) return undefined;
  const line = outers.find((box) => isTableRow(box) || box.element.localName === 'li');
  const entry = line && encloses(line, linked) ? line : linked;
  const isTitle = entry !== line && moneyIn(values, entry).length === 0;
  const isOnlyLink = entry === link.control.box;

  const isDated = within(values.date, entry).length > 0;
  const parts = [entry];
  const siblings = entry.parent?.children ?? [];
  if (isTitle && !isOnlyLink)
    for (const next of siblings.slice(siblings.indexOf(entry) + 1)) {
      // An entry of a list of documents has more of its kind after it, and then the order's own sums.
      if (!isOwn(next) || (isDated && next.element.localName !== 'table')) break;
      parts.push(next);
    }
  const money = parts.flatMap((part) => moneyIn(values, part));
  const total = isTitle ? findTotal(values, money) : totalOfEntry(values, entry, money);
  const hints = { locale: pageText.locale, currency: currency ?? undefined };
  return {
    reference: value.text,
    isRefund,
    days:
      dateOfEntry(values, entry) ?? parts.map((part) => invoiceDateIn(values, part)).find(Boolean),
    total: (total && parseAmount(total.text, hints)) ?? undefined,
    source: { purpose: link.purpose, url: link.control.url },
  };
}

function totalOfEntry(values: PageValues, entry: Box, money: Value[]): Value | undefined {
  const best = bestCandidate(values, entry, 'amount');
  const isPlain = best && money.length === 1 && (best.label.weight === 0 || best.label.weight > 1);
  return isPlain ? money[0] : findTotal(values, money);
}

/** Not the day on which it is due or was paid, nor its order's. */
function dateOfEntry(values: PageValues, entry: Box): DateReadings | undefined {
  const [best] = candidatesIn(values, entry, 'date');
  const isOwn = best && best.label.weight >= 0 && !OF_ORDER.test(best.label.name);
  return isOwn ? wholeDate(values, best.value) : undefined;
}

/** The date that is called the invoice's. */
export function invoiceDateIn(values: PageValues, box: Box): DateReadings | undefined {
  const named = candidatesIn(values, box, 'date').find(
    ({ label: { name, weight } }) =>
      weight > 0 && OF_INVOICE.test(name) && ISSUED.test(name) && !OF_ORDER.test(name),
  );
  return named && wholeDate(values, named.value);
}

function wholeDate(values: PageValues, value: Value): DateReadings | undefined {
  const days = value.weight < 0 ? {} : readDate(values, value);
  return days.dmy || days.mdy ? days : undefined;
}

/** The links of an order's page to its invoices or credit notes. They have the order's own id. */
export function orderTabsOf(pageText: PageText, { reference }: BillValues): OrderTab[] {
  if (!reference || !isOrderNumber(findValues(pageText), pageText.root, reference)) return [];
  const idsIn = (url: string): string[] => {
    const { pathname, searchParams } = new URL(url);
    return [...pathname.split('/'), ...searchParams.values()].filter((part) => /\d/.test(part));
  };
  const ids = idsIn(pageText.url);
  const tabs = controlsIn(pageText, pageText.root).flatMap((control): OrderTab[] => {
    const { url, names, text, element } = control;
    if (!url || url === pageText.url || !element.closest('li, nav, [role="tablist"]')) return [];
    const isOfOrder =
      new URL(url).origin === new URL(pageText.url).origin &&
      ids.length > 0 &&
      ids.every((id) => idsIn(url).includes(id));
    const address = addressWords(control, pageText.url);
    if (!isOfOrder || control.isHarmful || leadsToPayment(url, pageText.url)) return [];
    const isForInvoices = names.some((name) => MANY.test(name) && countUnknownWords(name) === 0);
    const isRefund = CREDIT_NOTE.test(address) && !/\bpdf\b/.test(address);
    return isForInvoices || isRefund ? [{ url, name: text, isRefund }] : [];
  });
  return [...new Map(tabs.map((tab) => [tab.url, tab])).values()];
}

/** The one invoice number of a bill's details, or else their one receipt or order number, for a row that shows none. */
export function numberInDetails(pageText: PageText, scope: Box, others: Box[]): string | undefined {
  const values = findValues(pageText);
  const [numbers = []] = [
    invoiceNumbersIn(values, scope).map(({ value }) => value),
    receiptNumbersIn(values, scope),
    orderNumbersIn(values, scope),
  ]
    .map((found) => found.filter(({ box }) => !rowAround(others, box)).map(({ text }) => text))
    .filter(({ length }) => length > 0);
  return new Set(numbers).size === 1 ? numbers[0] : undefined;
}
