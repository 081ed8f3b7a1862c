// The blocks of a page that labels give to the seller or to the buyer.

import { beside, neighbour, rightOf, wholeOf } from '../sheet/geometry.ts';
import { labelOf } from '../sheet/labels.ts';
import { has, means } from '../sheet/lexicon.ts';
import type { Cell, Sheet, Span } from '../sheet/model.ts';
import { isItemHeading, moneyIn } from '../sums/entries.ts';

export type Party = 'seller' | 'buyer';

export interface Parties {
  sides: ReadonlyMap<Cell, Party>;
  /** Each seller's label, and its block from the text after that. */
  sellerBlocks: { label: Cell; block: Span[] }[];
  hasBuyer: boolean;
}

const MAX_BLOCK_LINES = 8;
const MAX_BLOCKS = 40;
const isHan = (cell: Cell, at: number): boolean => cell.text.charCodeAt(at) > 0x2e80;

/** The cells that follow one closely, in its column. */
export function blockBelow(sheet: Sheet, first: Cell, firstGap = 1.6): Cell[] {
  const block: Cell[] = [];
  let cell = first;
  while (block.length < MAX_BLOCK_LINES) {
    const box = { ...cell, x: Math.min(first.x, cell.x), width: Math.max(first.width, cell.width) };
    const next = neighbour(sheet, cell.line, box, 1, block.length === 0 ? firstGap : 1.6);
    if (
      !next ||
      partyLabel(next)?.isHeading ||
      moneyIn(next).length > 0 ||
      isItemHeading(next.line)
    )
      break;
    block.push(next);
    cell = next;
  }
  return block;
}

interface PartyLabel {
  party: Party;
  /** Where the name starts, if it is in the label's cell. */
  end: number;
  /** It is no form of address, such as "Mr". */
  isHeading: boolean;
}

function partyLabel(cell: Cell): PartyLabel | undefined {
  const [first] = cell.terms;
  const last = cell.terms.at(-1);
  if (
    last &&
    means(last, 'buyer') &&
    isHan(cell, last.start) &&
    last.end === cell.text.length &&
    last.start > 0
  )
    return { party: 'buyer', end: 0, isHeading: false };
  if (!first || first.start > 2 || !means(first, 'seller', 'buyer')) return undefined;
  if (means(cell.terms[1], 'number', 'taxId', 'date', 'boilerplate') || cell.days.length > 0)
    return undefined;
  const party = means(first, 'seller') ? 'seller' : 'buyer';
  const colon = cell.text.indexOf(':');
  const label = labelOf({ cell, start: 0, end: colon < 0 ? cell.text.length : colon });
  const isBilingual = /^ ?[/(]/.test(cell.text.slice(first.end)) && label.words.length <= 5;
  if (
    isBilingual ||
    label.words.every((word) =>
      label.terms.some((term) => term.start <= word.start && term.end >= word.end),
    )
  )
    return { party, end: colon < 0 ? cell.text.length : colon + 1, isHeading: true };
  const isNamed = /^\.? \p{Lu}/u.test(cell.text.slice(first.end));
  const isPhrase = cell.text.slice(first.start, first.end).includes(' ');
  if (
    !isNamed ||
    (!isPhrase && has(cell, 'legalForm') && cell.line.index < 3) ||
    (party === 'seller' && !isPhrase) ||
    has(cell, 'item')
  )
    return undefined;
  return { party, end: first.end, isHeading: isPhrase };
}

/** A label's block, which starts in its cell, beside it, or below it. */
function blockOf(sheet: Sheet, cell: Cell, { end, isHeading }: PartyLabel): Span[] {
  const below = (from: Cell, gap?: number): Span[] => blockBelow(sheet, from, gap).map(wholeOf);
  if (/\p{L}/u.test(cell.text.slice(end))) {
    const above = isHeading ? undefined : neighbour(sheet, cell.line, cell, -1, 0.7);
    const company =
      above &&
      above.height <= 1.1 * cell.height &&
      above.height >= 0.9 * cell.height &&
      above.words.length < 7
        ? [wholeOf(above)]
        : [];
    return [
      { cell, start: end, end: cell.text.length },
      ...company,
      ...(isHeading || !isHan(cell, 0) ? below(cell) : []),
    ];
  }
  if (/\d/.test(cell.text)) return [];
  const [left, right] = [beside(cell, -1), beside(cell, 1)];
  if (isHan(cell, 0) && cell.text.length <= 2) {
    // Chinese forms run their labels down the side of a box, and Japanese puts "御中" after the name.
    if (left) return [wholeOf(left)];
    return sheet.lines
      .slice(Math.max(0, cell.line.index - 1), cell.line.index + 2)
      .flatMap(({ cells }) =>
        cells.filter(({ x }) => x > cell.x && x - rightOf(cell) < 4 * cell.height).map(wholeOf),
      );
  }
  const under = below(cell, 2.6);
  const isBeside =
    right &&
    !partyLabel(right) &&
    right.x - rightOf(cell) < 10 * cell.height &&
    !right.text.endsWith(':') &&
    labelOf(wholeOf(right)).unknown > 0 &&
    right.days.length === 0;
  const isIndented =
    under.length === 0 ||
    /:$/.test(under[0]?.cell.text ?? '') ||
    (right && (under[0]?.cell.x ?? 0) >= right.x - 2);
  if (right && isBeside && isIndented) return [wholeOf(right), ...below(right)];
  return right && /^[\d#]/.test(right.text) && right.x - rightOf(cell) < 10 * cell.height
    ? []
    : under;
}

export function findParties(sheet: Sheet): Parties {
  const sides = new Map<Cell, Party>();
  const sellerBlocks: Parties['sellerBlocks'] = [];
  let hasBuyer = false;
  let blocks = 0;
  for (const cell of sheet.cells) {
    const label = partyLabel(cell);
    if (!label || isItemHeading(cell.line) || blocks++ > MAX_BLOCKS) continue;
    const block = blockOf(sheet, cell, label);
    for (const span of block) sides.set(span.cell, label.party);
    if (label.party === 'seller') sellerBlocks.push({ label: cell, block });
    else hasBuyer ||= block.length > 0;
  }
  return { sides, sellerBlocks, hasBuyer };
}
