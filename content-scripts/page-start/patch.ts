/** Puts `around` in a method's place. The method keeps its name and still looks built in. */
export function patchMethod(
  holder: object,
  name: string,
  around: (call: (...args: unknown[]) => unknown, args: unknown[], self: unknown) => unknown,
): void {
  const method: unknown = Reflect.get(holder, name);
  if (typeof method !== 'function') return;
  const apply: ProxyHandler<typeof method>['apply'] = (target, self, args) =>
    around((...given) => Reflect.apply(target, self, given), args, self);
  Reflect.set(holder, name, new Proxy(method, { apply }));
}

/** What a page's callback throws is the page's error, and keeps no other callback from running. */
export function runCallback(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    reportError(error);
  }
}
