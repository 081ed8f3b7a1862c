// The page in the run's tab, which is looked at many times while it stays the same.

import { memoize } from './memoize.ts';
import { type Box, type PageText, ROW, readPageText } from './page-text.ts';

type Root = Document | ShadowRoot;

interface Look {
  pageText: PageText;
  roots: Root[];
  state: string;
}

const ANY_CHANGE = { subtree: true, childList: true, attributes: true, characterData: true };

/** A page that was fetched never changes. */
const fetchedPageText = memoize(readPageText);

let last: Look | undefined;
let observer: MutationObserver | undefined;

/**
 * The same object as at the last look if nothing has changed, so that what was worked out from it
 * still holds. The page is read all the same, because no observer hears of what styles show or hide.
 */
export function currentPageText(document: Document, url: string): PageText {
  if (!document.defaultView) return fetchedPageText(document, url);
  const pageText = readPageText(document, url);
  if (
    last &&
    observer?.takeRecords().length === 0 &&
    last.state === stateOf(last.roots) &&
    looksTheSame(last.pageText, pageText)
  )
    return last.pageText;

  forget();
  const roots = rootsOf(pageText);
  last = { pageText, roots, state: stateOf(roots) };
  observer = new MutationObserver(forget);
  for (const root of roots) observer.observe(root, ANY_CHANGE);
  return pageText;
}

function forget(): void {
  observer?.disconnect();
  last = undefined;
}

/** An observer of a document hears nothing of its frames and shadow roots. */
function rootsOf({ root, boxes }: PageText): Root[] {
  const roots = new Set<Root>([root.element.ownerDocument]);
  for (const { element } of boxes) {
    if (element.shadowRoot) roots.add(element.shadowRoot);
    if (element.localName === 'body') roots.add(element.ownerDocument);
  }
  return [...roots];
}

/** What changes with no change to the markup: a frame's address, and what is typed or chosen. */
function stateOf(roots: Root[]): string {
  const fieldState = (field: Element): unknown =>
    field.localName === 'option'
      ? (field as HTMLOptionElement).selected
      : [(field as HTMLInputElement).value, (field as HTMLInputElement).checked];
  return JSON.stringify(
    roots.map((root) => [
      root.baseURI,
      [...root.querySelectorAll('input, textarea, option')].map(fieldState),
    ]),
  );
}

function looksTheSame(before: PageText, now: PageText): boolean {
  return (
    before.url === now.url &&
    before.text === now.text &&
    before.boxes.length === now.boxes.length &&
    before.boxes.every((box, index) => isSameBox(box, now.boxes[index] as Box))
  );
}

function isSameBox(before: Box, now: Box): boolean {
  return (
    (before.element === now.element ||
      (before.element.localName === ROW && now.element.localName === ROW)) &&
    before.last === now.last &&
    before.isStruck === now.isStruck &&
    before.isPointed === now.isPointed
  );
}
