import { parentAcrossShadows } from '../../src/messaging/scrolling.ts';
import type { Frames } from './frames.ts';
import { entryOf, patchObserver } from './observed.ts';

/** Gives the observers that are observing something. */
export function patchIntersectionObserver(
  frames: Frames,
  isHidden: () => boolean,
): ReadonlyMap<IntersectionObserver, unknown> {
  return patchObserver<IntersectionObserver, IntersectionObserverEntry>(
    { name: 'IntersectionObserver', step: 'intersect', measure, stateOf },
    frames,
    isHidden,
  );
}

function stateOf(entry: IntersectionObserverEntry, { thresholds }: IntersectionObserver): string {
  const passed = thresholds.filter((threshold) => threshold <= entry.intersectionRatio);
  return `${entry.isIntersecting ? passed.length : 0}`;
}

/** A frame's own viewport stands for the tab's, so what a frame shows counts as in view. */
function measure(target: Element, observer: IntersectionObserver): IntersectionObserverEntry {
  const root = observer.root && 'tagName' in observer.root ? observer.root : undefined;
  const { innerWidth = 0, innerHeight = 0 } = target.ownerDocument.defaultView ?? {};
  const rootBounds = withMargin(
    root?.getBoundingClientRect() ?? new DOMRect(0, 0, innerWidth, innerHeight),
    observer.rootMargin,
  );
  const bounds = target.getBoundingClientRect();
  const inRoot = target.getClientRects().length > 0 ? overlap(bounds, rootBounds) : undefined;
  const shown = inRoot && clipped(inRoot, target, root);
  const area = bounds.width * bounds.height;
  // Rounding must not keep a box that is wholly in view from a threshold of 1.
  const ratio = !shown ? 0 : area ? Math.fround((shown.width * shown.height) / area) : 1;
  return entryOf(IntersectionObserverEntry.prototype, {
    target,
    time: performance.now(),
    rootBounds,
    boundingClientRect: bounds,
    intersectionRect: shown ?? new DOMRect(),
    intersectionRatio: ratio,
    isIntersecting: shown !== undefined && ratio >= (observer.thresholds[0] ?? 0),
  });
}

/** What is left of an area of the target inside the boxes that clip it, up to the root. */
function clipped(area: DOMRect, target: Element, root: Element | undefined): DOMRect | undefined {
  const { body, documentElement } = target.ownerDocument;
  let left: DOMRect | undefined = area;
  let { position } = getComputedStyle(target);
  for (let box = parentAcrossShadows(target); box !== root; box = parentAcrossShadows(box)) {
    if (!box || !left) return undefined;
    const style = getComputedStyle(box);
    const escapes =
      position === 'fixed' || (position === 'absolute' && style.position === 'static');
    if (escapes) continue;
    position = style.position;
    // The overflow of these two is the viewport's.
    if (style.overflow !== 'visible' && box !== body && box !== documentElement)
      left = overlap(left, box.getBoundingClientRect());
  }
  return left;
}

/** Boxes that only touch do overlap, which is how a marker with no height is seen. */
function overlap(a: DOMRect, b: DOMRect): DOMRect | undefined {
  const [left, top] = [Math.max(a.left, b.left), Math.max(a.top, b.top)];
  const width = Math.min(a.right, b.right) - left;
  const height = Math.min(a.bottom, b.bottom) - top;
  // A box scrolls by whole pixels, so its end may stay a fraction of one out of view.
  if (width <= -1 || height <= -1) return undefined;
  return new DOMRect(left, top, Math.max(0, width), Math.max(0, height));
}

/** `margin` is as the browser gives it back: four lengths, each in pixels or percent. */
function withMargin({ x, y, width, height }: DOMRect, margin: string): DOMRect {
  const [top = 0, right = 0, bottom = 0, left = 0] = margin.split(' ').map((length, side) => {
    const unit = length.endsWith('%') ? (side % 2 === 0 ? height : width) / 100 : 1;
    return Number.parseFloat(length) * unit;
  });
  return new DOMRect(x - left, y - top, width + left + right, height + top + bottom);
}
