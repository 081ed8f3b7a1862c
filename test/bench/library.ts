// The archive's own reading code, bundled for `in-page.js`.

import { openDatabase } from '../../src/archive/database.ts';
import { queryRecords } from '../../src/archive/querying.ts';
import { allRecords } from '../../src/archive/reading.ts';
import { openSearchCache } from '../../src/archive/search-cache.ts';
import { fileReference, IMPORT_SOURCE, recordId } from '../../src/model/ids.ts';
import { fold } from '../../src/model/text.ts';
import { parseQuery } from '../../src/query/parameters.ts';
import { Finder } from '../../ui/options/finder/finder.ts';
import { billOf } from './bills.js';

const db = openDatabase();

globalThis.library = {
  billOf,
  newFinder: () => new Finder({ db, cache: openSearchCache() }),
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
