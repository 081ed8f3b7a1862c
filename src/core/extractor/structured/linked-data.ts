// The items that a page or a mail describes for machines, in JSON-LD or in microdata.

import { elementsIn, type HtmlElement, textContent } from '../markup/html-tree.ts';

/** In JSON-LD's shape, where any value may be a list. */
export type Item = Record<string, unknown>;

/** Through these an item holds what it is about. Any other holds what it only refers to. */
const WRAPPERS = ['@graph', 'about', 'mainEntity'];
const MAX_WRAPPERS = 3;

/** The items that the markup is about. */
export function itemsOf(root: HtmlElement): Item[] {
  const scripts = elementsIn(
    root,
    ({ name, attributes }) => name === 'script' && /ld\+json/i.test(attributes.type ?? ''),
  );
  const outermost = [...scripts.flatMap(parsedJson), ...microdataIn(root)];
  const found: Item[] = [];
  for (let [items, depth] = [outermost, 0]; depth <= MAX_WRAPPERS; depth++) {
    for (const item of items) found.push(item);
    items = items.flatMap((item) => itemsAt(item, ...WRAPPERS));
  }
  return found;
}

function parsedJson(script: HtmlElement): Item[] {
  try {
    // Templates leave line ends inside strings.
    return [JSON.parse(textContent(script).replace(/\s+/g, ' '))].flat().filter(isItem);
  } catch {
    // The page's own text is still read.
    return [];
  }
}

function isItem(value: unknown): value is Item {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isScope({ attributes }: HtmlElement): boolean {
  return attributes.itemscope !== undefined || attributes.itemtype !== undefined;
}

/** An item that is no property stands by itself, even inside another. */
function microdataIn(root: HtmlElement): Item[] {
  const items: Item[] = [];
  const visit = (element: HtmlElement, owner: Record<string, unknown[]> | undefined): void => {
    const { itemprop, itemtype, content, datetime, href, value } = element.attributes;
    const own = isScope(element)
      ? Object.assign(Object.create(null), { '@type': [itemtype] })
      : undefined;
    if (owner && itemprop) {
      const given =
        own ?? content ?? datetime ?? value ?? (element.name === 'link' ? href : element);
      for (const name of itemprop.split(/\s+/, 5)) {
        owner[name] ??= [];
        owner[name].push(given === element ? () => textContent(element) : given);
      }
    } else if (own) items.push(own);
    for (const child of element.children) if (typeof child !== 'string') visit(child, own ?? owner);
  };
  visit(root, undefined);
  return items;
}

function valuesAt(item: Item | undefined, names: string[]): unknown[] {
  return names.flatMap((name) => item?.[name] ?? []);
}

export function itemsAt(item: Item | undefined, ...names: string[]): Item[] {
  return valuesAt(item, names).filter(isItem);
}

/** The first of these properties that is a text or a number. An element's text is gathered only now. */
export function textIn(item: Item | undefined, ...names: string[]): string | undefined {
  for (const value of valuesAt(item, names)) {
    const given: unknown = typeof value === 'function' ? value() : value;
    const text = typeof given === 'string' || typeof given === 'number' ? `${given}`.trim() : '';
    if (text) return text;
  }
  return undefined;
}

/** A type or a status without its vocabulary: `http://schema.org/Order` is `Order`. */
export function termIn(item: Item | undefined, name: string): string {
  const text = textIn(item, name) ?? textIn(itemsAt(item, name)[0], '@id', 'name') ?? '';
  return text.split(/[/:#]/).at(-1) ?? '';
}
