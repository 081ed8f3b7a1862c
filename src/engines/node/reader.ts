import { Worker } from 'node:worker_threads';
import type { DocumentReader } from '../../core/extractor/document-reader.ts';
import type { Port } from '../../messaging/channel.ts';
import { poolReader } from '../host/pool-reader.ts';
import { WorkerPool } from '../host/worker-pool.ts';
import type { ExtractorApi } from '../model/protocol.ts';

/** The build puts it beside the command. */
const WORKER = new URL(/* @vite-ignore */ './reader-worker.js', import.meta.url);
const MAX_HEAP_MEGABYTES = 1024;

function startThread(script: URL): Port {
  const worker = new Worker(script, {
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MEGABYTES },
  });
  // Its `exit` follows, and tells the pool.
  worker.on('error', () => {});
  return {
    postMessage: (message) => worker.postMessage(message),
    disconnect: () => void worker.terminate(),
    // While it has a task, the pool's time limit keeps the process alive.
    onMessage: { addListener: (listener) => worker.on('message', listener).unref() },
    onDisconnect: { addListener: (listener) => worker.on('exit', listener) },
  };
}

/** Reads in worker threads, which start with the first document and end when they are idle. */
export function nodeReader(script: URL = WORKER): DocumentReader {
  return poolReader(new WorkerPool<ExtractorApi>({ start: () => startThread(script) }));
}
