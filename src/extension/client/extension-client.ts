import { liveQuery } from 'dexie';
import type { QueryResult } from '../../core/client/watch-query.ts';
import type { Member } from '../../core/collections/records.ts';
import type { InstalledBundle } from '../../core/model/bundles.ts';
import type { Account, Run } from '../../core/model/runs.ts';
import type { PagesApi } from '../api/pages-api.ts';
import { openBundleStore } from '../archive/bundles.ts';
import { type AgreedSite, type Database, inTransaction } from '../archive/database.ts';
import { memberById } from '../archive/lookups.ts';
import type { RestoreTarget } from '../archive/restore.ts';
import { explainStorageError } from '../archive/storage-errors.ts';
import { type DestinationStatus, destinationStatus } from './destination-status.ts';

/** What only the extension's own pages show or do, beside the `ArchiveClient`. */
export interface ExtensionClient {
  accounts(): Promise<Account[]>;
  /** By site, each site's newest first. */
  runs(): Promise<Run[]>;
  /** The sites that the person has agreed to sync, with their recipes. */
  sites(): Promise<AgreedSite[]>;
  bundles(): Promise<InstalledBundle[]>;
  bundle(id: string): Promise<InstalledBundle | undefined>;
  /** The address of the registry that bundles were last listed from. */
  registry(): Promise<string | undefined>;
  destinations: DestinationStatus;
  /** What sources have already said under these ids, so that an import can tell what is new. */
  members(ids: string[]): Promise<Member[]>;
  /** The whole archive as a ZIP. */
  backup(): Promise<ReadableStream<Uint8Array>>;
  /** Reads a backup through, and rejects unless it is whole. Saves nothing. */
  checkBackup(file: Blob): Promise<RestorableBackup>;
  /** Derives current state from the log again, and throws the search index away. */
  rebuild(): Promise<void>;
  /** Runs `read`, and again whenever something that it read changes, until the result is called. */
  watch<Value>(
    read: () => Promise<Value>,
    onResult: (result: QueryResult<Value>) => void,
  ): () => void;
}

export interface RestorableBackup {
  createdAt: string;
  entries: number;
  files: number;
  restore(): Promise<void>;
}

export interface ExtensionClientOptions {
  db: Database;
  /** The service worker, since a page never writes. */
  writer: RestoreTarget & Pick<PagesApi, 'rebuildState'>;
  resetSearch(): Promise<void>;
}

export function extensionClient({
  db,
  writer,
  resetSearch,
}: ExtensionClientOptions): ExtensionClient {
  const bundleStore = openBundleStore();
  const opened = db.open();
  return {
    accounts: () => db.accounts.toArray(),
    runs: () => db.runs.orderBy('[site+startedAt]').reverse().toArray(),
    sites: () => db.sites.toArray(),
    bundles: () => bundleStore.bundles.toArray(),
    bundle: (id) => bundleStore.bundles.get(id),
    registry: () => bundleStore.settings.get('registry') as Promise<string | undefined>,
    destinations: destinationStatus(db),
    async members(ids) {
      const members = await inTransaction(db, 'r', ['records'], (stores) =>
        Promise.all(ids.map((id) => memberById(stores, id))),
      );
      return members.filter((member) => member !== undefined);
    },
    backup: async () => (await import('../archive/backup.ts')).backupStream(db),
    async checkBackup(file) {
      const backup = await (await import('../archive/restore.ts')).checkBackup(file);
      return { ...backup, restore: () => backup.restore(db, writer) };
    },
    async rebuild() {
      await writer.rebuildState();
      await resetSearch();
    },
    watch(read, onResult) {
      const fail = (error: unknown): void => onResult({ error: explainStorageError(error) });
      // A live query stays silent about a database that will not open.
      opened.catch(fail);
      // Dexie follows what a function reads across `await` only if it is declared `async`.
      const subscription = liveQuery(async () => read()).subscribe({
        next: (value) => onResult({ value }),
        error: fail,
      });
      return () => subscription.unsubscribe();
    },
  };
}
