import type { ArchiveClient } from './archive-client.ts';

/** A sync commits many times a second, and a page need not read as often. */
const MIN_PAUSE = 100;

export type QueryResult<Value> = { value: Value } | { error: unknown };

/**
 * Reads now, and again after each change to the archive, until the result is called. Reads never
 * overlap, so an old answer cannot replace a newer one. Changes that come during a read, or just
 * after it, share the next.
 */
export function watchQuery<Value>(
  archive: Pick<ArchiveClient, 'subscribe'>,
  read: () => Promise<Value>,
  onResult: (result: QueryResult<Value>) => void,
): () => void {
  let isStopped = false;
  let isReading = false;
  let isOutdated = false;

  async function refresh(): Promise<void> {
    isOutdated = true;
    if (isReading) return;
    isReading = true;
    while (isOutdated && !isStopped) {
      isOutdated = false;
      const result = await read().then(
        (value) => ({ value }),
        (error: unknown) => ({ error }),
      );
      if (isStopped) return;
      onResult(result);
      await new Promise((resolve) => setTimeout(resolve, MIN_PAUSE));
    }
    isReading = false;
  }

  const unsubscribe = archive.subscribe(refresh);
  void refresh();
  return () => {
    isStopped = true;
    unsubscribe();
  };
}
