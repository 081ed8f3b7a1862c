// An HTML tree as the three things that its layout needs: lines of text, stacks and tables.

import type { HtmlElement, HtmlNode } from './html-tree.ts';
import {
  BODY_STYLE,
  type Declarations,
  declaredStyle,
  isHidden,
  type StyleSheet,
  styleSheetOf,
  type TextStyle,
  textStyleOf,
} from './styles.ts';
import { textWidth, visibleText } from './text-metrics.ts';

/** `width` is what a block needs if none of its lines is wrapped. */
export type Block = Line | Stack | Table;

export interface Line {
  kind: 'line';
  width: number;
  text: string;
  style: TextStyle;
}

interface Stack {
  kind: 'stack';
  width: number;
  blocks: Block[];
  /** The space below it. */
  margin: number;
}

export interface Table {
  kind: 'table';
  width: number;
  /** The width of each column, with the gap after it. An empty one has none. */
  columns: number[];
  rows: Cell[][];
}

export interface Cell {
  block: Block;
  column: number;
  span: number;
  rowSpan: number;
}

export const COLUMN_GAP = 28;
const PARAGRAPH_MARGIN = 10;
const MAX_COLUMNS = 50;

const BLOCK =
  /^(?:html|body|div|p|h[1-6]|center|section|article|header|footer|main|aside|nav|form|fieldset|address|blockquote|pre|[uod]l|li|d[td]|figure|caption|hr|table|tbody|thead|tfoot|tr|t[dh])$/;
const SPACED = /^(?:p|h[1-6]|table|[uod]l|blockquote|pre)$/;

/** A block's content while it is gathered. */
interface Flow {
  blocks: Block[];
  /** Blocks that stand side by side, as floats and the columns of a responsive mail do. */
  row: Block[];
  floatedRight: Block[];
  text: string;
  style?: TextStyle;
}

export function blocksOf(root: HtmlElement): Block {
  return stackOf(root.children, BODY_STYLE, styleSheetOf(root), 0);
}

function stackOf(nodes: HtmlNode[], style: TextStyle, sheet: StyleSheet, margin: number): Block {
  const flow: Flow = { blocks: [], row: [], floatedRight: [], text: '' };
  for (const node of nodes) addNode(flow, node, style, sheet);
  endLine(flow);
  const { blocks } = flow;
  const width = blocks.reduce((widest, block) => Math.max(widest, block.width), 0);
  return { kind: 'stack', width, blocks, margin };
}

function addNode(flow: Flow, node: HtmlNode, parent: TextStyle, sheet: StyleSheet): void {
  if (typeof node === 'string') {
    addText(flow, node, parent);
    return;
  }
  const css = declaredStyle(node, sheet);
  if (isHidden(node, css)) return;
  const style = textStyleOf(node, css, parent);
  const float = css.float ?? (node.name === 'table' ? node.attributes.align?.toLowerCase() : '');
  const isBlock = BLOCK.test(node.name) || /^(?:block|flex|table)/.test(css.display ?? '');
  const isBeside =
    float === 'left' ||
    float === 'right' ||
    css.display === 'table-cell' ||
    ((isBlock || flow.text.trim() === '') && /^inline-/.test(css.display ?? ''));

  if (node.name === 'br') breakLine(flow);
  else if (isBeside) {
    if (float !== 'right') takeText(flow);
    (float === 'right' ? flow.floatedRight : flow.row).push(blockOf(node, css, style, sheet));
  } else if (isBlock && css.display !== 'inline') {
    const block = blockOf(node, css, style, sheet);
    endLine(flow);
    if (block.width > 0) flow.blocks.push(block);
  } else {
    if (node.name === 'sup') flow.text += isCents(flow.text, node) ? '.' : ' ';
    for (const child of node.children) addNode(flow, child, style, sheet);
  }
}

/** Raised figures after a whole number are its cents. Any others mark a footnote. */
function isCents(before: string, { children: [text] }: HtmlElement): boolean {
  return typeof text === 'string' && /^\d\d$/.test(text) && /(?<![.,]\d)\d$/.test(before.slice(-3));
}

function blockOf(
  element: HtmlElement,
  css: Declarations,
  style: TextStyle,
  sheet: StyleSheet,
): Block {
  const margin = SPACED.test(element.name) ? PARAGRAPH_MARGIN : 0;
  if (element.name === 'table') {
    const table = tableOf(rowsOf(element, style, sheet));
    return { kind: 'stack', width: table.width, blocks: [table], margin };
  }
  const isRow = /flex$/.test(css.display ?? '') && !css['flex-direction']?.startsWith('column');
  return isRow
    ? sideBySide(element.children.map((child) => stackOf([child], style, sheet, 0)))
    : stackOf(element.children, style, sheet, margin);
}

function addText(flow: Flow, text: string, style: TextStyle): void {
  const lines = style.keepsLines ? text.split('\n') : [text];
  for (const [index, line] of lines.entries()) {
    if (index > 0) breakLine(flow);
    const shown = visibleText(line);
    flow.text += shown;
    if (!shown.trim()) continue;
    // A line is one run, as large as its largest type, and bold if all of it is.
    const { size, isBold, align } = flow.style ?? style;
    flow.style = {
      ...style,
      size: Math.max(size, style.size),
      isBold: isBold && style.isBold,
      align,
    };
  }
}

/** Moves the pending text to the row. Several no-break spaces are how some mails make columns. */
function takeText(flow: Flow): void {
  const { style = BODY_STYLE } = flow;
  const gap = style.keepsLines ? /\s{2,}|\t/ : /(?:\u00a0 ?){3,}/;
  for (const part of flow.text.split(gap)) {
    const text = part.replace(/\s+/g, ' ').trim();
    if (text) flow.row.push({ kind: 'line', width: textWidth(text, style.size), text, style });
  }
  flow.text = '';
  flow.style = undefined;
}

function endLine(flow: Flow): void {
  takeText(flow);
  const row = sideBySide([...flow.row, ...flow.floatedRight.reverse()]);
  if (row.width > 0) flow.blocks.push(row);
  flow.row = [];
  flow.floatedRight = [];
}

/** A break after a break leaves a blank line. */
function breakLine(flow: Flow): void {
  const count = flow.blocks.length;
  endLine(flow);
  if (count > 0 && flow.blocks.length === count && flow.blocks.at(-1)?.width) {
    flow.blocks.push({ kind: 'stack', width: 0, blocks: [], margin: BODY_STYLE.size });
  }
}

type LooseCell = Omit<Cell, 'column'>;

function sideBySide(all: Block[]): Block {
  const blocks = all.filter(({ width }) => width > 0);
  const [only] = blocks;
  return only && blocks.length === 1
    ? only
    : tableOf([blocks.map((block) => ({ block, span: 1, rowSpan: 1 }))]);
}

/** Mail is rarely well formed, so whatever stands in a table outside a row is a row of its own. */
function rowsOf(
  parent: HtmlElement,
  style: TextStyle,
  sheet: StyleSheet,
  rows: LooseCell[][] = [],
): LooseCell[][] {
  let row: LooseCell[] | undefined;
  for (const node of parent.children) {
    const element = typeof node === 'string' ? undefined : node;
    const css = element ? declaredStyle(element, sheet) : {};
    if (element && isHidden(element, css)) continue;
    const own = element ? textStyleOf(element, css, style) : style;
    if (element && /^(?:tbody|thead|tfoot|tr)$/.test(element.name)) {
      rowsOf(element, own, sheet, rows);
      row = undefined;
    } else if (element && /^t[dh]$/.test(element.name)) {
      if (!row) {
        row = [];
        rows.push(row);
      }
      const [span = 1, rowSpan = 1] = [element.attributes.colspan, element.attributes.rowspan].map(
        (count) => Math.max(1, Number.parseInt(count ?? '', 10) || 1),
      );
      row.push({ block: blockOf(element, css, own, sheet), span, rowSpan });
    } else {
      const block = stackOf([node], style, sheet, 0);
      if (block.width > 0) rows.push([{ block, span: MAX_COLUMNS, rowSpan: 1 }]);
    }
  }
  return rows;
}

function tableOf(loose: LooseCell[][]): Table {
  /** For each column, the first row that no cell from above reaches into. */
  const freeFrom: number[] = [];
  const rows: Cell[][] = [];
  for (const cells of loose) {
    let [row, column]: [Cell[], number] = [[], 0];
    for (const cell of cells) {
      while ((freeFrom[column] ?? 0) > rows.length) column++;
      if (column >= MAX_COLUMNS) {
        rows.push(row);
        [row, column] = [[], 0];
      }
      const span = Math.min(cell.span, MAX_COLUMNS - column);
      if (cell.block.width > 0) row.push({ ...cell, column, span });
      for (const end = column + span; column < end; column++)
        freeFrom[column] = rows.length + cell.rowSpan;
    }
    rows.push(row);
  }

  const columns = Array.from(freeFrom, () => 0);
  for (const { block, column, span } of rows.flat().sort((a, b) => a.span - b.span)) {
    const spanned = columns.slice(column, column + span);
    const lack = block.width + COLUMN_GAP - spanned.reduce((sum, width) => sum + width, 0);
    const widest = column + spanned.indexOf(Math.max(...spanned));
    if (lack > 0) columns[widest] = (columns[widest] ?? 0) + lack;
  }
  const width = Math.max(0, columns.reduce((sum, one) => sum + one, 0) - COLUMN_GAP);
  return { kind: 'table', width, columns, rows };
}
