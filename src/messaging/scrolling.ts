// Scrolling in a hidden tab, where the browser moves a box but sends no event.

export function parentAcrossShadows(element: Element): Element | undefined {
  const { host } = (element.parentNode ?? {}) as Partial<ShadowRoot>;
  return element.assignedSlot ?? element.parentElement ?? host;
}

/** An element and all that may scroll it, through shadow roots and frames. */
export function boxesAround(element: Element): Element[] {
  const boxes = new Set<Element>();
  for (let box: Element | null | undefined = element; box; ) {
    const { scrollingElement, defaultView }: Document = box.ownerDocument;
    boxes.add(box).add(scrollingElement ?? box);
    box = parentAcrossShadows(box) ?? defaultView?.frameElement;
  }
  return [...boxes];
}

/** Scrolls, and gives the boxes around an element that have moved. */
export function scrollAndCompare(element: Element, scroll: () => void): Element[] {
  const positionOf = (box: Element): string => `${box.scrollLeft} ${box.scrollTop}`;
  const boxes = boxesAround(element);
  const before = boxes.map(positionOf);
  scroll();
  return boxes.filter((box, index) => positionOf(box) !== before[index]);
}

export function announceScroll(box: Element): void {
  const isViewport = box === box.ownerDocument.scrollingElement;
  for (const name of ['scroll', 'scrollend'])
    (isViewport ? box.ownerDocument : box).dispatchEvent(new Event(name, { bubbles: isViewport }));
}
