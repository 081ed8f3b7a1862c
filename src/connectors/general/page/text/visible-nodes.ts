// Which nodes of a page a person sees, or would see by opening a panel.

import { memoize } from './memoize.ts';

const CLOSED = new Set(['svg', 'select', 'textarea', 'object']);
const TOGGLE = '[aria-expanded="false"]:not([aria-haspopup])';
const NO_PANEL =
  'tr, nav, [role="menu"], [role="listbox"], [role="dialog"], [class*="menu" i], [class*="dropdown" i]';

const NO_SECTION =
  '[role="tabpanel"], [class*="tab-pane"], dialog, [class*="modal" i], [class*="offcanvas" i], [class*="drawer" i]';
const COLLAPSES = '[data-toggle="collapse"], [data-bs-toggle="collapse"]';

/** Whether an element is what some accordion's button opens. */
type ToggleTest = (panel: Element) => boolean;

/** For one look at a page. A button names its panel by id, in whichever attribute its script reads. */
export function toggleTest(): ToggleTest {
  const panelsIn = memoize((root: ParentNode): Set<string> => {
    const toggles = [...root.querySelectorAll(`${TOGGLE}, ${COLLAPSES}`)].filter(
      (toggle) =>
        !toggle.closest(
          'nav, td, [role="tab"], [role="banner"], header:not(:is(main, article, section, li) *)',
        ),
    );
    return new Set(
      toggles.flatMap(({ attributes }) =>
        [...attributes]
          .filter(({ name }) => /^(?:aria-controls$|href$|data-)/.test(name))
          .map(({ value }) => value.replace(/^#/, '')),
      ),
    );
  });
  return (panel) => panelsIn(panel.getRootNode() as ParentNode).has(panel.id);
}

/** A fetched page has no styles, so only its markup can say. */
export function isHidden(
  element: Element,
  style: CSSStyleDeclaration | undefined,
  hasToggle: ToggleTest,
): boolean {
  const isOut = style
    ? style.display === 'none' || style.visibility !== 'visible'
    : element.hasAttribute('hidden') || /display:\s*none/.test(element.getAttribute('style') ?? '');
  return isOut && !isFolded(element, hasToggle);
}

/** An accordion's closed panel is read as if it were open, as is that of a `details` element. */
function isFolded(element: Element, hasToggle: ToggleTest): boolean {
  if (element.id && hasToggle(element) && !element.matches(`${NO_PANEL}, ${NO_SECTION}`))
    return true;
  const before = element.previousElementSibling;
  const toggle = before?.matches(TOGGLE) ? before : before?.querySelector(TOGGLE);
  if (!toggle || element.matches(NO_PANEL) || toggle.closest('nav, header, td')) return false;
  const panel = toggle.getAttribute('aria-controls');
  return panel ? panel === element.id : toggle === before || before?.childElementCount === 1;
}

export function shownNodes(element: Element): Node[] {
  const name = element.localName;
  if (CLOSED.has(name)) return [];
  if (name === 'iframe' || name === 'frame') {
    const body = (element as HTMLIFrameElement).contentDocument?.body;
    return body ? [body] : [];
  }
  if (name === 'slot') return (element as HTMLSlotElement).assignedNodes({ flatten: true });
  // Going from sibling to sibling is several times faster than through `childNodes`.
  const nodes: Node[] = [];
  for (let node = (element.shadowRoot ?? element).firstChild; node; node = node.nextSibling)
    nodes.push(node);
  return nodes;
}

/** The cells of each row, where a CSS grid or a description list has them side by side with no row around them. */
export function unwrappedRows(
  element: Element,
  style: CSSStyleDeclaration | undefined,
): Element[][] | undefined {
  if (element.childElementCount < 6) return undefined;
  const isGrid = style?.display === 'grid';
  if (!isGrid && element.localName !== 'dl') return undefined;
  const cells = [...element.children];
  const rows: Element[][] = [];
  const width = isGrid ? style.gridTemplateColumns.split(' ').length : 0;
  for (const [index, cell] of cells.entries()) {
    if (rows.length === 0 || (isGrid ? index % width === 0 : cell.localName === 'dt'))
      rows.push([]);
    rows.at(-1)?.push(cell);
  }
  // Cards are laid out in grids too, and a card's own facts in description lists.
  const isList = isGrid
    ? width > 2 &&
      cells.length % width === 0 &&
      cells.every(({ childElementCount }) => childElementCount < 3)
    : rows.every(([term]) => /\d/.test(term?.textContent ?? ''));
  return isList && rows.length > 1 ? rows : undefined;
}
