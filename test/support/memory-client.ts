import { addAccounts } from '../../src/extension/archive/accounts.ts';
import { openDatabase } from '../../src/extension/archive/database.ts';
import { RecordEditor } from '../../src/extension/background/record-editor.ts';
import { dexieArchiveClient } from '../../src/extension/client/dexie-archive-client.ts';
import { SearchEngine } from '../../src/extension/search/search-engine.ts';
import { memoryArchive } from './memory-archive.ts';

/** A `memoryArchive`, and the extension's `client` of it. */
export function memoryClient() {
  const opened = memoryArchive();
  const { archive, indexedDB, cache, link } = opened;
  const editor = new RecordEditor(archive);
  // As in a browser, the page has a connection of its own.
  const db = openDatabase({ indexedDB, IDBKeyRange });
  const engine = new SearchEngine({ db, cache, readText: async () => '' });
  const client = dexieArchiveClient({
    db,
    search: (view) => engine.search(view),
    writer: {
      editRecords: (ids, operation) => editor.apply(ids, operation),
      setPayment: (...args) => editor.setPayment(...args).then(link),
    },
  });
  return { ...opened, client, addAccount: (account) => addAccounts(archive.db, [account]) };
}
