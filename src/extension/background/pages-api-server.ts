import type { PagesApi } from '../api/pages-api.ts';
import type { Archive } from '../archive/archive.ts';
import { checkArchive } from '../archive/integrity.ts';
import { readSourceMembers } from '../archive/lookups.ts';
import { setRemembersCredentials } from '../archive/secrets.ts';
import { rethrowExplained } from '../archive/storage-errors.ts';
import { bundleSupport } from '../platform/bundle-apis.ts';
import { withKeepAlive } from '../platform/keep-alive.ts';
import {
  removeAccount,
  removeBundle,
  removeRecipe,
  removeUnplacedRuns,
} from './account-removal.ts';
import type { AccountScheduler } from './account-scheduler.ts';
import type { Badge } from './badge.ts';
import type { ConnectorCatalogue } from './connector-catalogue.ts';
import type { DocumentReading } from './document-reading.ts';
import { finishRestore, importRecords, restoreFiles, restoreLines } from './import-records.ts';
import { matchingApi } from './matching-api.ts';
import type { PaymentLinker } from './payment-linker.ts';
import { RecordEditor } from './record-editor.ts';
import type { RunManager } from './run-manager.ts';
import type { RunStarter } from './run-starter.ts';
import { callSurveyScript } from './survey-tab.ts';
import type { SyncService } from './sync-service.ts';

export interface Services {
  archive: Archive;
  catalogue: ConnectorCatalogue;
  runs: RunManager;
  starter: RunStarter;
  scheduler: AccountScheduler;
  badge: Badge;
  linker: PaymentLinker;
  sync: SyncService;
  reading: DocumentReading;
  /** Has the files that wait read, after a pause in milliseconds. */
  readSoon(pause?: number): void;
}

/** The pages' interface. Each call waits for `ready`, and explains storage errors. */
export function servePages(services: Services, ready: Promise<void>): PagesApi {
  const { archive, catalogue, runs, starter, scheduler, badge, linker, sync } = services;
  const { reading, readSoon } = services;
  const { db } = archive;
  const editor = new RecordEditor(archive);

  const api: PagesApi = {
    ...sync.api,
    ping: async () => {},
    inspect: (tabId) => starter.inspect(tabId),
    accept: (tabId, options) => starter.accept(tabId, options),
    syncTab: (tabId) => starter.syncTab(tabId),
    syncAccount: (source, options) => starter.syncAccount(source, options),
    syncBrowser: (connector) => starter.syncBrowser(connector),
    syncAll: () => scheduler.syncAll(),
    async syncableAccounts() {
      const accounts = await db.accounts.toArray();
      const can = await Promise.all(accounts.map((account) => starter.canSync(account)));
      return accounts.filter((_, index) => can[index]).map(({ source }) => source);
    },
    setSchedule: (source, schedule) => scheduler.set(source, schedule),
    async removeAccount(source, erase) {
      await withKeepAlive(() => removeAccount(archive, catalogue, runs, source, erase));
      await badge.markSeen();
    },
    async removeUnplacedRuns(site) {
      await removeUnplacedRuns(db, catalogue, runs, site);
      await badge.markSeen();
    },
    removeRecipe: (site) => removeRecipe(db, catalogue, runs, site),
    allowRefusedHosts: (runId) => starter.allowRefusedHosts(runId),
    highlight: (tabId, recipe) => callSurveyScript(tabId, 'highlight', recipe),
    teach: async (tabId) => void withKeepAlive(() => starter.teach(tabId)),
    importRecipe: (recipe) => starter.importRecipe(recipe),
    bundleSupport,
    installBundle: (files, options) => catalogue.install(files, options),
    rollBackBundle: (id) => catalogue.rollBack(id),
    removeBundle: (id) => removeBundle(db, catalogue, runs, id),
    bundleAccess: (id) => starter.accessOfBundle(id),
    syncBundle: (id, options) => starter.syncBundle(id, options),
    setRegistry: (address) => catalogue.setRegistry(address),
    watchRun: (id, version) => runs.watch(id, version),
    cancelRun: async (id) => runs.find(id)?.cancel(),
    showRun: async (id) => runs.find(id)?.show(),
    accessOf: (source) => starter.accessOf(source),
    rememberCredentials: (source, remember) => setRemembersCredentials(db, source, remember),
    markSeen: () => badge.markSeen(),
    recordsOf: async (source) =>
      (await readSourceMembers(db, source)).map(({ id, type, body }) => ({ id, type, body })),
    checkArchive: () => withKeepAlive(() => checkArchive(db)),
    rebuildState: () => withKeepAlive(() => archive.rebuild()),
    async editRecords(ids, operation) {
      await withKeepAlive(() => editor.apply(ids, operation));
      if (operation.do !== 'confirm' || !operation.layout) return;
      for (const id of ids) await reading.noteLesson(id);
      readSoon(0);
    },
    ...matchingApi(editor, linker),
    importRecords: (records, readings) => importRecords(archive, records, readings),
    readWaitingDocuments: () => withKeepAlive(() => reading.readWaiting()),
    unreadDocuments: () => withKeepAlive(() => reading.unread()),
    readDocuments: (ids, options) => withKeepAlive(() => reading.read(ids, options)),
    restoreFiles: (files) => restoreFiles(archive, files),
    restoreLines(lines) {
      linker.pause();
      return restoreLines(archive, lines);
    },
    async finishRestore(accounts) {
      await finishRestore(archive, accounts);
      sync.noteChange();
      linker.resume();
    },
  };

  const guarded = Object.entries(api).map(([name, method]) => [
    name,
    (...args: unknown[]) =>
      ready
        // A full disk can close the database, and Dexie then gives up on it until told otherwise.
        .then(() => (db.isOpen() || name === 'watchRun' ? undefined : db.open()))
        .then(() => method(...args))
        .catch(rethrowExplained),
  ]);
  return Object.fromEntries(guarded);
}
