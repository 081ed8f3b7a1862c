import type { Frames } from './frames.ts';
import { patchMethod, runCallback } from './patch.ts';

/** How one kind of observer is stood in for. */
export interface ObserverKind<Observer, Entry> {
  name: 'IntersectionObserver' | 'ResizeObserver';
  step: 'intersect' | 'resize';
  measure(target: Element, observer: Observer): Entry;
  /** An entry is delivered when this differs from the target's last. */
  stateOf(entry: Entry, observer: Observer): string;
}

type Callback<Observer, Entry> = (entries: Entry[], observer: Observer) => void;

/**
 * Lets the browser's observers of one kind also hear from our frames. They stay the browser's own,
 * so they work as ever once the tab is shown. Gives those that are observing something.
 */
export function patchObserver<Observer extends object, Entry extends { target: Element }>(
  { name, step, measure, stateOf }: ObserverKind<Observer, Entry>,
  frames: Frames,
  isHidden: () => boolean,
): ReadonlyMap<Observer, unknown> {
  const callbacks = new WeakMap<Observer, Callback<Observer, Entry>>();
  const observing = new Map<Observer, Map<Element, string | undefined>>();

  function deliver(observer: Observer, entries: Entry[]): void {
    const states = observing.get(observer);
    const news = entries.filter((entry) => {
      const [before, state] = [states?.get(entry.target), stateOf(entry, observer)];
      if (states?.has(entry.target)) states.set(entry.target, state);
      // Firefox still draws a frame now and then, which would say the same again.
      return state !== before || !isHidden();
    });
    if (news.length > 0) callbacks.get(observer)?.call(observer, news, observer);
  }

  const native = window[name];
  const construct: ProxyHandler<typeof native>['construct'] = (target, args, newTarget) => {
    const [callback, ...rest] = args;
    if (typeof callback !== 'function') return Reflect.construct(target, args, newTarget);
    const onEntries = (entries: Entry[]): void => deliver(observer, entries);
    const observer: Observer = Reflect.construct(target, [onEntries, ...rest], newTarget);
    callbacks.set(observer, callback);
    return observer;
  };
  Reflect.set(window, name, new Proxy(native, { construct }));

  patchMethod(native.prototype, 'observe', (call, args, self) => {
    call(...args);
    const [observer, target] = [self as Observer, args[0] as Element];
    const states = observing.get(observer) ?? new Map<Element, string | undefined>();
    observing.set(observer, states.set(target, states.get(target)));
    frames.request();
  });
  patchMethod(native.prototype, 'unobserve', (call, [target], self) => {
    call(target);
    const states = observing.get(self as Observer);
    states?.delete(target as Element);
    if (states?.size === 0) observing.delete(self as Observer);
  });
  patchMethod(native.prototype, 'disconnect', (call, _, self) => {
    call();
    observing.delete(self as Observer);
  });

  frames.on(step, () => {
    for (const observer of isHidden() ? [...observing.keys()] : []) {
      const targets = [...(observing.get(observer)?.keys() ?? [])];
      const entries = targets.map((target) => measure(target, observer));
      runCallback(() => deliver(observer, entries));
    }
    return observing.size > 0;
  });
  return observing;
}

/** An entry that passes for the browser's own, whose constructor is closed to scripts. */
export function entryOf<Entry extends object>(prototype: Entry, values: Entry): Entry {
  return Object.setPrototypeOf(values, prototype);
}
