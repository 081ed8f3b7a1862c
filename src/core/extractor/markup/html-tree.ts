import { Parser } from 'htmlparser2';
import { problem } from '../../model/notices.ts';

/** The parser's time for each element grows with the number that are open. */
const MAX_DEPTH = 400;
const MAX_ELEMENTS = 50_000;
export const MAX_MARKUP_MEGABYTES = 10;

export interface HtmlElement {
  name: string;
  attributes: Record<string, string | undefined>;
  children: HtmlNode[];
}

export type HtmlNode = HtmlElement | string;

/** Throws a `Problem` past the limits. Entities are decoded, and nothing is fetched or run. */
export function parseHtml(html: string): HtmlElement {
  if (html.length > MAX_MARKUP_MEGABYTES * 1_000_000) {
    throw problem('too_large', { megabytes: MAX_MARKUP_MEGABYTES });
  }
  const root: HtmlElement = { name: 'div', attributes: {}, children: [] };
  const open = [root];
  let elements = 0;
  new Parser({
    onopentag(name, attributes) {
      if (open.length > MAX_DEPTH || ++elements > MAX_ELEMENTS)
        throw problem('markup_too_complex', {});
      const element = { name, attributes, children: [] };
      open.at(-1)?.children.push(element);
      open.push(element);
    },
    onclosetag() {
      if (open.length > 1) open.pop();
    },
    ontext(text) {
      const { children } = open.at(-1) ?? root;
      const last = children.at(-1);
      if (typeof last === 'string') children[children.length - 1] = last + text;
      else children.push(text);
    },
  }).end(html);
  return root;
}

/** The outermost elements below `parent` that pass a test, in the document's order. */
export function elementsIn(
  parent: HtmlElement,
  test: (element: HtmlElement) => boolean,
  found: HtmlElement[] = [],
): HtmlElement[] {
  for (const child of parent.children) {
    if (typeof child === 'string') continue;
    if (test(child)) found.push(child);
    else elementsIn(child, test, found);
  }
  return found;
}

export function textContent(node: HtmlNode): string {
  return typeof node === 'string' ? node : node.children.map(textContent).join('');
}
