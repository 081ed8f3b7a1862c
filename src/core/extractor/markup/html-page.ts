import type { TextPage, TextRun } from '../model/page-text.ts';
import { type Block, blocksOf, COLUMN_GAP, type Line, type Table } from './blocks.ts';
import type { HtmlElement } from './html-tree.ts';
import { MARGIN, markupPage } from './markup-page.ts';
import { BODY_STYLE } from './styles.ts';
import { LETTER_WIDTH, LINE_HEIGHT, textWidth, wrapText } from './text-metrics.ts';

const CONTENT_WIDTH = 760;
/** A column is not squeezed below this. The table grows past the page's width instead. */
const MIN_COLUMN = 150;
const ROW_GAP = 4;

/** Where a block is put, and how wide it may be. */
interface Slot {
  x: number;
  y: number;
  width: number;
}

/** The right and the lower edge of what has been placed. */
interface Extent {
  right: number;
  bottom: number;
}

/** What a mail program would show, laid out far enough that rows, columns and headings are kept. */
export function htmlPage(root: HtmlElement): TextPage {
  const runs: TextRun[] = [];
  place(blocksOf(root), { x: MARGIN, y: MARGIN, width: CONTENT_WIDTH }, runs);
  return markupPage(runs);
}

function place(block: Block, slot: Slot, runs: TextRun[]): Extent {
  if (block.kind === 'line') return placeLine(block, slot, runs);
  if (block.kind === 'table') return placeTable(block, slot, runs);
  let [right, bottom] = [slot.x, slot.y];
  for (const child of block.blocks) {
    const placed = place(child, { ...slot, y: bottom }, runs);
    [right, bottom] = [Math.max(right, placed.right), placed.bottom];
  }
  // The margins of nested tables collapse into one.
  const last = runs.at(-1);
  const isSpaced =
    last && block.width > 0 && bottom - last.y - last.height >= block.margin + ROW_GAP * 2;
  return { right, bottom: bottom + (isSpaced ? 0 : block.margin) };
}

function placeLine({ text, width, style }: Line, slot: Slot, runs: TextRun[]): Extent {
  const { size, isBold, align } = style;
  const lines =
    width <= slot.width + 1 ? [text] : wrapText(text, slot.width / (size * LETTER_WIDTH));
  const tallest = Math.max(size, BODY_STYLE.size);
  let [right, y] = [slot.x, slot.y];
  for (const line of lines) {
    const own = textWidth(line, size);
    const spare = Math.max(0, slot.width - own);
    const x = Math.round(slot.x + { left: 0, center: spare / 2, right: spare }[align]);
    runs.push({
      text: line,
      x,
      y: y + tallest - size,
      width: own,
      height: size,
      ...(isBold && { isBold }),
    });
    right = Math.max(right, x + own);
    y += Math.round(tallest * LINE_HEIGHT);
  }
  return { right, bottom: y };
}

function placeTable({ columns, rows }: Table, slot: Slot, runs: TextRun[]): Extent {
  const edges = [slot.x];
  for (const width of fitted(columns, slot.width + COLUMN_GAP))
    edges.push((edges.at(-1) ?? 0) + width);
  /** By row, how far down the cells that end in it reach. */
  const bottoms = new Map<number, number>();
  let [right, y] = [slot.x, slot.y];
  for (const [index, cells] of rows.entries()) {
    let taken = slot.x;
    for (const { block, column, span, rowSpan } of cells) {
      const x = Math.max(edges[column] ?? 0, taken);
      const width = (edges[column + span] ?? 0) - (edges[column] ?? 0) - COLUMN_GAP;
      const placed = place(block, { x, y, width }, runs);
      const last = Math.min(index + rowSpan, rows.length) - 1;
      bottoms.set(last, Math.max(bottoms.get(last) ?? 0, placed.bottom));
      taken = placed.right + COLUMN_GAP;
      right = Math.max(right, placed.right);
    }
    y = Math.max(y, bottoms.get(index) ?? 0) + (cells.length > 1 ? ROW_GAP : 0);
  }
  return { right, bottom: y };
}

/** Spare room is shared in proportion. Where room lacks, the widest columns give way. */
function fitted(columns: number[], room: number): number[] {
  const needed = columns.reduce((sum, width) => sum + width, 0);
  if (needed <= room) return columns.map((width) => (width * room) / needed);
  let [left, count] = [room, columns.length];
  for (const width of [...columns].sort((a, b) => a - b)) {
    if (width > left / count) break;
    left -= width;
    count--;
  }
  return columns.map((width) => Math.min(width, Math.max(MIN_COLUMN, left / count)));
}
