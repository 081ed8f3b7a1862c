// Outlines parts of a page, without touching the page's own elements.

import { type Box, selfAndAncestors } from '../src/connectors/general/page/text/page-text.ts';

const LAYER_STYLE = 'all:initial;position:fixed;inset:0;z-index:2147483646;pointer-events:none';
const STYLES = {
  row: 'border:2px solid #1f8a5b;border-radius:6px;background:#1f8a5b14',
  field: 'border-radius:4px;background:#f2c86755;box-shadow:0 0 0 2px #f2c867',
  pointed: 'border:3px solid #1a73e8;border-radius:6px;background:#1a73e81f',
};
const MAX_MARKS = 400;

export interface Mark {
  box: Box;
  look: keyof typeof STYLES;
}

/** Where a box is in the window, through frames, and for elements that have no box of their own. */
export function rectOf(box: Box): DOMRect {
  const own = box.element.getBoundingClientRect();
  if (own.width === 0 && box.children.length > 0) {
    const [first, last] = [rectOf(box.children[0] as Box), rectOf(box.children.at(-1) as Box)];
    return new DOMRect(first.x, first.y, last.right - first.x, last.bottom - first.y);
  }
  for (const { element } of selfAndAncestors(box).slice(1)) {
    if (!element.matches('iframe, frame')) continue;
    const frame = element.getBoundingClientRect();
    own.x += frame.x + element.clientLeft;
    own.y += frame.y + element.clientTop;
  }
  return own;
}

/** Marks that follow their boxes until `signal` aborts. Gives the function that sets them. */
export function highlighter(signal: AbortSignal): (marks: Mark[]) => void {
  const holder = document.createElement('garner-overlay');
  const layer = document.createElement('div');
  layer.style.cssText = LAYER_STYLE;
  holder.attachShadow({ mode: 'open' }).append(layer);
  document.documentElement.append(holder);
  // No z-index reaches above a page's modal dialog, and the top layer does.
  layer.popover = 'manual';
  layer.showPopover();
  signal.addEventListener('abort', () => holder.remove());

  let shown: Mark[] = [];
  function draw(): void {
    layer.replaceChildren(
      ...shown.map(({ box, look }) => {
        const { x, y, width, height } = rectOf(box);
        const mark = document.createElement('div');
        mark.dataset.mark = look;
        mark.style.cssText = `position:absolute;box-sizing:border-box;left:${x}px;top:${y}px;width:${width}px;height:${height}px;${STYLES[look]}`;
        return mark;
      }),
    );
  }
  return (marks) => {
    shown = marks.slice(0, MAX_MARKS);
    for (const view of new Set([
      window,
      ...shown.map(({ box }) => box.element.ownerDocument.defaultView),
    ])) {
      for (const name of ['scroll', 'resize'])
        view?.addEventListener(name, draw, { capture: true, signal });
    }
    draw();
  };
}
