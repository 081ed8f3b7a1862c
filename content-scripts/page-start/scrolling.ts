// Scroll events come with frames, and so does each step of a smooth scroll.

import { announceScroll, scrollAndCompare } from '../../src/messaging/scrolling.ts';
import type { Frames } from './frames.ts';
import { patchMethod } from './patch.ts';

/** Makes the page's own scrolls, and a konnector's, arrive at once and be heard of. */
export function patchScrolling(frames: Frames, isHidden: () => boolean): void {
  const scrolled = new Set<Element>();

  function watch(element: Element, scroll: () => void): void {
    if (!isHidden()) scroll();
    else for (const box of scrollAndCompare(element, scroll)) scrolled.add(box);
    if (scrolled.size > 0) frames.request();
  }

  for (const holder of [window, Element.prototype])
    for (const name of ['scroll', 'scrollTo', 'scrollBy', 'scrollIntoView'])
      patchMethod(holder, name, (call, args, self) => {
        let result: unknown;
        watch(self instanceof Element ? self : document.documentElement, () => {
          result = call(...(isHidden() ? instant(name, args) : args));
        });
        return result;
      });

  const { set } = Object.getOwnPropertyDescriptor(Element.prototype, 'scrollTop') ?? {};
  Object.defineProperty(Element.prototype, 'scrollTop', {
    set(this: Element, value: number) {
      watch(this, () => set?.call(this, value));
    },
  });

  frames.on('scroll', () => {
    const boxes = [...scrolled];
    scrolled.clear();
    boxes.forEach(announceScroll);
  });
}

/** A style sheet can ask for smooth scrolling too, so each form of the call is given options. */
function instant(name: string, [first, second]: unknown[]): unknown[] {
  const behavior = 'instant';
  if (typeof first === 'object') return [{ ...first, behavior }];
  if (name === 'scrollIntoView') return [{ block: first === false ? 'end' : 'start', behavior }];
  return [{ left: first, top: second, behavior }];
}
