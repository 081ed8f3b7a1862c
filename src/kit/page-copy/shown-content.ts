// The part of a page that belongs in its copy, as plain elements in a document that loads nothing.

export interface ContentOptions {
  /** What to copy. Its ancestors come along empty, as the page's styles name them. */
  root: Element;
  /** Picks further elements to leave out. */
  leaveOut?(element: Element): boolean;
  /** The site's frame is kept where it holds one of these texts, as an invoice's own header does. */
  keep?: string[];
}

const ELEMENT_NODE = 1;
const TEXT_NODE = 3;
const MAX_DEPTH = 200;

const LEFT_OUT = [
  'script, style, link, meta, title, noscript, template, object, embed, canvas, svg, math',
  'audio, video, source, button, input, select, textarea, [hidden], [role="button"]',
  'nav, [role="navigation"], [role="menu"], [role="menubar"], [role="search"], [role="tablist"]',
  'a[class*="btn"], a[class*="button" i], [class*="cookie" i][role*="dialog"]',
].join();
const FRAME = [
  'header, footer, aside, [role="banner"], [role="contentinfo"], [role="complementary"]',
  ':is(ul, ol, div):is([class*="nav" i], [class*="menu" i], [class*="breadcrumb" i], [class*="sidebar" i])',
  ':is(ul, ol, div):is([id*="nav" i], [id*="menu" i], [id*="header" i], [id*="footer" i], [id*="sidebar" i])',
].join();
/** Elements of these kinds keep what is in them, under a name that does nothing. */
const RENAMED = /^(?:form|fieldset|dialog|details|summary|iframe|frame|body)$|-/;

export interface Content {
  body: HTMLElement;
  /** The copy of the root, and those of its ancestors. */
  root: HTMLElement;
  ancestors: HTMLElement[];
}

export function shownContent({ root, leaveOut, keep = [] }: ContentOptions): Content {
  const page = root.ownerDocument;
  const inert = page.implementation.createHTMLDocument('');
  const holdsKept = ({ textContent }: Element): boolean =>
    keep.some((text) => textContent?.includes(text));
  const isLeftOut = (element: Element): boolean =>
    element.matches(LEFT_OUT) ||
    leaveOut?.(element) ||
    isHidden(element) ||
    ((element.matches(FRAME) ? hasLinks(element) : isMenu(element)) && !holdsKept(element));

  function withAttributes(copy: HTMLElement, element: Element): HTMLElement {
    for (const { name, value } of element.attributes)
      if (/^[a-z]+$/.test(name)) copy.setAttribute(name, value);
    return copy;
  }
  function shellOf(element: Element): HTMLElement {
    const isInline = page.defaultView?.getComputedStyle(element).display === 'inline';
    const { localName } = element;
    const isPlain = /^[a-z][a-z\d]*$/.test(localName) && !RENAMED.test(localName);
    const name = isPlain ? localName : isInline && localName.includes('-') ? 'span' : 'div';
    return withAttributes(inert.createElement(name), element);
  }
  function fill(copy: HTMLElement, element: Element, depth: number): HTMLElement {
    for (const node of depth < MAX_DEPTH ? childrenOf(element) : []) {
      if (node.nodeType === TEXT_NODE) copy.append(node.nodeValue ?? '');
      else if (node.nodeType === ELEMENT_NODE && !isLeftOut(node as Element))
        copy.append(fill(shellOf(node as Element), node as Element, depth + 1));
    }
    return copy;
  }

  const body = withAttributes(inert.body, page.body ?? root);
  if (root === page.body) return { body: fill(body, root, 0), root: body, ancestors: [] };
  const copy = fill(shellOf(root), root, 0);
  const ancestors: HTMLElement[] = [];
  for (let outer = root.parentElement; outer && outer !== page.body; outer = outer.parentElement) {
    const shell = shellOf(outer);
    shell.append(ancestors.at(-1) ?? copy);
    ancestors.push(shell);
  }
  body.append(ancestors.at(-1) ?? copy);
  return { body, root: copy, ancestors };
}

function childrenOf(element: Element): Iterable<Node> {
  if (/^i?frame$/.test(element.localName))
    return (element as HTMLIFrameElement).contentDocument?.body?.childNodes ?? [];
  if (element.localName === 'slot')
    return (element as HTMLSlotElement).assignedNodes({ flatten: true });
  return (element.shadowRoot ?? element).childNodes;
}

/** A fetched page has no computed styles. What its style sheets hide is taken out later. */
function isHidden(element: Element): boolean {
  const { display, visibility } =
    element.ownerDocument.defaultView?.getComputedStyle(element) ??
    (element as HTMLElement).style ??
    {};
  return display === 'none' || visibility === 'hidden';
}

/** An invoice's own footer has an address and a tax number, and at most one link. */
function hasLinks(element: Element): boolean {
  const links = [
    ...element.querySelectorAll('a[href]:not([href^="mailto:"], [href^="tel:"]), button'),
  ];
  return (
    links.length > 1 ||
    (links.length === 1 &&
      element.parentElement?.localName === 'body' &&
      !/\d{4}/.test(element.textContent ?? ''))
  );
}

/** Nothing but links, outside the tables in which a receipt names what was bought. */
function isMenu(element: Element): boolean {
  if (!element.matches('ul, ol, p, div') || element.childElementCount > 50) return false;
  const links = [...element.querySelectorAll(':scope > a[href], :scope > li > a[href]')];
  const letters = ({ textContent }: Element): number =>
    textContent?.match(/[\p{L}\d]/gu)?.length ?? 0;
  return (
    links.length > 1 &&
    !element.closest('td') &&
    !element.querySelector('img') &&
    links.reduce((sum, link) => sum + letters(link), 0) === letters(element)
  );
}
