// Describes where a value stands by its label, and finds that place again in another document.

import type { FieldAnchor } from '../../model/layout.ts';
import { codeAt } from '../fields/references.ts';
import { placeOf, textOf } from '../sheet/geometry.ts';
import { type Label, labelAbove, labelBefore } from '../sheet/labels.ts';
import type { Cell, Range, Sheet, Span } from '../sheet/model.ts';

/** A value without a label is known by its place, to within this share of the page. */
const NEAR = 0.06;
const LABEL_WORDS = 4;
const MAX_SPANS = 2000;

/** The tokens with a digit, which may be a number or a reference. */
export function codesIn(cell: Cell): Span[] {
  const codes: Span[] = [];
  for (const { index } of cell.text.matchAll(/(?<![\p{L}\d_./-])[\p{L}\d]|(?<=\p{L}\.)\d/gu)) {
    const code = index >= (codes.at(-1)?.end ?? 0) ? codeAt(cell, index) : undefined;
    if (code) codes.push(code);
  }
  return codes;
}

export function shapeOf(span: Span): string {
  return textOf(span)
    .replace(/\p{L}+/gu, 'a')
    .replace(/\d+/g, '9');
}

const valuesIn = (cell: Cell): Range[] =>
  [...cell.days, ...cell.numbers.filter(({ isMoney }) => isMoney)].sort(
    (a, b) => a.start - b.start,
  );

function labelAt(sheet: Sheet, span: Span, side: FieldAnchor['side']): string {
  const label: Label | undefined = (side === 'left' ? labelBefore : labelAbove)(
    sheet,
    span,
    valuesIn,
  );
  if (!label || (side === 'above' && label.isShared)) return '';
  return label.words
    .slice(-LABEL_WORDS)
    .map(({ folded }) => folded)
    .join('');
}

function middleOf(sheet: Sheet, span: Span): { x: number; y: number } {
  const { page, x, y, width, height } = placeOf(span);
  const size = sheet.pages[page];
  const share = (part: number, whole = 1): number =>
    Math.round((1000 * part) / (whole || 1)) / 1000;
  // A till's roll and a mail grow with their lines, so height is measured in widths too.
  return { x: share(x + width / 2, size?.width), y: share(y + height / 2, size?.width) };
}

/** `peers` are the document's values of the same kind, in order. Sums are counted from the end. */
export function anchorOf(sheet: Sheet, span: Span, peers: Span[], fromEnd: boolean): FieldAnchor {
  const left = labelAt(sheet, span, 'left');
  const above = labelAt(sheet, span, 'above');
  // Words far to the left belong to another block, and may be the buyer's name or a product.
  const owner = labelBefore(sheet, span, valuesIn);
  const isForeign =
    owner?.terms.length === 0 &&
    owner.cell !== span.cell &&
    !owner.cell.text.endsWith(':') &&
    !fromEnd &&
    span.cell.x - owner.cell.x - owner.cell.width > 12 * span.cell.height;
  const isHeaded =
    above !== '' && (labelAbove(sheet, span, valuesIn)?.terms.length ?? 0) + Number(!left) > 0;
  const side = (left && !isForeign) || !isHeaded ? 'left' : 'above';
  const label = side === 'above' ? above : isForeign ? '' : left;
  const same = label ? withLabel(sheet, peers, { label, side }, fromEnd) : peers;
  const at = same.findIndex(({ cell, start }) => cell === span.cell && start === span.start);
  return {
    label,
    side,
    index: fromEnd ? at - same.length : Math.max(0, at),
    ...middleOf(sheet, span),
  };
}

function withLabel<Found extends Span>(
  sheet: Sheet,
  peers: Found[],
  { label, side }: Pick<FieldAnchor, 'label' | 'side'>,
  fromEnd: boolean,
): Found[] {
  const searched = fromEnd ? peers.slice(-MAX_SPANS) : peers.slice(0, MAX_SPANS);
  return searched.filter((peer) => labelAt(sheet, peer, side) === label);
}

export function findAnchored<Found extends Span>(
  sheet: Sheet,
  anchor: FieldAnchor | undefined,
  all: Found[],
): Found | undefined {
  if (!anchor) return undefined;
  const peers = anchor.shape ? all.filter((peer) => shapeOf(peer) === anchor.shape) : all;
  const fromEnd = anchor.index < 0;
  if (anchor.label) return withLabel(sheet, peers, anchor, fromEnd).at(anchor.index);
  const isInColumn = (span: Span): boolean => Math.abs(middleOf(sheet, span).x - anchor.x) < NEAR;
  if (fromEnd) {
    const found = peers.at(anchor.index);
    return found && isInColumn(found) ? found : undefined;
  }
  const distance = (span: Span): number => Math.abs(middleOf(sheet, span).y - anchor.y);
  return peers
    .filter((peer) => peer.cell.line.page === 0 && isInColumn(peer) && distance(peer) < NEAR)
    .sort((a, b) => distance(a) - distance(b))[0];
}
