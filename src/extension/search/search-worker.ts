// Runs in a worker of the options page, so that indexing never holds up the page.

import { expose } from 'comlink';
import { type Notice, noticeOf } from '../../core/model/notices.ts';
import type { SearchResult } from '../../core/search/sort-and-group.ts';
import type { View } from '../../core/search/view.ts';
import { openDatabase } from '../archive/database.ts';
import { openSearchCache } from '../archive/search-cache.ts';
import { explainStorageError } from '../archive/storage-errors.ts';
import { SearchEngine } from './search-engine.ts';

/** A PDF that takes longer is given up, and its worker with it. */
const PDF_TIME_LIMIT = 20_000;

export type SearchReply = SearchResult | { failure: Notice };

let pdfWorker: Worker | undefined;

function readPdf(bytes: Blob): Promise<string> {
  pdfWorker ??= new Worker(new URL('./pdf-worker.ts', import.meta.url), { type: 'module' });
  const worker = pdfWorker;
  return new Promise((resolve, reject) => {
    const giveUp = (): void => {
      worker.terminate();
      if (pdfWorker === worker) pdfWorker = undefined;
      reject(new Error('The PDF could not be read'));
    };
    const timer = setTimeout(giveUp, PDF_TIME_LIMIT);
    worker.onerror = giveUp;
    worker.onmessage = ({ data }: MessageEvent<{ text?: string }>) => {
      if (data.text === undefined) return;
      clearTimeout(timer);
      resolve(data.text);
    };
    worker.postMessage(bytes);
  });
}

const engine = new SearchEngine({ db: openDatabase(), cache: openSearchCache(), readPdf });

expose(
  (view: View): Promise<SearchReply> =>
    engine
      .search(view)
      .catch((error: unknown) => ({ failure: noticeOf(explainStorageError(error)) })),
);
