// A hidden tab's timers fire once a second, and later once a minute. So each of the page's timers
// is also watched here, and the service worker is asked to wake the page when one is due.

import { PAGE_EVENTS } from '../../src/messaging/page-start.ts';
import { listenPermanently } from '../dom-events.ts';
import { patchMethod } from './patch.ts';

/** A timer that is set for longer is not taken for a step in drawing the page. */
const SHORT_WAIT = 1000;
const NEVER = Number.POSITIVE_INFINITY;

interface Timer {
  due: number;
  delay: number;
  repeats: boolean;
  run(): void;
}

// The page may replace these, as frameworks do.
const now = performance.now.bind(performance);
const setNativeTimeout = window.setTimeout.bind(window);
const setNativeInterval = window.setInterval.bind(window);
const clearNative = window.clearTimeout.bind(window);

/** Takes the place of `setTimeout` and `setInterval`. In a visible tab the browser's own fire. */
export class Timers {
  readonly #isHidden: () => boolean;
  readonly #timers = new Map<number, Timer>();
  /** The ids of the timers that are due, the last first. */
  #queue: number[] = [];
  /** Messages are not throttled, and each is a task of its own, as a timer is. */
  readonly #tasks = new MessageChannel();
  #askedFor = NEVER;

  constructor(isHidden: () => boolean) {
    this.#isHidden = isHidden;
    this.#tasks.port1.onmessage = () => this.#runNext();
    for (const name of ['setTimeout', 'setInterval'])
      patchMethod(window, name, (call, [handler, delay, ...args]) =>
        typeof handler === 'function'
          ? this.set(() => handler.apply(window, args), Number(delay), name === 'setInterval')
          : call(handler, delay),
      );
    for (const name of ['clearTimeout', 'clearInterval'])
      patchMethod(window, name, (_, [id]) => this.clear(Number(id)));
    // The worker says hello when it comes, and has missed what was asked before.
    for (const name of [PAGE_EVENTS.wake, PAGE_EVENTS.hello])
      listenPermanently(top ?? window, name, () => this.#wake());
  }

  set(run: () => void, milliseconds: number, repeats = false): number {
    const delay = Math.max(0, milliseconds | 0);
    const timer = { due: now() + delay, delay, repeats, run };
    const onNative = (): void => {
      if (!repeats) timer.due = Math.min(timer.due, now());
      // Going through the queue keeps the order of timers that are late.
      if (this.#isHidden()) this.#wake();
      else this.#fire(id);
    };
    const id: number = (repeats ? setNativeInterval : setNativeTimeout)(onNative, delay);
    this.#timers.set(id, timer);
    this.#askFor(timer.due);
    return id;
  }

  clear(id: number): void {
    clearNative(id);
    this.#timers.delete(id);
  }

  hasShortWait(): boolean {
    return [...this.#timers.values()].some(({ delay, repeats }) => !repeats && delay <= SHORT_WAIT);
  }

  #fire(id: number): void {
    const timer = this.#timers.get(id);
    if (timer?.repeats) timer.due = now() + timer.delay;
    else this.clear(id);
    timer?.run();
  }

  #askFor(due: number): void {
    if (due >= this.#askedFor || !this.#isHidden()) return;
    this.#askedFor = due;
    top?.dispatchEvent(new CustomEvent(PAGE_EVENTS.sleep, { detail: due - now() }));
  }

  #wake(): void {
    if (this.#queue.length > 0) return;
    const time = now();
    const due = [...this.#timers].filter(([, timer]) => timer.due <= time);
    this.#queue = due
      .sort(([, a], [, b]) => a.due - b.due)
      .map(([id]) => id)
      .reverse();
    if (due.length > 0) this.#tasks.port2.postMessage(null);
    else this.#askForNext();
  }

  #runNext(): void {
    try {
      this.#fire(this.#queue.pop() as number);
    } finally {
      if (this.#queue.length > 0) this.#tasks.port2.postMessage(null);
      else this.#askForNext();
    }
  }

  #askForNext(): void {
    let next = NEVER;
    for (const { due } of this.#timers.values()) next = Math.min(next, due);
    this.#askedFor = NEVER;
    this.#askFor(next);
  }
}
