import { IDBFactory, IDBKeyRange } from 'fake-indexeddb';
import { Archive } from '../../src/archive/archive.ts';
import { openDatabase } from '../../src/archive/database.ts';

/** The real archive code on an IndexedDB held in memory. Pass `indexedDB` to open one again. */
export function memoryArchive({ indexedDB = new IDBFactory(), afterCommit } = {}) {
  const db = openDatabase({ indexedDB, IDBKeyRange });
  return { db, indexedDB, archive: new Archive(db, afterCommit) };
}

export function link(id, body, type = 'link/test') {
  return { id, type, source: 'connector://test/1', body };
}
