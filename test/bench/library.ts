// The archive's own reading code, bundled for `in-page.js`.

import { fileReference, IMPORT_SOURCE, recordId } from '../../src/core/model/ids.ts';
import { fold } from '../../src/core/model/text.ts';
import { parseQuery } from '../../src/core/query/parameters.ts';
import { openDatabase } from '../../src/extension/archive/database.ts';
import { allRecords } from '../../src/extension/archive/lookups.ts';
import { queryRecords } from '../../src/extension/archive/query-records.ts';
import { openSearchCache } from '../../src/extension/archive/search-cache.ts';
import { SearchEngine } from '../../src/extension/search/search-engine.ts';
import { billOf } from './bills.js';

const db = openDatabase();

globalThis.library = {
  billOf,
  newSearchEngine: () => new SearchEngine({ db, cache: openSearchCache() }),
  /** The words of each record, as one text without case or accents. */
  async readTexts() {
    const texts = [];
    for await (const batch of allRecords(db))
      for (const { body } of batch) texts.push(fold(JSON.stringify(body)));
    return texts;
  },
  query: (terms) => queryRecords(db, 'bill', parseQuery({ terms })),
  importedFile: (key) => fileReference(recordId(IMPORT_SOURCE, 'file', key)),
};
