import type { DateOrder } from '../../../model/dates.ts';
import type { VendorLayout } from '../../model/layout.ts';
import type { Place, TextPage } from '../../model/page-text.ts';
import type { BillFields, BillReading, ReviewedField } from '../../model/reading.ts';
import { findIdentifiers } from '../fields/identifiers.ts';
import { findParties } from '../fields/parties.ts';
import { overlap, placeOf, textOf } from '../sheet/geometry.ts';
import { type Day, type Figure, type Sheet, type Span, UNIT } from '../sheet/model.ts';
import { readSheet } from '../sheet/read-sheet.ts';
import { entriesOf } from '../sums/entries.ts';
import { anchorOf, codesIn, shapeOf } from './anchors.ts';
import { marksOf } from './recognition.ts';

/** The figures among which a learned amount is counted. */
export function amountsOf(sheet: Sheet): Figure[] {
  const money = sheet.figures.filter(({ isMoney }) => isMoney);
  return money.length > 0 ? money : sheet.figures;
}

function isAt(span: Span, place: Place | undefined): boolean {
  const own = placeOf(span);
  return (
    own.page === place?.page &&
    overlap(own, place) > 0 &&
    Math.abs(own.y - place.y) < own.height / 2
  );
}

function orderOf(day: Day | undefined, confirmed: string | undefined): DateOrder | undefined {
  if (!day?.separator || day.dmy === day.mdy) return undefined;
  return day.dmy === confirmed ? 'dmy' : 'mdy';
}

/**
 * Describes a vendor's layout from a document whose fields a person has confirmed. `places` says
 * which of several equal values was meant. The same input always gives the same description.
 */
export function learnLayout(
  pages: TextPage[],
  confirmed: BillFields,
  places: BillReading['places'] = {},
): VendorLayout {
  const sheet = readSheet(pages);
  const vendor = confirmed.vendor ?? '';
  const marks = marksOf(
    { sheet, parties: findParties(sheet), identifiers: findIdentifiers(sheet) },
    vendor,
  );
  const anchors: VendorLayout['anchors'] = {};
  const choose = <Found extends Span>(field: ReviewedField, matches: Found[]): Found | undefined =>
    matches.find((span) => isAt(span, places[field])) ?? matches[0];

  const amounts = amountsOf(sheet);
  const named = new Set(
    entriesOf(sheet).flatMap(({ role, cell }) =>
      role === 'gross' || role === 'total' ? cell : [],
    ),
  );
  let total: Figure | undefined;
  for (const field of ['amount', 'net', 'tax'] as const) {
    const value = Math.round(Math.abs(confirmed[field] ?? Number.NaN) * UNIT);
    // A single line's amount equals the total by chance, so the last of them is the safer guess.
    const matches = amounts.filter((figure) => figure.value === value).reverse();
    const figure = choose(
      field,
      matches.sort((a, b) => Number(named.has(b.cell)) - Number(named.has(a.cell))),
    );
    if (figure) anchors[field] = anchorOf(sheet, figure, amounts, true);
    if (field === 'amount') total = figure;
  }

  let dateOrder: DateOrder | undefined;
  for (const field of ['date', 'dueDate'] as const) {
    const value = confirmed[field];
    const day = choose(
      field,
      value ? sheet.days.filter(({ dmy, mdy }) => dmy === value || mdy === value) : [],
    );
    if (day) anchors[field] = anchorOf(sheet, day, sheet.days, false);
    dateOrder ??= orderOf(day, value);
  }

  const codes = sheet.cells.flatMap(codesIn);
  for (const field of ['vendorRef', 'paymentReference'] as const) {
    const code = choose(
      field,
      codes.filter((span) => textOf(span) === confirmed[field]),
    );
    if (!code) continue;
    const shape = shapeOf(code);
    anchors[field] = {
      ...anchorOf(
        sheet,
        code,
        codes.filter((span) => shapeOf(span) === shape),
        false,
      ),
      shape,
    };
  }

  return {
    version: 1,
    vendor,
    ...marks,
    ...(confirmed.currency && { currency: confirmed.currency, currencySign: total?.sign ?? '' }),
    ...(dateOrder && { dateOrder }),
    anchors,
  };
}
