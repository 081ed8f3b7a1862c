import { addAccounts } from '../archive/accounts.ts';
import type { Archive } from '../archive/archive.ts';
import { type AgreedSite, writeTo } from '../archive/database.ts';
import { checkArchive } from '../archive/integrity.ts';
import { membersOf } from '../archive/reading.ts';
import { setRemembering } from '../archive/secrets.ts';
import { rethrowExplained } from '../archive/storage-errors.ts';
import { CONNECTORS, type Connector } from '../connectors/pilots.ts';
import { originPatterns, withHosts } from '../kit/manifest.ts';
import type { LockerApi, PagesApi, SiteOffer } from '../messaging/pages-api.ts';
import { problem } from '../model/notices.ts';
import type { Account } from '../model/runs.ts';
import type { Badge } from './badge.ts';
import { Curator } from './curator.ts';
import { importRecords, restoreFiles, restoreLines } from './importing.ts';
import { keptAlive } from './keep-alive.ts';
import type { PaymentLinker } from './payment-linker.ts';
import type { RunList } from './run-list.ts';
import { inspectTab, untilGranted } from './sites.ts';

/** The pages' interface. Each call waits for `ready`, and explains storage errors. */
export function servePages(
  archive: Archive,
  runs: RunList,
  badge: Badge,
  linker: PaymentLinker,
  locker: LockerApi,
  ready: Promise<void>,
): PagesApi {
  const { db } = archive;
  const curator = new Curator(archive);

  async function connectorOf({ connector, site }: AgreedSite): Promise<Connector> {
    const found = CONNECTORS.get(connector);
    if (!found) throw problem('no_connector', { site });
    const agreed = await db.sites.get([connector, site]);
    return { ...found, manifest: withHosts(found.manifest, agreed?.hosts) };
  }

  async function offerIn(tabId: number): Promise<SiteOffer> {
    const found = await inspectTab(db, tabId);
    if (found.kind !== 'site') throw problem('page_changed', {});
    return found;
  }

  async function accountOf(source: string): Promise<Account> {
    const account = await db.accounts.get(source);
    if (!account) throw new Error(`There is no account ${source}`);
    return account;
  }

  const api: PagesApi = {
    ...locker,
    async inspect(tabId) {
      const found = await inspectTab(db, tabId);
      return found.kind === 'site' ? { ...found, lastRun: await runs.latestOn(found.site) } : found;
    },
    async accept(tabId, options) {
      const offer = await offerIn(tabId);
      const { connector, site, home, hosts, origins } = offer;
      if (!(await untilGranted(origins))) throw problem('no_permission', { site });
      await writeTo(db, 'sites', (sites) => sites.put({ connector, site, hosts }));
      return runs.start({ ...options, connector: await connectorOf(offer), home });
    },
    async syncTab(tabId) {
      const offer = await offerIn(tabId);
      if (!offer.allowed) throw problem('no_permission', { site: offer.site });
      return runs.start({ connector: await connectorOf(offer), home: offer.home });
    },
    async syncAccount(source, options) {
      const account = await accountOf(source);
      return runs.start({
        ...options,
        connector: await connectorOf(account),
        home: account.home,
        account,
      });
    },
    watchRun: (id, version) => runs.watch(id, version),
    cancelRun: async (id) => runs.find(id)?.cancel(),
    showRun: async (id) => runs.find(id)?.show(),
    async originsOf(source) {
      const account = await accountOf(source);
      return originPatterns((await connectorOf(account)).manifest, account.home);
    },
    rememberCredentials: (source, remember) => setRemembering(db, source, remember),
    markSeen: () => badge.markSeen(),
    recordsOf: async (source) =>
      (await membersOf(db, source)).map(({ id, type, body }) => ({ id, type, body })),
    checkArchive: () => keptAlive(() => checkArchive(db)),
    rebuildState: () => keptAlive(() => archive.rebuild()),
    curate: (ids, operation) => keptAlive(() => curator.apply(ids, operation)),
    async setPayment(billId, transactionId, paid) {
      await curator.setPayment(billId, transactionId, paid);
      await linker.link();
    },
    importRecords: (records) => importRecords(archive, records),
    restoreFiles: (files) => restoreFiles(archive, files),
    restoreLines(lines) {
      linker.holdOff();
      return restoreLines(archive, lines);
    },
    async finishRestore(accounts) {
      await addAccounts(db, accounts);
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
