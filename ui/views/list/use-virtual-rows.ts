import {
  elementScroll,
  observeElementOffset,
  observeElementRect,
  Virtualizer,
  type VirtualizerOptions,
} from '@tanstack/virtual-core';
import { useLayoutEffect, useReducer, useState } from 'preact/hooks';

/**
 * The rows in and near the viewport, from `first` up to `end`, and the room that those before and
 * after them take. `list` is the element that they are drawn in.
 */
export function useVirtualRows(
  count: number,
  rowHeight: number,
  list: HTMLElement | null,
  scroller: HTMLElement | null,
): { first: number; end: number; before: number; after: number } {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const top =
    list &&
    scroller &&
    list.getBoundingClientRect().top - scroller.getBoundingClientRect().top + scroller.scrollTop;
  const options: VirtualizerOptions<HTMLElement, Element> = {
    count,
    overscan: 6,
    scrollMargin: Math.round(top ?? 0),
    initialRect: { width: innerWidth, height: innerHeight },
    getScrollElement: () => scroller,
    estimateSize: () => rowHeight,
    onChange: () => redraw(undefined),
    observeElementRect,
    observeElementOffset,
    scrollToFn: elementScroll,
  };
  const [virtualizer] = useState(() => new Virtualizer(options));
  virtualizer.setOptions(options);
  useLayoutEffect(() => virtualizer._didMount(), []);
  useLayoutEffect(() => virtualizer._willUpdate());

  const rows = virtualizer.getVirtualItems();
  const [first, end] = [rows[0]?.index ?? 0, (rows.at(-1)?.index ?? -1) + 1];
  return { first, end, before: first * rowHeight, after: (count - end) * rowHeight };
}
