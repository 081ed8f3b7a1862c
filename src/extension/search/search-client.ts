// The page's side of the search worker, which starts with the first search.

import { proxy, type Remote, wrap } from 'comlink';
import { Problem } from '../../core/model/notices.ts';
import type { SearchResult } from '../../core/search/sort-and-group.ts';
import type { View } from '../../core/search/view.ts';
import { openSearchCache } from '../archive/search-cache.ts';
import type { SearchWorkerApi } from './search-worker.ts';

let running: { worker: Worker; api: Remote<SearchWorkerApi> } | undefined;

async function readText(bytes: Blob): Promise<string> {
  return (await import('../reader/page-reader.ts')).textOf(bytes);
}

export async function search(view: View): Promise<SearchResult> {
  if (!running) {
    const worker = new Worker(new URL('./search-worker.ts', import.meta.url), { type: 'module' });
    running = { worker, api: wrap<SearchWorkerApi>(worker) };
    void running.api.start(proxy(readText));
  }
  const reply = await running.api.search(view);
  if ('failure' in reply) throw new Problem(reply.failure);
  return reply;
}

/** Throws away all that search has worked out. The next view starts again from the archive. */
export async function resetSearch(): Promise<void> {
  running?.worker.terminate();
  running = undefined;
  await openSearchCache().delete();
}
