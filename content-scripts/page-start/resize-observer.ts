import type { Frames } from './frames.ts';
import { entryOf, patchObserver } from './observed.ts';

export function patchResizeObserver(frames: Frames, isHidden: () => boolean): void {
  patchObserver<ResizeObserver, ResizeObserverEntry>(
    {
      name: 'ResizeObserver',
      step: 'resize',
      measure,
      stateOf: ({ contentRect: { width, height } }) => `${Math.round(width)} ${Math.round(height)}`,
    },
    frames,
    isHidden,
  );
}

function measure(target: Element): ResizeObserverEntry {
  const style = getComputedStyle(target);
  const padding = (side: string): number =>
    Number.parseFloat(style.getPropertyValue(`padding-${side}`)) || 0;
  const width = Math.max(0, target.clientWidth - padding('left') - padding('right'));
  const height = Math.max(0, target.clientHeight - padding('top') - padding('bottom'));
  // Unlike a bounding rectangle, these leave transforms out, as the browser's observer does.
  const { offsetWidth = width, offsetHeight = height } = target as Partial<HTMLElement>;
  return entryOf(ResizeObserverEntry.prototype, {
    target,
    contentRect: new DOMRect(padding('left'), padding('top'), width, height),
    contentBoxSize: [{ inlineSize: width, blockSize: height }],
    borderBoxSize: [{ inlineSize: offsetWidth, blockSize: offsetHeight }],
    devicePixelContentBoxSize: [
      { inlineSize: width * devicePixelRatio, blockSize: height * devicePixelRatio },
    ],
  });
}
