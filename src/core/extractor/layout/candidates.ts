import type { LayoutHints } from '../model/layout.ts';
import type { TextPage } from '../model/page-text.ts';
import type { Candidate } from '../model/reading.ts';
import { countryEvidence } from './fields/countries.ts';
import { dayIn, findOrder } from './fields/date-order.ts';
import { findIdentifiers } from './fields/identifiers.ts';
import { nameIn } from './fields/names.ts';
import { findParties } from './fields/parties.ts';
import { codesIn } from './learning/anchors.ts';
import { currenciesOfSign } from './sheet/figures.ts';
import { placeOf, textOf, wholeOf } from './sheet/geometry.ts';
import { type Cell, type Span, UNIT } from './sheet/model.ts';
import { readSheet } from './sheet/read-sheet.ts';

/** A longer cell is prose, of which only the values can be clicked. */
const MAX_TEXT_LENGTH = 80;

const at = (span: Span): Pick<Candidate, 'text' | 'place'> => ({
  text: textOf(span),
  place: placeOf(span),
});

/** A cell as a whole, the name in it, and each of its codes. */
function textsIn(cell: Cell): Candidate[] {
  const isText =
    (cell.text.length <= MAX_TEXT_LENGTH && /\p{L}{2}/u.test(cell.text)) ||
    /^[\d ]{8,40}$/.test(cell.text);
  const spans = [
    isText ? wholeOf(cell) : undefined,
    nameIn(wholeOf(cell)),
    ...codesIn(cell),
  ].flatMap((span) => span ?? []);
  const distinct = new Map(spans.map((span) => [`${span.start} ${span.end}`, span]));
  return [...distinct.values()].map((span) => ({ kind: 'text', value: textOf(span), ...at(span) }));
}

/** Every value that a person can click in Review. An amount is given without its sign. */
export function candidatesOf(pages: TextPage[], hints: LayoutHints = {}): Candidate[] {
  const sheet = readSheet(pages);
  const evidence = {
    countries: countryEvidence(sheet, findIdentifiers(sheet), findParties(sheet)),
    hints,
  };
  const open = sheet.days.find(({ dmy, mdy }) => dmy && mdy);
  const order = open ? findOrder(sheet, open, undefined, evidence).order : 'dmy';
  return sheet.cells.flatMap((cell) => [
    ...cell.numbers.map((figure): Candidate => {
      const [currency, rival] = currenciesOfSign(figure.sign ?? '');
      return {
        kind: 'amount',
        value: figure.value / UNIT,
        ...(currency && !rival && { currency }),
        ...at(figure),
      };
    }),
    ...cell.days.map((day): Candidate => ({ kind: 'date', value: dayIn(day, order), ...at(day) })),
    ...textsIn(cell),
  ]);
}
