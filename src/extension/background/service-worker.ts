import browser from 'webextension-polyfill';
import { openChannel } from '../../messaging/channel.ts';
import { PILOT_PORT } from '../../messaging/clisk/protocol.ts';
import { WORKER_PORT } from '../../messaging/worker-api.ts';
import { PAGES_PORT } from '../api/pages-api.ts';
import { Archive } from '../archive/archive.ts';
import { openBundleStore } from '../archive/bundles.ts';
import { openDatabase } from '../archive/database.ts';
import { acceptPilotPort, HOST_PAGE } from '../clisk/pilot-frame.ts';
import { documentReader } from '../reader/document-reader.ts';
import { cleanUpInterruptedRuns } from '../runner/tab/run-cleanup.ts';
import { acceptWorkerPort } from '../runner/tab/run-tab.ts';
import { removalListener } from './account-removal.ts';
import { AccountScheduler } from './account-scheduler.ts';
import { backgroundReading } from './background-reading.ts';
import { Badge } from './badge.ts';
import { ConnectorCatalogue } from './connector-catalogue.ts';
import { DocumentReading } from './document-reading.ts';
import { EventDispatcher } from './event-dispatcher.ts';
import { handleNotificationClicks, notifyOfRun } from './notifications.ts';
import { servePages } from './pages-api-server.ts';
import { PaymentLinker } from './payment-linker.ts';
import { RunManager } from './run-manager.ts';
import { RunStarter } from './run-starter.ts';
import { searchPurger } from './search-purger.ts';
import { startSync } from './sync-service.ts';

const db = openDatabase();
const events = new EventDispatcher(db);
const archive: Archive = new Archive(db, () => {
  events.notify();
  sync.noteChange();
});
const sync = startSync(archive);
const badge = new Badge(db);
const linker = new PaymentLinker(archive);
const runs = new RunManager(archive, {
  onChange: (latest) => badge.showRuns(latest),
  onEnd(run) {
    // Its files that no record names may now leave.
    sync.noteChange();
    readSoon();
    return scheduler.noteEnd(run);
  },
});
const reading = new DocumentReading(archive, documentReader);
const readSoon = backgroundReading({
  db,
  reading,
  isSyncing: (): boolean => runs.isAnyRunning(),
  // A file that waited to learn whether it is a bill's may now leave.
  onRead: () => sync.noteChange(),
});
const catalogue = new ConnectorCatalogue(db, openBundleStore());
const starter = new RunStarter(db, catalogue, runs);

const ready = cleanUpInterruptedRuns(db)
  .then(() => badge.restore())
  .catch((error: unknown) => console.warn('Could not tidy up after earlier runs', error));
for (const listener of [badge, linker, searchPurger(db), removalListener(db, catalogue)])
  void ready.then(() => events.listen(listener));
void ready.then(() => readSoon());

const scheduler: AccountScheduler = new AccountScheduler(db, {
  ready,
  canSync: (account) => starter.canSync(account),
  sync: (account) => starter.syncUnattended(account),
  notifyOfRun,
});
const services = {
  archive,
  catalogue,
  runs,
  starter,
  scheduler,
  badge,
  linker,
  sync,
  reading,
  readSoon,
};
const pagesApi = servePages(services, ready);
handleNotificationClicks(db, pagesApi.syncAccount);
browser.commands.onCommand.addListener((name) => name === 'sync-all' && pagesApi.syncAll());

/** Content scripts carry the extension's id too, so it is the address that tells them apart. */
function isOwnPage({ id, url }: browser.Runtime.MessageSender = {}): boolean {
  return id === browser.runtime.id && url?.startsWith(browser.runtime.getURL('')) === true;
}

browser.runtime.onConnect.addListener((port) => {
  if (port.name === WORKER_PORT) acceptWorkerPort(port);
  else if (port.name === PILOT_PORT && port.sender?.url === browser.runtime.getURL(HOST_PAGE))
    acceptPilotPort(port);
  else if (port.name === PAGES_PORT && isOwnPage(port.sender)) openChannel(port, pagesApi);
  else port.disconnect();
});

browser.runtime.onInstalled.addListener(async ({ reason }) => {
  // An extension loaded from the command line is "installed" at every start.
  if (reason !== 'install' || (await db.sites.count()) > 0) return;
  await browser.tabs.create({ url: browser.runtime.getURL('ui/options.html#/welcome') });
});

// Having a listener is what wakes the service worker, to restore the badge and catch up on syncs.
browser.runtime.onStartup.addListener(() => {});
