import type { ArchiveClient } from '../../core/client/archive-client.ts';
import type { PagesApi } from '../api/pages-api.ts';
import { openDatabase } from '../archive/database.ts';
import { documentReader } from '../reader/document-reader.ts';
import { resetSearch, search } from '../search/search-client.ts';
import { dexieArchiveClient } from './dexie-archive-client.ts';
import { type ExtensionClient, extensionClient } from './extension-client.ts';

/** Opens the archive for a page. The database itself stays in here. */
export function openClients(writer: PagesApi): {
  archive: ArchiveClient;
  extension: ExtensionClient;
} {
  const db = openDatabase();
  return {
    archive: dexieArchiveClient({ db, search, writer, reader: documentReader }),
    extension: extensionClient({ db, writer, resetSearch }),
  };
}
