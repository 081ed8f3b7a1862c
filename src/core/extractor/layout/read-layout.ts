// From positioned text to a bill, a paper or nothing.

import { clip } from '../../model/text.ts';
import type { LayoutHints } from '../model/layout.ts';
import type { TextPage } from '../model/page-text.ts';
import type { BillFields, BillReading, Reading, ReviewedField } from '../model/reading.ts';
import { countryEvidence } from './fields/countries.ts';
import { findCurrency } from './fields/currency.ts';
import { findDates, onlyDay } from './fields/dates.ts';
import type { Finding } from './fields/finding.ts';
import { findIdentifiers } from './fields/identifiers.ts';
import { findTitles, HEADING, isBillKind } from './fields/kind.ts';
import { findParties } from './fields/parties.ts';
import { findReferences } from './fields/references.ts';
import { holdsSeveral } from './fields/several.ts';
import { findTaxId, findVendor } from './fields/vendor.ts';
import { codesIn, findAnchored } from './learning/anchors.ts';
import { type Document, type Recognised, recognise } from './learning/recognition.ts';
import { readSums, type Sums } from './read-sums.ts';
import { placeOf, textOf, wholeOf } from './sheet/geometry.ts';
import { readSheet } from './sheet/read-sheet.ts';
import { isDirectionOpen, isVoided, verdictOf } from './verdict.ts';

export { candidatesOf } from './candidates.ts';
export { learnLayout } from './learning/learn-layout.ts';

type Findings = { [Field in ReviewedField]?: Finding<NonNullable<BillFields[Field]>> };

const REQUIRED: ReviewedField[] = ['vendor', 'date', 'amount', 'currency'];
const MAX_TITLE_LENGTH = 120;

function currencyOf(
  found: Finding<string> | undefined,
  sums: Sums,
  { known }: LayoutHints,
  recognised: Recognised | undefined,
): Finding<string> | undefined {
  if (known?.currency && (!found || found.doubt || found.value === known.currency))
    return { value: known.currency, span: found?.span };
  const { currency, currencySign } = recognised?.layout ?? {};
  const sign = sums.printed[0]?.sign ?? '';
  // Where the total has no sign, a heading may name another currency than last time.
  const isAsLearned =
    sign === currencySign &&
    !(found?.span && !found.doubt && found.value !== currency && sign === '');
  // OCR finds a sign on one receipt and misses it on the next.
  const isSame = found?.value === currency && (sign === '' || currencySign === '');
  return currency && (isAsLearned || isSame) ? { value: currency, span: found?.span } : found;
}

function vendorOf(
  { sheet, parties, identifiers }: Document,
  hints: LayoutHints,
  recognised: Recognised | undefined,
): Finding<string> | undefined {
  if (!recognised?.layout.vendor) return findVendor(sheet, parties, identifiers, hints);
  return { value: recognised.layout.vendor, span: recognised.cell && wholeOf(recognised.cell) };
}

function billOf(findings: Findings, details: BillFields): BillReading {
  const bill: BillReading = { type: 'bill', fields: {}, doubts: [], places: {} };
  for (const [field, finding] of Object.entries(findings) as [
    ReviewedField,
    Findings[ReviewedField],
  ][]) {
    const reason = finding ? finding.doubt : REQUIRED.includes(field) && 'missing';
    if (reason) bill.doubts.push({ field, reason });
    if (finding) Object.assign(bill.fields, { [field]: finding.value });
    if (finding?.span) bill.places[field] = placeOf(finding.span);
  }
  Object.assign(
    bill.fields,
    Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined)),
  );
  return bill;
}

const sure = <Value>(finding: Finding<Value> | undefined): Value | undefined =>
  finding?.doubt ? undefined : finding?.value;

/** Amounts are given without their signs, and `isRefund` marks a credit. */
export function readLayout(pages: TextPage[], hints: LayoutHints = {}): Reading | undefined {
  const sheet = readSheet(pages);
  if (sheet.cells.length === 0) return undefined;
  const document = { sheet, parties: findParties(sheet), identifiers: findIdentifiers(sheet) };
  const recognised = recognise(document, hints.layouts ?? []);
  const { anchors = {}, dateOrder: learned } = recognised?.layout ?? {};
  const titles = findTitles(sheet, hints.mail?.subject);
  const isCredit = titles.find(({ kind }) => isBillKind(kind))?.kind === 'credit';

  const sums = readSums(sheet, hints, recognised?.layout);
  const countries = countryEvidence(sheet, document.identifiers, document.parties);
  const currency = currencyOf(
    findCurrency(sheet, sums.printed, countries),
    sums,
    hints,
    recognised,
  );
  const dates = findDates(
    sheet,
    { countries, currency: currency?.value, hints, learned, isCredit, isPaid: sums.isPaid },
    {
      date: findAnchored(sheet, anchors.date, sheet.days) ?? (anchors.date && onlyDay(sheet)),
      dueDate: findAnchored(sheet, anchors.dueDate, sheet.days),
    },
  );
  const vendor = vendorOf(document, hints, recognised);
  const references = findReferences(sheet, document.parties, isCredit);

  const { known = {} } = hints;
  const isKnown = recognised !== undefined || known.amount !== undefined;
  const verdict = verdictOf(sheet, titles, sums, {
    isNumbered: references.isNumbered,
    isKnown,
    isDated: dates.date !== undefined,
    vendor: vendor?.doubt ? undefined : vendor?.span?.cell,
  });
  if (verdict === 'none') {
    const [title] = titles;
    if (!title || isBillKind(title.kind) || title.prominence < HEADING) return undefined;
    const [date, issuer] = [sure(dates.date), sure(vendor)];
    const fields = { title: clip(title.text, MAX_TITLE_LENGTH), kind: title.kind };
    return {
      type: 'paper',
      fields: { ...fields, ...(date && { date }), ...(issuer && { issuer }) },
    };
  }

  const reference = (field: 'vendorRef' | 'paymentReference'): Finding<string> | undefined => {
    const span =
      anchors[field] && findAnchored(sheet, anchors[field], sheet.cells.flatMap(codesIn));
    const found = span ? { value: textOf(span), span } : references[field];
    return known[field] ? { span: found?.span, value: known[field] } : found;
  };
  const bill = billOf(
    {
      vendor,
      vendorRef: reference('vendorRef'),
      date: known.date ? { value: known.date, span: dates.date?.span } : dates.date,
      amount: sums.amount,
      currency,
      net: sums.net,
      tax: sums.tax,
      dueDate: dates.dueDate,
      paymentReference: reference('paymentReference'),
    },
    {
      vendorTaxId:
        known.vendorTaxId ??
        findTaxId(sheet, document.parties, document.identifiers, vendor?.span?.cell),
      orderRef: references.orderRef?.value,
      isRefund: isCredit || sums.isCredit || undefined,
      ...sums.details,
    },
  );
  if (sums.amount && !sums.amount.doubt) {
    const isOpen =
      holdsSeveral(sheet, references.numbers, sums.totals) || isDirectionOpen(titles, sums);
    if (isOpen || sheet.isCut)
      bill.doubts.push({ field: 'amount', reason: isOpen ? 'ambiguous' : 'unconfirmed' });
  }
  if (verdict === 'unsure' || isVoided(sheet))
    bill.doubts.push({ field: 'kind', reason: 'unconfirmed' });
  return bill;
}
