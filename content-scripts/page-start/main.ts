// Runs in the page's own world before its scripts, and lets the page work in a hidden tab as it
// would in front of the person. In any tab but a run's it looks for the mark, and does nothing else.

import { PAGE_EVENTS, takeMark } from '../../src/messaging/page-start.ts';
import { listenPermanently } from '../dom-events.ts';
import { Frames } from './frames.ts';
import { patchIntersectionObserver } from './intersection-observer.ts';
import { loadLazyFrames } from './lazy-frames.ts';
import { patchResizeObserver } from './resize-observer.ts';
import { isInRunTab, RUN_TAB } from './run-tab.ts';
import { patchScrolling } from './scrolling.ts';
import { Timers } from './timers.ts';
import { reportVisible } from './visibility.ts';

function install(): void {
  const isHidden = reportVisible();
  const timers = new Timers(isHidden);
  const frames = new Frames(timers, isHidden);
  const observers = patchIntersectionObserver(frames, isHidden);
  patchResizeObserver(frames, isHidden);
  patchScrolling(frames, isHidden);
  const watchDocument = loadLazyFrames(frames);
  // A frame's first, blank document may hand its window on to the one that it loads.
  Object.defineProperty(window, RUN_TAB, { value: watchDocument });
  watchDocument();

  answer(PAGE_EVENTS.isWatching, () => observers.size > 0 || timers.hasShortWait());
  if (window !== top) return;
  const cameFirst = document.scripts.length === 0 && document.readyState === 'loading';
  answer(PAGE_EVENTS.cameFirst, () => cameFirst);
  answer(PAGE_EVENTS.hello, () => true);
  preventFreezing();
}

function answer(name: string, isSo: () => boolean): void {
  listenPermanently(top ?? window, name, (event) => isSo() && event.preventDefault());
}

/** Chromium does not freeze a page that holds a lock. Over http there are no locks. */
function preventFreezing(): void {
  navigator.locks
    ?.request('garner', { mode: 'shared' }, () => new Promise(() => {}))
    .catch(() => {});
}

const watchDocument: unknown = Reflect.get(window, RUN_TAB);
if (typeof watchDocument === 'function') watchDocument();
else if (window === top ? takeMark() : isInRunTab()) install();
