import browser from 'webextension-polyfill';
import { MANIFESTS } from '../../connectors/manifests.ts';
import { isAccountRemoved } from '../../core/collections/removed-accounts.ts';
import { httpOriginOf } from '../../core/model/connections.ts';
import type { BrowserPermissions } from '../../core/model/hosts.ts';
import { siteOf } from '../../core/model/ids.ts';
import { GENERAL } from '../../core/model/recipes.ts';
import type { Account } from '../../core/model/runs.ts';
import { originPattern } from '../../core/protocol/server-address.ts';
import { homeOf } from '../../kit/bundle-manifest.ts';
import { accessOf } from '../../kit/manifest.ts';
import { eraseAccount } from '../archive/accounts.ts';
import type { Archive } from '../archive/archive.ts';
import { type Database, inTransaction, writeTo } from '../archive/database.ts';
import { readerOf } from '../archive/lookups.ts';
import type { ConnectorCatalogue } from './connector-catalogue.ts';
import type { Listener } from './event-dispatcher.ts';
import type { RunManager } from './run-manager.ts';

export async function removeAccount(
  archive: Archive,
  catalogue: ConnectorCatalogue,
  runs: RunManager,
  source: string,
  erase: boolean,
): Promise<void> {
  const account = await archive.db.accounts.get(source);
  if (!account) return;
  runs.forget(account.site);
  if (erase) await eraseAccount(archive, account);
  await deleteAccountState(archive.db, catalogue, account, erase);
}

/** Forgets the accounts that another replica has removed with their data. */
export function removalListener(db: Database, catalogue: ConnectorCatalogue): Listener {
  return {
    name: 'removed accounts',
    types: ['identity/edits'],
    async onEvents() {
      for (const account of await db.accounts.toArray()) {
        if (await isAccountRemoved(readerOf(db), account.source))
          await deleteAccountState(db, catalogue, account, true);
      }
    },
  };
}

/** With a site's last account go its consent, its recipe and the browser's permission. */
async function deleteAccountState(
  db: Database,
  catalogue: ConnectorCatalogue,
  account: Account,
  isErased: boolean,
): Promise<void> {
  const { source, connector, site } = account;
  const had = await accessFor(catalogue, account);
  await inTransaction(
    db,
    'rw',
    ['accounts', 'secrets', 'runs', 'marks', 'notes', 'sites'],
    async (stores) => {
      await Promise.all([stores.accounts.delete(source), stores.secrets.delete(source)]);
      await stores.notes.where({ source }).delete();
      if (isErased)
        await stores.marks.where('[source+key]').between([source, ''], [source, '\uffff']).delete();
      const isLast = (await stores.accounts.where({ connector, site }).count()) === 0;
      await stores.runs
        .filter((run) => run.source === source || (isLast && run.site === site && !run.source))
        .delete();
      // A bundle's sites are the bundle's own, and go with it.
      if (isLast && MANIFESTS.has(connector)) await stores.sites.delete([connector, site]);
    },
  );
  await releasePermissions(db, catalogue, [had]);
}

export async function removeUnplacedRuns(
  db: Database,
  catalogue: ConnectorCatalogue,
  runs: RunManager,
  site: string,
): Promise<void> {
  runs.forget(site);
  await writeTo(db, 'runs', (stored) =>
    stored.filter((run) => run.site === site && !run.source).delete(),
  );
  await forgetUnusedSite(db, catalogue, site);
}

export async function removeRecipe(
  db: Database,
  catalogue: ConnectorCatalogue,
  runs: RunManager,
  site: string,
): Promise<void> {
  runs.forget(site);
  await catalogue.agree({ connector: GENERAL, site }, () => ({
    recipe: undefined,
    imported: undefined,
  }));
  await forgetUnusedSite(db, catalogue, site);
}

/** With no account and no recipe, nothing is left by which the person could withdraw their consent. */
async function forgetUnusedSite(
  db: Database,
  catalogue: ConnectorCatalogue,
  site: string,
): Promise<void> {
  for (const { connector, recipe, imported } of await db.sites
    .filter((agreed) => agreed.site === site)
    .toArray()) {
    const key = { connector, site };
    if (recipe || imported || !MANIFESTS.has(connector)) continue;
    if ((await db.accounts.where(key).count()) > 0) continue;
    // Only an account records the address that access was given for.
    const homes = ['https://', 'https://www.', 'http://', 'http://www.']
      .map((start) => start + site)
      .filter((home) => URL.canParse(home));
    const had = await Promise.all(homes.map((home) => accessFor(catalogue, { ...key, home })));
    await writeTo(db, 'sites', (sites) => sites.delete([connector, site]));
    await releasePermissions(db, catalogue, had);
  }
}

export async function removeBundle(
  db: Database,
  catalogue: ConnectorCatalogue,
  runs: RunManager,
  id: string,
): Promise<void> {
  runs.forget(siteOf(homeOf(id, (await catalogue.bundle(id)).current.terms)));
  const had = await catalogue.bundleAccess();
  await catalogue.remove(id);
  await releasePermissions(db, catalogue, had);
}

/** Gives back to the browser whatever of some access nothing needs any more. */
async function releasePermissions(
  db: Database,
  catalogue: ConnectorCatalogue,
  had: BrowserPermissions[],
): Promise<void> {
  const accounts = await Promise.all(
    (await db.accounts.toArray()).map((account) => accessFor(catalogue, account)),
  );
  const servers = (await db.connections.toArray()).flatMap(
    ({ address }) => httpOriginOf(address) ?? [],
  );
  const kept = [
    ...accounts,
    ...(await catalogue.bundleAccess()),
    { origins: servers.map(originPattern) },
  ];
  // Giving up a domain would take its hosts with it.
  const covers = (pattern: string, other: string): boolean =>
    pattern === other ||
    (pattern.includes('//*.') &&
      `.${other.replace(/^.*\/\//, '')}`.endsWith(pattern.replace(/^.*\/\/\*/, '')));
  const isNeeded = (origin: string): boolean =>
    kept.some(({ origins }) => origins.some((other) => covers(origin, other)));
  await browser.permissions.remove({
    origins: had.flatMap(({ origins }) => origins).filter((origin) => !isNeeded(origin)),
    permissions: had
      .flatMap(({ permissions = [] }) => permissions)
      .filter((name) => !kept.some(({ permissions }) => permissions?.includes(name))),
  });
}

async function accessFor(
  catalogue: ConnectorCatalogue,
  account: Pick<Account, 'connector' | 'site' | 'home'>,
): Promise<BrowserPermissions> {
  const found = await catalogue.find(account);
  return found ? accessOf(found.manifest, account.home) : { origins: [] };
}
