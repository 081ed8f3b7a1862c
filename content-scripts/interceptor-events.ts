// How the worker and the interceptor, which live in different worlds of one page, find each other.

import type { InterceptRule } from '../src/messaging/worker-api.ts';

/** In `sessionStorage`, which belongs to one tab. Without it the interceptor does nothing. */
export const RULES_KEY = 'garner:intercept';
export const LISTEN_EVENT = 'garner:listen';
export const RESPONSE_EVENT = 'garner:response';

/** Listens for intercepted responses. False if this document has no interceptor yet. */
export function listenToInterceptor(
  rules: InterceptRule[],
  onResponse: (json: string) => void,
): boolean {
  sessionStorage.setItem(RULES_KEY, JSON.stringify(rules));
  addEventListener(RESPONSE_EVENT, (event) => onResponse(`${(event as CustomEvent).detail}`));
  return !dispatchEvent(new Event(LISTEN_EVENT, { cancelable: true }));
}
