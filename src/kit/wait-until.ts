export interface WaitOptions {
  /** Milliseconds until the wait fails. */
  timeout?: number;
  /** Milliseconds between checks while the page does not change. */
  interval?: number;
}

/**
 * The first truthy result of `check`, or false at the timeout. It looks after each change to
 * the document, and polls with `sleep` for what no observer sees. It sets no timer in the page.
 */
export async function waitUntil<Result>(
  document: Document,
  check: () => Result | Promise<Result>,
  sleep: (milliseconds: number) => Promise<void>,
  { timeout = Number.POSITIVE_INFINITY, interval = 1000 }: WaitOptions,
): Promise<Result | false> {
  const deadline = Date.now() + timeout;
  let changed = Promise.withResolvers<void>();
  const wake = (): void => changed.resolve();
  const observer = new MutationObserver(wake);
  observer.observe(document, {
    subtree: true,
    childList: true,
    attributes: true,
    characterData: true,
  });
  document.addEventListener('readystatechange', wake);
  try {
    for (let beat: Promise<void> | undefined; ; ) {
      const result = await check();
      if (result) return result;
      const left = deadline - Date.now();
      if (left <= 0) return false;
      beat ??= sleep(Math.min(interval, left)).finally(() => {
        beat = undefined;
      });
      // What `check` itself changed is no reason to look again: that would never yield.
      observer.takeRecords();
      changed = Promise.withResolvers<void>();
      await Promise.race([changed.promise, beat]);
    }
  } finally {
    observer.disconnect();
    document.removeEventListener('readystatechange', wake);
  }
}
