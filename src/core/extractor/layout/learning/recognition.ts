// Tells one vendor's documents from those of others, even where one program made them all.

import { shortDigest } from '../../../model/digest.ts';
import type { VendorLayout } from '../../model/layout.ts';
import type { Identifier } from '../fields/identifiers.ts';
import { keyOf } from '../fields/names.ts';
import type { Parties } from '../fields/parties.ts';
import { zonesOf } from '../fields/zones.ts';
import { wholeOf } from '../sheet/geometry.ts';
import { labelOf } from '../sheet/labels.ts';
import { compact, has } from '../sheet/lexicon.ts';
import type { Cell, Sheet } from '../sheet/model.ts';
import { moneyIn } from '../sums/entries.ts';

export interface Document {
  sheet: Sheet;
  parties: Parties;
  identifiers: Identifier[];
}

type Marks = Pick<VendorLayout, 'name' | 'identifiers' | 'fixedText'>;

const MAX_MARKS = 12;
const LETTERHEAD_LINES = 6;
/** How far, in widths of the page, a name may move between two documents. */
const NAME_DRIFT = 0.08;

function ownIdentifiers({ identifiers, parties }: Document): string[] {
  const buyers = new Set(
    identifiers.flatMap(({ cell, value }) => (parties.sides.get(cell) === 'buyer' ? value : [])),
  );
  const own = identifiers.filter(
    ({ value, cell }) => !buyers.has(value) && !has(cell, 'boilerplate'),
  );
  return [...new Set(own.map(({ kind, value }) => `${kind}:${value}`))].sort();
}

/** The letterhead's and the footer's lines, but for labels, which a program prints for everyone. */
function fixedTextOf({ sheet, parties }: Document): string[] {
  const { isFoot, bodyStart } = zonesOf(sheet);
  const isFixed = (cell: Cell): boolean =>
    (cell.line.index < Math.min(LETTERHEAD_LINES, bodyStart) || isFoot(cell)) &&
    parties.sides.get(cell) !== 'buyer' &&
    cell.days.length + moneyIn(cell).length === 0 &&
    !has(cell, 'boilerplate', 'number', 'ownNumber', 'invoice', 'receipt') &&
    labelOf(wholeOf(cell)).unknown > 0;
  return [
    ...new Set(
      sheet.cells
        .filter(isFixed)
        .slice(0, 10 * MAX_MARKS)
        .map(({ text }) => shortDigest(compact(text)).slice(0, 10)),
    ),
  ];
}

/** The places where a name stands outside the buyer's address. */
function placesOfName(
  { sheet, parties }: Document,
  key: string,
): { x: number; y: number; cell: Cell }[] {
  return sheet.cells.flatMap((cell) => {
    const at = cell.words.findIndex(
      (word, first) => key.startsWith(word.folded) && spells(cell, first, key),
    );
    const { width = 1, height = 0 } = sheet.pages[cell.line.page] ?? {};
    // What stands in the lower half keeps its distance from the foot of the page.
    const y = cell.y < height / 2 || cell.line.index < LETTERHEAD_LINES ? cell.y : cell.y - height;
    const round = (share: number): number => Math.round((1000 * share) / width) / 1000;
    // Within a mail or web address, a word names a domain, which others may use too.
    const isInAddress = /[@./]/.test(cell.text.charAt((cell.words[at]?.start ?? 0) - 1));
    return at < 0 || isInAddress || parties.sides.get(cell) === 'buyer'
      ? []
      : [{ x: round(cell.x), y: round(y), cell }];
  });
}

/** Whether whole words of a cell, from this one on, spell a key. */
function spells({ words }: Cell, first: number, key: string): boolean {
  let letters = '';
  for (let at = first; at < words.length && letters.length < key.length; at++)
    letters += words[at]?.folded;
  return letters === key;
}

export function marksOf(document: Document, vendor: string): Marks {
  const key = keyOf(vendor);
  const [place] = key ? placesOfName(document, key) : [];
  return {
    ...(place && { name: { text: key, x: place.x, y: place.y } }),
    identifiers: ownIdentifiers(document).slice(0, MAX_MARKS),
    fixedText: fixedTextOf(document).slice(0, MAX_MARKS),
  };
}

/** Layouts come out of storage and from other browsers, perhaps from a later release. */
function isUsable(layout: VendorLayout): boolean {
  const { version, vendor, identifiers, fixedText, anchors } = layout ?? {};
  return (
    version === 1 &&
    typeof vendor === 'string' &&
    Array.isArray(identifiers) &&
    Array.isArray(fixedText) &&
    typeof anchors === 'object' &&
    anchors !== null
  );
}

export interface Recognised {
  layout: VendorLayout;
  /** Where the vendor's name stands. */
  cell?: Cell;
}

/** The latest layout that was learned from this document's vendor. */
export function recognise(document: Document, layouts: VendorLayout[]): Recognised | undefined {
  if (layouts.length === 0) return undefined;
  const identifiers = ownIdentifiers(document);
  const letters = document.sheet.cells
    .map(({ words }) => words.map(({ folded }) => folded).join(''))
    .join(' ');
  let fixedText: string[] | undefined;
  const sharedText = (layout: VendorLayout): number => {
    fixedText ??= fixedTextOf(document);
    return layout.fixedText.filter((line) => fixedText?.includes(line)).length;
  };

  for (const layout of layouts.filter(isUsable).reverse()) {
    const missing = layout.identifiers.filter((each) => !identifiers.includes(each));
    const isReplaced = (kind: string): boolean =>
      missing.some((each) => String(each).startsWith(kind)) &&
      identifiers.some((each) => each.startsWith(kind) && !layout.identifiers.includes(each));
    const { name } = layout;
    if (name) {
      if (!letters.includes(name.text)) continue;
      const hasMarks = (): boolean =>
        missing.length < layout.identifiers.length || sharedText(layout) > 0;
      const place = placesOfName(document, name.text).find(
        ({ x, y, cell }) =>
          (Math.abs(x - name.x) < NAME_DRIFT &&
            (Math.abs(y - name.y) < NAME_DRIFT || (y < 0 && name.y < 0))) ||
          // No two photos are framed alike, so the rest of the letterhead stands in for the place.
          (document.sheet.isScanned && cell.line.index < LETTERHEAD_LINES && hasMarks()),
      );
      const isOther =
        !document.sheet.isScanned &&
        isReplaced('taxId') &&
        !layout.identifiers.some((each) => each.startsWith('taxId') && identifiers.includes(each));
      // "Acme" is not "Acme Plumbing", unless more than the name is the same.
      const isWhole = place && (keyOf(place.cell.text) === name.text || hasMarks());
      if (isWhole && !isOther) return { layout, cell: place.cell };
    } else if (missing.length === 0) {
      // Without a name, any one mark may be the buyer's or the program's, so all must be there.
      const { length } = layout.fixedText;
      const isSameSet = identifiers
        .slice(0, MAX_MARKS)
        .every((each) => layout.identifiers.includes(each));
      const hasAccount = layout.identifiers.some((each) => each.startsWith('iban'));
      if (
        isSameSet &&
        (hasAccount || (length + layout.identifiers.length >= 2 && sharedText(layout) === length))
      )
        return { layout };
    }
  }
  return undefined;
}
