/** Settles as `work` does, or rejects with the signal's reason as soon as it aborts. */
export function abortable<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** The result of `work`, or undefined if it takes longer than `milliseconds`. */
export async function withTimeout<Result>(
  milliseconds: number,
  work: Promise<Result>,
  signal: AbortSignal,
): Promise<Result | undefined> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<undefined>((resolve) => {
    // A longer delay overflows and fires at once.
    timer = setTimeout(() => resolve(undefined), Math.min(milliseconds, 2 ** 31 - 1));
  });
  try {
    return await abortable(Promise.race([work, late]), signal);
  } finally {
    clearTimeout(timer);
  }
}

export async function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  await withTimeout(milliseconds, new Promise<never>(() => {}), signal);
}

export interface Clock {
  now(): number;
  sleep(milliseconds: number, signal: AbortSignal): Promise<void>;
}

export const systemClock: Clock = { now: () => Date.now(), sleep };
