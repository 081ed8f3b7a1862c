// Reads documents in workers of this page. Firefox's background is a page too.

import type { DrawOptions } from '../../core/extractor/document-reader.ts';
import { poolReader } from '../../engines/host/pool-reader.ts';
import { WorkerPool } from '../../engines/host/worker-pool.ts';
import type { BrowserWorkerApi } from '../../engines/model/protocol.ts';
import type { Port } from '../../messaging/channel.ts';
import { openSearchCache } from '../archive/search-cache.ts';
import { contentCache } from './content-cache.ts';

function start(): Port {
  const worker = new Worker(new URL('../../engines/worker/browser-worker.ts', import.meta.url), {
    type: 'module',
  });
  return {
    postMessage: (message) => worker.postMessage(message),
    disconnect: () => worker.terminate(),
    onMessage: {
      addListener: (listener) => worker.addEventListener('message', ({ data }) => listener(data)),
    },
    onDisconnect: {
      addListener: (listener) =>
        worker.addEventListener('error', () => {
          worker.terminate();
          listener();
        }),
    },
  };
}

const pool = new WorkerPool<BrowserWorkerApi>({ start, cache: contentCache(openSearchCache()) });

export const { extract } = poolReader(pool);

export function textOf(bytes: Blob): Promise<string> {
  return pool.run((worker) => worker.text(bytes));
}

export function drawPage(bytes: Blob, options: DrawOptions): Promise<Blob> {
  return pool.run((worker) => worker.drawPage(bytes, options));
}
