// Bills that follow each other with no element around each, every one under a line with its number.

import { wordsOf } from '../../../../kit/index.ts';
import { anyOf, BILL_NAMES } from '../../shared/words.ts';

const NAMES_BILL = anyOf(BILL_NAMES);
const HEADING = /^h[1-6]$/;
const NUMBER = /(?<!\d)(?!(?:19|20)\d\d(?!\d))\d{3,}|#\s?\d/;
const MONEY = /\d[.,]\d\d(?![\d.])/;
const MAX_HEAD_ELEMENTS = 8;
const MAX_HEAD_LENGTH = 120;

/** An element's nodes, with those of each bill gathered in an array. Undefined for any other element. */
export function flatRows(element: Element): (Node | Node[])[] | undefined {
  if (element.childElementCount < 4 || element.shadowRoot) return undefined;
  const children = [...element.children];
  // Only a heading is sure to stand above its bill. Any other line must come before all figures.
  const first = [
    children.find((child) => HEADING.test(child.localName) && isHead(child)),
    children.find((child) => !isSmall(child) || /\d/.test(child.textContent)),
  ].find((child) => child && isHead(child));
  if (!first) return undefined;
  const { name } = partsOf(first);
  const alike = children.filter(
    (child) => kindOf(child) === kindOf(first) && isHead(child) && partsOf(child).name === name,
  );
  if (new Set(alike.map((head) => partsOf(head).number)).size < alike.length) return undefined;
  const heads = new Set(alike);
  if (heads.size < 2 || [...heads].some((head) => heads.has(head.nextElementSibling ?? head)))
    return undefined;

  const last = [...heads].at(-1) as Element;
  const kinds = new Set(
    children.slice(children.indexOf(first), children.indexOf(last)).map(kindOf),
  );
  const parts: (Node | Node[])[] = [];
  let row: Node[] | undefined;
  for (const node of element.childNodes) {
    const child = node.nodeType === 1 ? (node as Element) : undefined;
    if (child && heads.has(child)) {
      row = [];
      parts.push(row);
    } else if (child && (!kinds.has(kindOf(child)) || endsSection(child, first))) row = undefined;
    (row ?? parts).push(node);
  }
  return parts;
}

/** One bill may have an invoice's number and an order's, so heads must call theirs the same. */
function partsOf({ textContent }: Element): { name: string; number: string } {
  const start = textContent.search(NUMBER);
  return {
    name: wordsOf(textContent.slice(0, start).replace(/\S*\d.*/s, '')),
    number: textContent
      .slice(start)
      .trim()
      .split(/\s(?!\d)/, 1)
      .join(),
  };
}

function kindOf(element: Element): string {
  return `${element.localName}.${[...element.classList][0] ?? ''}`;
}

function endsSection({ localName }: Element, head: Element): boolean {
  return HEADING.test(localName) && HEADING.test(head.localName) && localName <= head.localName;
}

function isSmall(element: Element): boolean {
  return element.getElementsByTagName('*')[MAX_HEAD_ELEMENTS] === undefined;
}

/** It names a bill and its number, and is not a whole row by itself. */
function isHead(element: Element): boolean {
  if (!isSmall(element) || element.matches('li, tr:has(> td ~ td ~ td)')) return false;
  const text = element.textContent.replace(/\s+/g, ' ');
  return (
    text.length <= MAX_HEAD_LENGTH &&
    NUMBER.test(text) &&
    !MONEY.test(text) &&
    NAMES_BILL.test(wordsOf(text))
  );
}
