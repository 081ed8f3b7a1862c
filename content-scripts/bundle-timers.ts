// Timers for a bundle's worker. A hidden tab's own fire once a second, and later once a minute,
// so there the service worker is also asked to wake them.

import { listenPermanently } from './bundle-events.ts';

export type Timers = Pick<Window, 'setTimeout' | 'clearTimeout' | 'setInterval' | 'clearInterval'>;

interface Timer {
  due: number;
  native: number;
  run(): void;
}

/** `sleep` asks for one call of `wake` after some milliseconds. */
export function unthrottledTimers(
  sleep: (milliseconds: number) => void,
): Timers & { wake(): void } {
  const [setNative, clearNative] = [
    window.setTimeout.bind(window),
    window.clearTimeout.bind(window),
  ];
  const timers = new Map<number, Timer>();
  let askedFor = Number.POSITIVE_INFINITY;

  function askForNext(): void {
    const due = Math.min(...[...timers.values()].map((timer) => timer.due));
    if (!document.hidden || due >= askedFor) return;
    askedFor = due;
    sleep(Math.max(0, due - performance.now()));
  }

  function start(repeats: boolean, handler: TimerHandler, delay = 0, ...args: unknown[]): number {
    // A real timer's id, so that it is none of the page's.
    const id = setNative(() => {});
    const arm = (): void => {
      const run = (): void => {
        clear(id);
        if (repeats) arm();
        if (typeof handler === 'function') handler(...args);
      };
      timers.set(id, {
        due: performance.now() + (Number(delay) || 0),
        native: setNative(run, delay),
        run,
      });
      askForNext();
    };
    arm();
    return id;
  }

  function clear(id = 0): void {
    clearNative(timers.get(id)?.native ?? id);
    timers.delete(id);
  }

  listenPermanently(document, 'visibilitychange', askForNext);
  return {
    setTimeout: (...args) => start(false, ...args),
    setInterval: (...args) => start(true, ...args),
    clearTimeout: clear,
    clearInterval: clear,
    wake() {
      askedFor = Number.POSITIVE_INFINITY;
      const due = [...timers]
        .filter(([, { due }]) => due <= performance.now() + 1)
        .sort(([, a], [, b]) => a.due - b.due);
      for (const [id, timer] of due) queueMicrotask(() => timers.get(id) === timer && timer.run());
      queueMicrotask(askForNext);
    },
  };
}
