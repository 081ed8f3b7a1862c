import pLimit from 'p-limit';

/** Far more than the requests that a host gets at once, so that downloads never wait for saving. */
const CONCURRENCY = 24;

/**
 * Works through items several at a time. After a failure it starts no more, and lets those
 * under way finish and save before it throws.
 */
export async function mapConcurrently<Item, Result>(
  items: Item[],
  work: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const failures: unknown[] = [];
  const results: Result[] = [];
  await pLimit(CONCURRENCY).map(items, async (item, index) => {
    if (failures.length > 0) return;
    try {
      results[index] = await work(item, index);
    } catch (error) {
      failures.push(error);
    }
  });
  if (failures.length > 0) throw failures[0];
  return results;
}
