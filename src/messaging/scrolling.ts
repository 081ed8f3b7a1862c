// Scrolling in a hidden tab, where the browser moves a box but sends no event.

export function parentAcrossShadows(element: Element): Element | undefined {
  const { host } = (element.parentNode ?? {}) as Partial<ShadowRoot>;
  return element.assignedSlot ?? element.parentElement ?? host;
}

/** Scrolls, and gives the boxes that have moved: the element, or those around it in any frame. */
export function scrollAndCompare(element: Element | undefined, scroll: () => void): Element[] {
  const positionOf = (box: Element): string => `${box.scrollLeft} ${box.scrollTop}`;
  const before = new Map<Element, string>();
  for (let box: Element | null | undefined = element; box; ) {
    const { scrollingElement, defaultView }: Document = box.ownerDocument;
    for (const each of [box, scrollingElement]) if (each) before.set(each, positionOf(each));
    box = parentAcrossShadows(box) ?? defaultView?.frameElement;
  }
  scroll();
  return [...before.keys()].filter((box) => positionOf(box) !== before.get(box));
}

export function announceScroll(box: Element): void {
  const isViewport = box === box.ownerDocument.scrollingElement;
  for (const name of ['scroll', 'scrollend'])
    (isViewport ? box.ownerDocument : box).dispatchEvent(new Event(name, { bubbles: isViewport }));
}
