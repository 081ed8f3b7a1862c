// A page as a person sees it: one text, and the boxes that hold each range of it.

import { plainText, printedPattern, problem, VALUE_WORDS } from '../../../../kit/index.ts';
import { flatRows } from './flat-rows.ts';
import { memoize } from './memoize.ts';
import { localeOf } from './page-language.ts';
import { isHidden, shownNodes, toggleTest, unwrappedRows } from './visible-nodes.ts';

/** A visible element. Shadow roots, slots and same-origin frames are passed through. */
export interface Box {
  element: Element;
  parent?: Box;
  children: Box[];
  /** Its range of the page's text. */
  start: number;
  end: number;
  /** Its place among all boxes, and that of its last descendant. */
  index: number;
  last: number;
  /** Children that are not shown, such as a closed menu. */
  hidden: Element[];
  isStruck: boolean;
  /** The pointer turns into a hand here, and not yet on its parent. */
  isPointed: boolean;
}

export interface PageText {
  url: string;
  locale: string;
  title: string;
  /** A line break stands wherever an element begins or ends. */
  text: string;
  root: Box;
  boxes: Box[];
}

export interface TextRange {
  start: number;
  end: number;
}

/** A larger page is refused, since a part of one would pass for the whole. */
const MAX_ELEMENTS = 150_000;
const MAX_CHARACTERS = 5_000_000;
/** Twice as deep as a browser's parser nests. */
const MAX_DEPTH = 1024;
const UNSEEN = /^(?:script|style|template|noscript|link|meta|garner-overlay)$/;
/** Stands for a row that the markup gives no element. */
export const ROW = 'garner-row';
const ORDINAL = new RegExp(`^${printedPattern(VALUE_WORDS.dates.ordinals)}$`);
const CONTENT = 'main, article, section, aside, li, dialog, [role="dialog"], [role="main"]';
const CENTS = /cents|fraction|decimal/i;

export function readPageText(document: Document, url: string): PageText {
  if (document.getElementsByTagName('*')[MAX_ELEMENTS]) throw tooLarge();
  const boxes: Box[] = [];
  const parts: string[] = [];
  const hasToggle = toggleTest();
  let length = 0;
  let gap = '';
  let isSpaced = false;

  function write(data: string, owner: Box): void {
    if (length + data.length > MAX_CHARACTERS) throw tooLarge();
    // "Nº" would otherwise become "No".
    const text = plainText(data.replaceAll('º', '°'));
    isSpaced ||= /^\s/.test(data);
    if (!text) return;
    const before = parts.at(-1) ?? '';
    const glue = before && jointOf(before, text, gap, isSpaced, owner.element);
    parts.push(glue + text);
    const start = length + glue.length;
    length = start + text.length;
    for (let box: Box | undefined = owner; box && box.start < 0; box = box.parent)
      box.start = start;
    [gap, isSpaced] = ['', /\s$/.test(data)];
  }

  function open(
    element: Element,
    parent: Box | undefined,
    looks: Pick<Box, 'isStruck' | 'isPointed'>,
    fill: (box: Box) => void,
  ): void {
    const box: Box = {
      element,
      parent,
      children: [],
      start: -1,
      end: -1,
      index: boxes.length,
      last: 0,
      hidden: [],
      isStruck: looks.isStruck,
      isPointed: looks.isPointed,
    };
    boxes.push(box);
    parent?.children.push(box);
    gap = '\n';
    fill(box);
    gap = '\n';
    [box.end, box.last] = [length, boxes.length - 1];
    if (box.start < 0) box.start = length;
  }

  function visit(element: Element, parent: Box | undefined, cursor: string, depth: number): void {
    if (UNSEEN.test(element.localName)) return;
    if (boxes.length >= MAX_ELEMENTS || depth > MAX_DEPTH) throw tooLarge();
    const style = element.ownerDocument.defaultView?.getComputedStyle(element);
    if (parent && isHidden(element, style, hasToggle)) {
      parent.hidden.push(element);
      return;
    }
    const isStruck = Boolean(
      parent?.isStruck || style?.textDecorationLine.includes('line-through'),
    );
    const ownCursor = style?.cursor ?? '';
    const visitAll = (nodes: Node[], box: Box): void => {
      for (const node of nodes) {
        const type = node.nodeType;
        if (type === 3) write(node.nodeValue ?? '', box);
        else if (type === 1) visit(node as Element, box, ownCursor, depth + 1);
      }
    };
    open(
      element,
      parent,
      { isStruck, isPointed: ownCursor === 'pointer' && cursor !== 'pointer' },
      (box) => {
        const rows = unwrappedRows(element, style) ?? flatRows(element);
        if (!rows) return visitAll(shownNodes(element), box);
        for (const part of rows) {
          if (!Array.isArray(part)) visitAll([part], box);
          else
            open(document.createElement(ROW), box, { isStruck, isPointed: false }, (row) =>
              visitAll(part, row),
            );
        }
      },
    );
  }

  // A script may have emptied the document, and left not even its root.
  const root: Element = document.documentElement ?? document.createElement('html');
  visit(document.body ?? root, undefined, '', 0);
  const text = parts.join('');
  const locale = localeOf(root.getAttribute('lang') ?? '', text);
  return { url, locale, title: document.title, text, root: boxes[0] as Box, boxes };
}

function tooLarge(): Error {
  return problem('page_too_large', {
    elements: MAX_ELEMENTS,
    characters: MAX_CHARACTERS,
    depth: MAX_DEPTH,
  });
}

/** What goes between two pieces of text. A number that markup has cut up is put together again. */
function jointOf(
  before: string,
  text: string,
  gap: string,
  spaced: boolean,
  owner: Element,
): string {
  if (!gap) return spaced ? ' ' : '';
  if (/\d$/.test(before) && (/^€ ?\d\d$/.test(text) || ORDINAL.test(text)) && !spaced) return '';
  if (ORDINAL.test(before) && spaced) return ' ';
  const isCents = /^\d\d$/.test(text) && (owner.localName === 'sup' || CENTS.test(owner.className));
  if (isCents && /\d$/.test(before)) return /\.\d{3}$/.test(before) ? ',' : '.';
  const goesOn = /^[.,](?:\d\d(?!\d)|$)/.test(text) && /\d$/.test(before);
  return goesOn || (/^\d\d(?:\D{0,2})$/.test(text) && /^[.,]$|\d[.,]$/.test(before) && !spaced)
    ? ''
    : gap;
}

export function textOf({ text }: PageText, { start, end }: TextRange): string {
  return text.slice(start, end);
}

/** The whole lines that a range touches. */
export function lineAround(pageText: PageText, { start, end }: TextRange): TextRange {
  const breaks = lineBreaksOf(pageText);
  const firstAt = (offset: number): number => firstFrom(breaks, (at) => at >= offset);
  return {
    start: (breaks[firstAt(start) - 1] ?? -1) + 1,
    end: breaks[firstAt(end)] ?? pageText.text.length,
  };
}

const lineBreaksOf = memoize(({ text }: PageText): number[] => {
  const breaks: number[] = [];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) breaks.push(at);
  return breaks;
});

/** The smallest box that holds a range. */
export function boxAround({ root }: PageText, { start, end }: TextRange): Box {
  for (let box = root; ; ) {
    const inner = box.children[firstFrom(box.children, (child) => child.end > start)];
    if (!inner || inner.start > start || inner.end < end) return box;
    box = inner;
  }
}

export function encloses(outer: Box, inner: Box): boolean {
  return outer.index <= inner.index && inner.index <= outer.last;
}

/** The one of some rows, which are in the page's order, that a box lies in. */
export function rowAround(rows: Box[], box: Box): Box | undefined {
  const row = rows[firstFrom(rows, ({ index }) => index > box.index) - 1];
  return row && encloses(row, box) ? row : undefined;
}

/** Those of some rows, which are in the page's order, that lie in a box. */
export function rowsIn(rows: Box[], box: Box): Box[] {
  const at = (place: number): number => firstFrom(rows, ({ index }) => index >= place);
  return rows.slice(at(box.index), at(box.last + 1));
}

/** Whether a box lies in, or around, one of some rows that are in the page's order. */
export function overlapsRows(rows: Box[], box: Box): boolean {
  const row = rows[firstFrom(rows, ({ index }) => index > box.last) - 1];
  return row !== undefined && row.last >= box.index;
}

/** A box and its ancestors, up to and including `top`. */
export function selfAndAncestors(box: Box, top?: Box): Box[] {
  const boxes = [box];
  for (let at = box; at !== top && at.parent; at = at.parent) boxes.push(at.parent);
  return boxes;
}

/** The two children of the smallest box around two others, in which those lie. */
export function branchesOf(a: Box, b: Box): [Box, Box] | undefined {
  let [ours, theirs] = [a, b];
  if (encloses(a, b) || encloses(b, a)) return undefined;
  while (ours.parent && !encloses(ours.parent, b)) ours = ours.parent;
  while (theirs.parent && theirs.parent !== ours.parent) theirs = theirs.parent;
  return [ours, theirs];
}

/** The tags from a box up to the row that it is in. */
export function tagPathOf(box: Box, row: Box): string {
  return `${selfAndAncestors(box, row)
    .slice(0, -1)
    .map(({ element }) => element.localName)} `;
}

/** The same, with their classes. */
export function classPathOf(box: Box, row: Box): string {
  return selfAndAncestors(box, row)
    .slice(0, -1)
    .map(({ element }) => `${element.localName}.${element.className}`)
    .join();
}

/** A box and all within it. */
export function boxesIn({ boxes }: PageText, box: Box): Box[] {
  return boxes.slice(box.index, box.last + 1);
}

/** Those of a sorted list that begin within a range. */
export function within<Item extends TextRange>(items: Item[], { start, end }: TextRange): Item[] {
  const at = (offset: number): number => firstFrom(items, (item) => item.start >= offset);
  return items.slice(at(start), at(end));
}

export function isTableRow({ element }: Box): boolean {
  return element.localName === 'tr' || element.getAttribute('role') === 'row';
}

/** The site's frame around its content: menus, side boxes and the footer. */
export const isInHeaderOrFooter: (box: Box) => boolean = memoize(
  ({ element, parent }: Box): boolean =>
    (parent !== undefined && isInHeaderOrFooter(parent)) ||
    /^(?:banner|contentinfo)$/.test(element.getAttribute('role') ?? '') ||
    (/^(?:header|footer)$/.test(element.localName) &&
      !element.closest(CONTENT) &&
      element.getRootNode() === element.ownerDocument),
);

/** The first place in a list from which on `isReached` holds. */
export function firstFrom<Item>(items: Item[], isReached: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isReached(items[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}
