import { extract } from '../../src/core/extractor/extract.ts';
import { addAccounts } from '../../src/extension/archive/accounts.ts';
import { openDatabase } from '../../src/extension/archive/database.ts';
import { DocumentReading } from '../../src/extension/background/document-reading.ts';
import { importRecords } from '../../src/extension/background/import-records.ts';
import { RecordEditor } from '../../src/extension/background/record-editor.ts';
import { dexieArchiveClient } from '../../src/extension/client/dexie-archive-client.ts';
import { SearchEngine } from '../../src/extension/search/search-engine.ts';
import { memoryArchive } from './memory-archive.ts';

/** The real extractor, in this thread. Few tests need its engines, which are slow to load. */
export const realReader = {
  async extract({ bytes, name }, options) {
    const file = { bytes: new Uint8Array(await new Blob([bytes]).arrayBuffer()), name };
    const { engines } = await import('./engines.ts');
    return extract(file, { ...options, engines });
  },
};

/** A `memoryArchive`, and the extension's `client` of it. */
export function memoryClient({ reader = realReader } = {}) {
  const opened = memoryArchive();
  const { archive, indexedDB, cache, matching } = opened;
  const editor = new RecordEditor(archive);
  // As in a browser, the page has a connection of its own.
  const db = openDatabase({ indexedDB, IDBKeyRange });
  const engine = new SearchEngine({ db, cache, readText: async () => '' });
  const reading = new DocumentReading(archive, reader);
  const client = dexieArchiveClient({
    db,
    search: (view) => engine.search(view),
    reader,
    writer: {
      importRecords: (...args) => importRecords(archive, ...args),
      unreadDocuments: () => reading.unread(),
      readDocuments: (...args) => reading.read(...args),
      editRecords: (ids, operation) => editor.apply(ids, operation),
      ...matching,
    },
  });
  return {
    ...opened,
    client,
    reading,
    addAccount: (account) => addAccounts(archive.db, [account]),
  };
}
