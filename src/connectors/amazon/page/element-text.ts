import { type Money, type Page, squeeze } from '../../../kit/index.ts';
import { shopCurrency } from '../shared/addresses.ts';

/** Cards hold templates and encrypted data in scripts, and totals hold their own pop-overs. */
export const INVISIBLE = 'script, style, noscript, template, .a-popover-preload';

const TEXT_NODE = 3;
const ELEMENT_NODE = 1;

export function isElement(node: Node): node is Element {
  return node.nodeType === ELEMENT_NODE;
}

export function isText(node: Node): boolean {
  return node.nodeType === TEXT_NODE;
}

/** What a person would read in an element, on one line. */
export function visibleText(element: Element | null | undefined): string {
  const textOf = (node: Node): string => {
    if (!isElement(node)) return isText(node) ? (node.textContent ?? '') : '';
    if (node.matches(INVISIBLE)) return '';
    const text = [...node.childNodes].map(textOf).join('');
    return node.matches('div, p, li, td, br, .a-letter-space') ? ` ${text} ` : text;
  };
  return element ? squeeze(textOf(element)) : '';
}

/** A price is often printed twice, once for screen readers. */
export function moneyIn(page: Page, element: Element | null | undefined): Money | null {
  return moneyOf(page, visibleText(element?.querySelector('.a-offscreen') ?? element));
}

export function moneyOf(page: Page, text: string): Money | null {
  return page.amount(text, { currency: shopCurrency(page.url) });
}

/** For a part that the record can do without. */
export function tryRead<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Where an element's links and pop-overs lead. */
export function linksIn(page: Page, within: Element): URL[] {
  return page.all('a[href], [data-a-popover]', within).flatMap((element) => {
    const popover = element.getAttribute('data-a-popover');
    const address: unknown = popover
      ? tryRead(() => JSON.parse(popover).url)
      : element.getAttribute('href');
    return (typeof address === 'string' && URL.parse(address, page.url)) || [];
  });
}
