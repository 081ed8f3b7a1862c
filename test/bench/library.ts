// The archive's own reading code, bundled for `in-page.js`.

import { openDatabase } from '../../src/archive/database.ts';
import { queryRecords } from '../../src/archive/querying.ts';
import { fileReference, IMPORT_SOURCE, recordId } from '../../src/model/ids.ts';
import { parseQuery } from '../../src/query/parameters.ts';
import { billOf } from './bills.js';

const db = openDatabase();

globalThis.library = {
  billOf,
  query: (terms) => queryRecords(db, 'bill', parseQuery({ terms })),
  importedFile: (key) => fileReference(recordId(IMPORT_SOURCE, 'file', key)),
};
