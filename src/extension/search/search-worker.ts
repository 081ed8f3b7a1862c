// Runs in a worker of the options page, so that indexing never holds up the page.

import { expose } from 'comlink';
import { type Notice, noticeOf } from '../../core/model/notices.ts';
import type { SearchResult } from '../../core/search/sort-and-group.ts';
import type { View } from '../../core/search/view.ts';
import { openDatabase } from '../archive/database.ts';
import { openSearchCache } from '../archive/search-cache.ts';
import { explainStorageError } from '../archive/storage-errors.ts';
import { SearchEngine, type SearchEngineOptions } from './search-engine.ts';

export type SearchReply = SearchResult | { failure: Notice };

export interface SearchWorkerApi {
  /** `readText` is the page's, which has the workers that parse documents. */
  start(readText: SearchEngineOptions['readText']): void;
  search(view: View): Promise<SearchReply>;
}

const started = Promise.withResolvers<SearchEngine>();

const api: SearchWorkerApi = {
  start: (readText) =>
    started.resolve(new SearchEngine({ db: openDatabase(), cache: openSearchCache(), readText })),
  search: (view) =>
    started.promise
      .then((engine) => engine.search(view))
      .catch((error: unknown) => ({ failure: noticeOf(explainStorageError(error)) })),
};

expose(api);
