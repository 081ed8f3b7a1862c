// A hidden tab draws no frames, and so runs nothing that comes with one. These frames draw nothing
// either, but run the same steps in the same order.

import { patchMethod, runCallback } from './patch.ts';
import type { Timers } from './timers.ts';

const FRAME_INTERVAL = 30;
/** Nothing tells of a change of layout, so what is observed is measured this often. */
const MEASURE_INTERVAL = 100;
const IDLE_PERIOD = 50;
const STEPS = ['scroll', 'animate', 'resize', 'intersect', 'load'] as const;

type Step = (typeof STEPS)[number];

export class Frames {
  readonly #timers: Timers;
  readonly #isHidden: () => boolean;
  readonly #steps = new Map<Step, () => unknown>();
  #next: { id: number; delay: number } | undefined;

  constructor(timers: Timers, isHidden: () => boolean) {
    this.#timers = timers;
    this.#isHidden = isHidden;
    this.#patchAnimationFrames();
    this.#patchIdleCallbacks();
  }

  /** Sets a step of each frame. It returns true if it wants to be run again. */
  on(step: Step, run: () => unknown): void {
    this.#steps.set(step, run);
  }

  /** In a visible tab the frame does nothing, but it is there if the tab is hidden meanwhile. */
  request(delay: number = FRAME_INTERVAL): void {
    if (this.#next && this.#next.delay <= delay) return;
    if (this.#next) this.#timers.clear(this.#next.id);
    // Set as an interval, it does not count among the page's own waits.
    this.#next = { id: this.#timers.set(() => this.#run(), delay, true), delay };
  }

  #run(): void {
    if (this.#next) this.#timers.clear(this.#next.id);
    this.#next = undefined;
    for (const step of STEPS) if (this.#steps.get(step)?.()) this.request(MEASURE_INTERVAL);
  }

  #patchAnimationFrames(): void {
    const callbacks = new Map<unknown, (time: number) => void>();
    const cancel = cancelAnimationFrame.bind(window);
    patchMethod(window, 'requestAnimationFrame', (call, [callback]) => {
      if (typeof callback !== 'function') return call(callback);
      const run = (time: number): void => {
        callbacks.delete(id);
        cancel(id);
        callback(time);
      };
      const id = call(run) as number;
      callbacks.set(id, run);
      this.request();
      return id;
    });
    patchMethod(window, 'cancelAnimationFrame', (call, [id]) => {
      callbacks.delete(id);
      return call(id);
    });
    this.on('animate', () => {
      if (!this.#isHidden()) return callbacks.size > 0;
      const time = performance.now();
      for (const id of [...callbacks.keys()]) runCallback(() => callbacks.get(id)?.(time));
      return false;
    });
  }

  /** A hidden tab has idle periods, but they may be many seconds apart. */
  #patchIdleCallbacks(): void {
    const standIns = new Map<unknown, number>();
    const cancelNative = window.cancelIdleCallback.bind(window);
    const cancel = (id: unknown): void => {
      cancelNative(id as number);
      this.#timers.clear(standIns.get(id) ?? 0);
      standIns.delete(id);
    };
    patchMethod(window, 'requestIdleCallback', (call, [callback, options]) => {
      if (typeof callback !== 'function' || !this.#isHidden()) return call(callback, options);
      const run = (): void => {
        cancel(id);
        const end = performance.now() + IDLE_PERIOD;
        callback({ didTimeout: false, timeRemaining: () => Math.max(0, end - performance.now()) });
      };
      const id = call(run, options);
      standIns.set(id, this.#timers.set(run, FRAME_INTERVAL));
      return id;
    });
    patchMethod(window, 'cancelIdleCallback', (_, [id]) => cancel(id));
  }
}
